//! The flow program with its routing relaxed away, which leaves the rows on poles alone.

use super::builder::Builder;
use super::names::Names;
use crate::budget::{Deadline, Effort};
use crate::error::Result;
use crate::model::ids::Pole;
use crate::model::rules::Rules;
use crate::proof::{Demands, LowerBound};
use crate::solver::Solver;

/// Solves for the count, adding covering rows until the solution has every meter within reach.
/// Returns the bound, and that solution unless time ran out. `known` is an earlier bound.
pub(crate) fn least_cover(
    demands: &mut Demands,
    rules: &Rules,
    known: LowerBound,
    solver: Solver,
    deadline: &Deadline,
) -> Result<(LowerBound, Option<Vec<Pole>>)> {
    let mesh = demands.mesh();
    let mut bound = known.max(LowerBound::by_capacity(mesh, rules));
    loop {
        let mut builder = Builder::new(mesh, rules, &Names::NONE);
        let poles = builder.poles();
        builder.covering(&poles, demands);
        builder.at_least(&poles, bound);
        let solved = solver.solve(&builder.program, deadline)?;
        bound = bound.max(LowerBound::by_relaxation(&solved));
        let Some(chosen) = solved.values().map(|values| poles.chosen(values)) else {
            return Ok((bound, None));
        };
        if demands.accept(&chosen, &mut Effort::new(0, deadline.clone())) {
            return Ok((bound, Some(chosen)));
        }
    }
}
