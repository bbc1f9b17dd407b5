//! Lower bounds. Each constructor is an argument, and there is no other way to make one.

use super::demands::Demands;
use super::floor::fewest_daps;
use crate::budget::{Deadline, Effort};
use crate::cover::Matrix;
use crate::error::Result;
use crate::model::ids::Pole;
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;
use crate::solver::{Program, Solved, Solver};

/// Blocks are put into one program until it has this many entries, since each solve has a cost of its own.
const BUNDLE_ENTRIES: usize = 500;

/// No valid plan costs less, in the steps in which the mesh counts costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LowerBound(u64);

impl LowerBound {
    pub fn get(self) -> u64 {
        self.0
    }

    /// A DAP serves only so many meters.
    pub fn by_capacity(mesh: &Mesh, rules: &Rules) -> Self {
        let mut costs = mesh.costs.to_vec();
        costs.sort_unstable();
        Self(costs.iter().take(fewest_daps(mesh, rules)).sum())
    }

    /// Demands that share no pole need poles of their own.
    pub fn by_disjoint_demands(demands: &Demands) -> Self {
        Self(demands.disjoint_rows())
    }

    /// Prices on the demands add up to no more than a cover's cost. It stops at `enough`.
    pub fn by_prices(demands: &Demands, enough: u64, effort: &mut Effort) -> Self {
        Self(demands.matrix().priced_bound(enough, effort))
    }

    /// The solver's bound on a program that every valid plan satisfies.
    pub fn by_relaxation(solved: &Solved) -> Self {
        match *solved {
            Solved::Optimal { objective, .. } => Self(objective),
            Solved::Stopped { bound, .. } => Self(bound),
        }
    }
}

/// The bounds of independent parts add up.
impl std::iter::Sum for LowerBound {
    fn sum<Bounds: Iterator<Item = Self>>(bounds: Bounds) -> Self {
        Self(bounds.map(Self::get).sum())
    }
}

/// What a solver has shown of some demands.
#[derive(Default)]
pub(crate) struct CoverProof {
    pub bound: LowerBound,
    /// The best cover of the demands known, with all free poles, in rising order. It is a least
    /// one if it meets the bound.
    pub cover: Vec<Pole>,
}

/// Solves several covering problems, each with a known cover of its matrix to start from.
pub(crate) fn prove_covers(
    problems: &[(&Demands, &[Pole])],
    solver: Solver,
    deadline: &Deadline,
) -> Result<Vec<CoverProof>> {
    let mut blocks: Vec<(usize, Matrix)> = Vec::new();
    for (owner, (demands, _)) in problems.iter().enumerate() {
        blocks.extend(demands.matrix().blocks().into_iter().map(|block| (owner, block)));
    }
    blocks.sort_by_key(|(_, block)| block.nonzeros());
    let mut proofs: Vec<CoverProof> = problems.iter().map(|_| CoverProof::default()).collect();
    let mut rest = &blocks[..];
    while !rest.is_empty() {
        let mut entries = 0;
        let fits = |(_, block): &&(usize, Matrix)| {
            entries += block.nonzeros();
            entries <= BUNDLE_ENTRIES
        };
        let (bundle, later) = rest.split_at(rest.iter().take_while(fits).count().max(1));
        rest = later;
        let mut program = Program::default();
        let add = |(owner, block): &(usize, Matrix)| {
            block.add_to(
                &mut program,
                Some(problems[*owner].1),
                |_| String::new(),
                |_| String::new(),
            )
        };
        let variables: Vec<_> = bundle.iter().map(add).collect();
        let solved =
            solver.solve(&program, &deadline.share(if later.is_empty() { 1.0 } else { 0.5 }))?;
        for ((owner, block), variables) in bundle.iter().zip(variables) {
            let columns = block.poles.iter().zip(variables);
            let cover: Vec<Pole> = match solved.values() {
                Some(values) => {
                    columns.filter(|(_, it)| values.is_one(*it)).map(|(pole, _)| *pole).collect()
                }
                None => block
                    .poles
                    .iter()
                    .copied()
                    .filter(|it| problems[*owner].1.contains(it))
                    .collect(),
            };
            proofs[*owner].bound.0 += match solved {
                // The blocks share nothing, so the least sum is least in each.
                Solved::Optimal { .. } => problems[*owner].0.mesh().cost_of(&cover),
                Solved::Stopped { bound, .. } if bundle.len() == 1 => {
                    bound.max(block.disjoint_rows())
                }
                Solved::Stopped { .. } => block.disjoint_rows(),
            };
            proofs[*owner].cover.extend(cover);
        }
    }
    for (proof, (demands, _)) in proofs.iter_mut().zip(problems) {
        proof.cover = demands.mesh().with_free_poles(std::mem::take(&mut proof.cover));
    }
    Ok(proofs)
}
