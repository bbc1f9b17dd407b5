//! What a solver is asked, what it says, and how much of that is believed.

use super::program::{Program, TOLERANCE, Values};
use crate::budget::Deadline;
use good_lp::Expression;

/// A rough solve stops within this share of its bound,
pub(super) const ROUGH_GAP: f64 = 0.02;
/// or after so many nodes, which unlike a time limit repeats exactly.
pub(super) const ROUGH_NODES: i32 = 30;

/// How far a solver's figure for an objective can be from the true one.
fn noise(objective: f64) -> f64 {
    TOLERANCE + 1e-11 * objective.abs()
}

/// What is allowed for that beside a whole objective. It never reaches to the next one.
pub(super) fn leeway(objective: f64) -> f64 {
    noise(objective).min(0.25)
}

/// How to run a solver. From `Usual` on, each way leaves out more of what can go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Way {
    /// For a good solution and no proof.
    Rough,
    Usual,
    NoStart,
    NoPresolve,
    /// With tighter tolerances too.
    Strict,
}

pub(super) struct Request<'a> {
    pub program: &'a Program,
    pub objective: &'a Expression,
    pub way: Way,
    pub deadline: &'a Deadline,
}

impl Request<'_> {
    pub fn start(&self) -> Option<Vec<f64>> {
        self.program.start().filter(|_| self.way < Way::NoStart)
    }
}

/// How a solve ended. Our programs always have a solution, so "infeasible" is no outcome.
pub(crate) enum Solved {
    /// A solution, proven to have the least objective.
    Optimal { values: Values, objective: u64 },
    /// The deadline came first.
    Stopped { best: Option<Values>, bound: u64 },
}

impl Solved {
    pub fn values(&self) -> Option<&Values> {
        match self {
            Self::Optimal { values, .. } => Some(values),
            Self::Stopped { best, .. } => best.as_ref(),
        }
    }
}

/// What a solver says, before it is checked.
pub(super) struct Claim {
    /// Perhaps fractional, or infeasible.
    pub columns: Vec<f64>,
    /// No solution has a lower objective, up to the tolerance.
    pub bound: f64,
    pub stopped_by_limit: bool,
    pub status: String,
}

impl Claim {
    /// # Errors
    /// With what is inconsistent.
    pub fn check(&self, program: &Program) -> Result<Solved, String> {
        // Solvers say 1e50, 1.8e308 or infinity where they know nothing.
        let meaningful = self.bound <= program.dearest as f64 + 0.5;
        // A search that has ended has closed its gap, so its bound is next to a whole number.
        let doubt = if self.stopped_by_limit { noise(self.bound) } else { leeway(self.bound) };
        let bound = if meaningful { (self.bound - doubt).ceil() as u64 } else { 0 };
        let fault = |what: &str| {
            Err(format!("ended with {} and a bound of {}, which {what}", self.status, self.bound))
        };
        let start = program.start().and_then(|start| program.solution(&start));
        if start.is_some_and(|(_, objective)| objective < bound) {
            return fault("its start beats");
        }
        match program.solution(&self.columns) {
            Some((values, objective)) if objective == bound => {
                Ok(Solved::Optimal { values, objective })
            }
            Some((values, objective)) if self.stopped_by_limit && bound < objective => {
                Ok(Solved::Stopped { best: Some(values), bound })
            }
            None if self.stopped_by_limit => Ok(Solved::Stopped { best: None, bound }),
            _ => fault("its solution does not bear out"),
        }
    }
}
