//! The ways of placing DAPs.

mod cover;
mod effort;
mod exact;
pub(crate) mod export;
mod greedy;
mod grid;
mod ip;
mod kmeans;
pub(crate) mod outcome;
mod parts;
mod proof;
mod routing;
pub(crate) mod run;
mod search;
#[cfg(feature = "micro-benchmarks")]
pub mod steps;

use crate::error::Result;
use crate::model::problem::Problem;
use crate::solver::Solver::{Cbc, Highs};
use run::Run;
use std::time::Duration;

/// A proof can take forever, so methods that use a solver stop after this unless told otherwise.
const SOLVER_TIME_LIMIT: Duration = Duration::from_secs(60);

/// A way of placing DAPs. Implement it to run your own heuristic beside the built-in ones.
pub trait Method: Send + Sync {
    /// The name for `--methods` and for tables.
    fn name(&self) -> &str;

    /// One line for `dapbench list`.
    fn description(&self) -> &str {
        ""
    }

    /// The limit to use when none is given. A method that might never end needs one.
    fn default_time_limit(&self) -> Option<Duration> {
        None
    }

    /// Looks for plans, and hands each to [`Run::offer`].
    ///
    /// # Errors
    /// If the method fails. Running out of time is no failure.
    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()>;
}

/// The methods that come with the crate.
pub fn built_in_methods() -> Vec<Box<dyn Method>> {
    vec![
        Box::new(greedy::Greedy),
        Box::new(search::Search),
        Box::new(exact::Exact(Highs)),
        Box::new(exact::Exact(Cbc)),
        Box::new(ip::IntegerProgram(Highs)),
        Box::new(ip::IntegerProgram(Cbc)),
        Box::new(grid::Grid),
        Box::new(kmeans::KMeans),
    ]
}
