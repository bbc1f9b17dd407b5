//! The commands that run methods and report on them, used as a user would.

mod answers;
mod bench;
mod best_known;
mod costs;
mod endings;
mod experiments;
mod gate;
mod limits;
mod load;
mod model_files;
mod outages;
mod programs;
mod required_rules;
mod route;
mod simulated;
mod stale;
mod stored;
mod suites;
mod tables;
mod timing;
mod versus;
#[cfg(not(feature = "highs"))]
mod without_highs;
