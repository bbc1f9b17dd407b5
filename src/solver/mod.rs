//! One outcome type over HiGHS and CBC.

mod cbc;
mod highs;
mod model_file;
mod program;

pub(crate) use program::{ModelSize, Program, Values};

use crate::budget::Deadline;
use crate::error::{Error, Result};

/// Solvers return values this far from what they mean: 8.999999 for 9.
const TOLERANCE: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Solver {
    Highs,
    Cbc,
}

/// How a solve ended. Our programs always have a solution, so "infeasible" is no outcome.
pub(crate) enum Solved {
    /// A solution, proven to have the least objective.
    Optimal { values: Values, objective: usize },
    /// The deadline came first.
    Stopped { best: Option<Values>, bound: usize },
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
struct Claim {
    /// Perhaps fractional, or infeasible.
    columns: Vec<f64>,
    /// No solution has a lower objective, up to the tolerance.
    bound: f64,
    stopped_by_limit: bool,
    status: String,
}

impl Solver {
    pub fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Cbc => "cbc",
        }
    }

    /// Minimises a program whose objective is a count. CBC can overrun the deadline.
    pub fn solve(self, program: &Program, deadline: &Deadline) -> Result<Solved> {
        if program.size().variables == 0 {
            return Ok(Solved::Optimal { values: Values::default(), objective: 0 });
        }
        if deadline.has_passed() {
            return Ok(Solved::Stopped { best: None, bound: 0 });
        }
        let claim = match self {
            Self::Highs => highs::solve(program, deadline)?,
            Self::Cbc => cbc::solve(program, deadline),
        };
        if claim.stopped_by_limit {
            deadline.note_hit();
        }
        self.check(program, &claim)
    }

    fn check(self, program: &Program, claim: &Claim) -> Result<Solved> {
        // Solvers say 1e50, 1.8e308 or infinity where they know nothing.
        let meaningful = claim.bound <= program.size().variables as f64 + TOLERANCE;
        let bound = if meaningful { (claim.bound - TOLERANCE).ceil() as usize } else { 0 };
        match program.solution(&claim.columns) {
            Some((values, objective)) if objective == bound => {
                Ok(Solved::Optimal { values, objective })
            }
            Some((values, objective)) if claim.stopped_by_limit && bound < objective => {
                Ok(Solved::Stopped { best: Some(values), bound })
            }
            None if claim.stopped_by_limit => Ok(Solved::Stopped { best: None, bound }),
            _ => Err(Error::Method(format!(
                "{} ended with {} and a bound of {}, which its solution does not bear out",
                self.name(),
                claim.status,
                claim.bound
            ))),
        }
    }
}

/// The name and version of each solver.
pub(crate) fn versions() -> [(&'static str, String); 2] {
    [(Solver::Highs.name(), highs::version()), (Solver::Cbc.name(), cbc::version())]
}

#[cfg(test)]
mod tests;
