//! One outcome type over HiGHS and CBC.

#[cfg(feature = "cbc")]
mod cbc;
mod claim;
#[cfg(feature = "highs")]
mod highs;
mod model_file;
mod program;

pub(crate) use claim::Solved;
pub(crate) use program::{ModelSize, Program, Values};

use crate::budget::Deadline;
use crate::error::{Error, Result};
use claim::{Claim, Request, Way};
use good_lp::Expression;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Solver {
    Highs,
    Cbc,
}

impl Solver {
    /// For work whose solver the user does not choose.
    pub const PREFERRED: Self = if Self::Highs.is_built() { Self::Highs } else { Self::Cbc };

    pub const fn is_built(self) -> bool {
        match self {
            Self::Highs => cfg!(feature = "highs"),
            Self::Cbc => cfg!(feature = "cbc"),
        }
    }

    /// Ends a sentence about something that needs this solver, in a build without it.
    pub fn how_to_get(self) -> String {
        let name = self.name();
        format!(
            "needs the `{name}` feature, which this build leaves out; \
             build dapbench with `--features {name}`"
        )
    }

    /// Also the name of its Cargo feature.
    pub fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Cbc => "cbc",
        }
    }

    /// Minimises a program whose objective is whole. CBC can overrun the deadline.
    ///
    /// # Errors
    /// Only if every way of solving it, on each solver of this build, gives an inconsistent answer.
    pub fn solve(self, program: &Program, deadline: &Deadline) -> Result<Solved> {
        self.solve_by(program, deadline, |solver, way| {
            solver.ask(&Request { program, objective: &program.objective, way, deadline })
        })
    }

    /// A good solution by another objective, if one is found with modest work. It proves nothing,
    /// so the program may hold rows that valid plans break.
    pub fn steer(
        self,
        program: &Program,
        objective: &Expression,
        deadline: &Deadline,
    ) -> Option<Values> {
        if deadline.has_passed() {
            return None;
        }
        let claim = self.ask(&Request { program, objective, way: Way::Rough, deadline }).ok()?;
        program.solution(&claim.columns).map(|(values, _)| values)
    }

    fn ask(self, request: &Request) -> Result<Claim, String> {
        let claim = match self {
            #[cfg(feature = "highs")]
            Self::Highs => highs::solve(request)?,
            #[cfg(feature = "cbc")]
            Self::Cbc => cbc::solve(request),
            #[cfg(not(all(feature = "highs", feature = "cbc")))]
            _ => return Err(self.how_to_get()),
        };
        if claim.stopped_by_limit {
            request.deadline.note_hit();
        }
        Ok(claim)
    }

    /// Asks in one way after another, until an answer is consistent.
    fn solve_by(
        self,
        program: &Program,
        deadline: &Deadline,
        mut ask: impl FnMut(Self, Way) -> Result<Claim, String>,
    ) -> Result<Solved> {
        if program.size().variables == 0 {
            return Ok(Solved::Optimal { values: Values::default(), objective: 0 });
        }
        let other = if self == Self::Highs { Self::Cbc } else { Self::Highs };
        let mut faults = Vec::new();
        for (solver, way) in [
            (self, Way::Usual),
            (self, Way::NoStart),
            (self, Way::NoPresolve),
            (self, Way::Strict),
            (other, Way::NoStart),
            (other, Way::Strict),
        ] {
            let repeats_usual = way == Way::NoStart && solver == self && program.start().is_none();
            if repeats_usual || !solver.is_built() {
                continue;
            }
            if deadline.has_passed() {
                return Ok(Solved::Stopped { best: None, bound: 0 });
            }
            match ask(solver, way).and_then(|claim| claim.check(program)) {
                Ok(solved) => return Ok(solved),
                Err(fault) => faults.push(format!("{} {fault}", solver.name())),
            }
        }
        faults.dedup();
        Err(Error::Method(format!("no solver gave a consistent answer: {}", faults.join("; "))))
    }
}

/// The name and version of each solver of this build.
pub(crate) fn versions() -> impl Iterator<Item = (&'static str, String)> {
    [
        #[cfg(feature = "highs")]
        (Solver::Highs.name(), highs::version()),
        #[cfg(feature = "cbc")]
        (Solver::Cbc.name(), cbc::version()),
    ]
    .into_iter()
}

#[cfg(test)]
mod tests;
