//! The ways of placing DAPs.

pub(crate) mod outcome;
pub(crate) mod run;

use crate::error::Result;
use crate::model::problem::Problem;
use run::Run;
use std::time::Duration;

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
    vec![]
}
