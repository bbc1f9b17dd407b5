//! Suites, worker processes, stored results and the regression gate.

pub(crate) mod answer;
pub(crate) mod best_known;
mod catch_up;
mod cautions;
pub(crate) mod files;
pub(crate) mod gate;
mod interrupt;
pub(crate) mod job;
pub(crate) mod labels;
pub(crate) mod limits;
mod origin;
mod os;
pub(crate) mod process;
pub(crate) mod program;
pub(crate) mod progress;
pub(crate) mod record;
mod repeats;
pub(crate) mod results;
mod reuse;
pub(crate) mod schedule;
pub(crate) mod simulate;
pub(crate) mod slurm;
pub(crate) mod standing;
pub(crate) mod store;
pub(crate) mod suite;
mod words;
