//! The partial cover as an integer program.

use super::cover::{PartialCover, members};
use super::frontier::Frontier;
use super::prices::Prices;
use crate::budget::Deadline;
use crate::error::Result;
use crate::model::ids::{Column, Id, Per};
use crate::proof::bound::LowerBound;
use crate::solver::{Program, Solver};
use good_lp::{Expression, Variable, variable};

/// On a larger program a solver overruns its limit before it has a bound.
const MOST_ENTRIES: usize = 2_000_000;

/// What is asked, in the mesh's own units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// The least cost for so many meters.
    Serve(usize),
    /// The most meters for so many steps of cost.
    Budget(u64),
}

impl Target {
    /// The meters and the budget of a result that would be just better than this one.
    pub fn to_beat(self, meters: usize, cost: u64) -> (usize, u64) {
        match self {
            Self::Serve(wanted) => (wanted, cost.saturating_sub(1)),
            Self::Budget(budget) => (meters + 1, budget),
        }
    }
}

impl PartialCover {
    /// Raises the frontier at a target, and returns the solver's best columns. `start` meets the
    /// target. Columns that the prices keep out of any better set are left out.
    ///
    /// # Errors
    /// If no solver gives a consistent answer.
    pub fn solve(
        &self,
        (target, start): (Target, &[Column]),
        prices: &Prices,
        frontier: &mut Frontier,
        deadline: &Deadline,
    ) -> Result<Option<Vec<Column>>> {
        let better = target.to_beat(self.covered_by(start), self.cost_of(start));
        let may_help = |&it: &Column| start.contains(&it) || prices.allows(self, it, better);
        let kept = Vec::from_iter(self.poles.ids().filter(may_help));
        let core = self.restricted(&kept);
        if core.rows.iter().flatten().map(ExactSizeIterator::len).sum::<usize>() > MOST_ENTRIES {
            return Ok(None);
        }
        let own_start = start.iter().map(|it| Column::new(kept.partition_point(|kept| kept < it)));
        let coverable = core.free + core.weights.iter().sum::<usize>();
        let (program, chosen) = core.program(target, &Vec::from_iter(own_start), coverable);
        let solved = Solver::PREFERRED.solve(&program, deadline)?;
        let bound = LowerBound::by_relaxation(&solved).get();
        match target {
            Target::Serve(meters) => frontier.raise(meters, bound),
            Target::Budget(budget) => frontier.raise(coverable - bound as usize + 1, budget + 1),
        }
        let pairs = || kept.iter().zip(&chosen);
        Ok(solved
            .values()
            .map(|it| pairs().filter(|two| it.is_one(*two.1)).map(|two| *two.0).collect()))
    }

    /// It minimises the cost or the meters that are missed. Also gives each column's variable.
    fn program(
        &self,
        target: Target,
        start: &[Column],
        coverable: usize,
    ) -> (Program, Per<Column, Variable>) {
        let (mut program, by_cost) = (Program::default(), matches!(target, Target::Serve(_)));
        let mut limited = Expression::default();
        // Each variable counts either in the objective or in the one row that limits the rest.
        let mut binary = |program: &mut Program, is_one: bool, amount: u64, is_priced: bool| {
            let definition = variable().initial(is_one);
            if is_priced {
                return program.priced(definition, amount);
            }
            let added = program.variable(definition.binary());
            limited += amount as f64 * added;
            added
        };
        let column = |(it, &cost)| binary(&mut program, start.contains(&it), cost, by_cost);
        let chosen: Per<Column, Variable> = self.costs.pairs().map(column).collect();
        for (row, &is_covered) in self.rows_covered(start).pairs() {
            let missed = binary(&mut program, !is_covered, self.weights[row] as u64, !by_cost);
            let taken: Expression = members(&self.rows[row]).map(|it: Column| chosen[it]).sum();
            let need = f64::from(self.needs[row]);
            program.require((taken + need * missed).geq(need));
        }
        program.require(limited.leq(match target {
            Target::Serve(meters) => (coverable - meters) as f64,
            Target::Budget(budget) => budget as f64,
        }));
        (program, chosen)
    }
}
