//! How the time of a run divides between the method and the harness.

use super::journal::State;
use super::supervisor::Usage;
use crate::harness::job::{Job, Runner};
use crate::run::outcome::BUILD_PHASE;

/// The record's fields of these names. All are `None` for a run that ended while it loaded.
#[derive(Default)]
pub(super) struct Times {
    pub method_s: Option<f64>,
    pub build_s: Option<f64>,
    pub solve_s: Option<f64>,
    pub late_s: Option<f64>,
}

impl Times {
    pub fn of(job: &Job, usage: &Usage, state: &State) -> Self {
        let Some(load_s) = state.load_s else { return Self::default() };
        let charged_s = usage.wall_s - state.uncharged_s;
        let taken_s = state.method_s.unwrap_or(charged_s - load_s).max(0.0);
        let build_s = state.findings.phases.get(BUILD_PHASE).copied().unwrap_or(0.0);
        let (method_s, solve_s) = match job.runner {
            Runner::Program(_) => (state.program_began_at_s.map(|_| taken_s), taken_s),
            // A program's final check is not in its time either.
            Runner::Method(_) => {
                let own_s = (taken_s - state.check_s.unwrap_or(0.0)).max(0.0);
                (Some(own_s), (taken_s - build_s).max(0.0))
            }
        };
        // A file's time comes from another clock, but no answer is later than the run's end.
        let answered_s = state.answered_s.map(|at| at.min(charged_s));
        let late_s = answered_s.zip(job.limits.time_limit_s).map(|(at, limit)| at - limit);
        let late_s = late_s.filter(|&seconds| seconds > 0.0);
        Self { method_s, build_s: Some(build_s), solve_s: Some(solve_s), late_s }
    }
}
