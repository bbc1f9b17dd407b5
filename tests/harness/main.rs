//! The commands that run methods and report on them, used as a user would.

mod bench;
mod best_known;
mod endings;
mod gate;
mod limits;
mod model_files;
mod programs;
mod simulated;
mod stored;
mod suites;
mod tables;
mod versus;
