//! Lower bounds. Each constructor is an argument, and there is no other way to make one.

use super::demands::Demands;
use super::floor::{fewest_daps, fewest_daps_on_these_poles};
use crate::budget::Deadline;
use crate::cover::Block;
use crate::error::Result;
use crate::model::ids::Pole;
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;
use crate::solver::{Program, Solved, Solver};
use std::time::Duration;

/// Blocks are put into one program until it has this many entries, since each solve has a cost of its own.
const BUNDLE_ENTRIES: usize = 500;

/// A solver takes 170 bytes for each entry. Above this many, a block goes to it only if there is a
/// second left for every so many, since it would not get through the linear program sooner.
const MANY_ENTRIES: usize = 2_000_000;
const ENTRIES_PER_SECOND: f64 = 50_000.0;

/// No valid plan costs less, in the steps in which the mesh counts costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LowerBound(u64);

impl LowerBound {
    pub fn get(self) -> u64 {
        self.0
    }

    /// A DAP serves only so many meters.
    pub fn by_capacity(mesh: &Mesh, rules: &Rules) -> Self {
        Self::of_cheapest(mesh, fewest_daps(mesh, rules))
    }

    /// A DAP on each pole serves only so many, given the meters around it.
    pub fn by_ceilings(mesh: &Mesh, rules: &Rules) -> Self {
        Self::of_cheapest(mesh, fewest_daps_on_these_poles(mesh, rules))
    }

    fn of_cheapest(mesh: &Mesh, daps: usize) -> Self {
        let mut costs = mesh.costs.to_vec();
        costs.sort_unstable();
        Self(costs.iter().take(daps).sum())
    }

    /// Disjoint rows, prices and elimination bound each block, and blocks share no pole.
    pub fn by_blocks(demands: &Demands) -> Self {
        Self(demands.blocks().iter().map(Block::bound).sum())
    }

    /// A complete search has found no valid plan that costs less.
    pub(super) fn by_enumeration(cost: u64) -> Self {
        Self(cost)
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

fn is_hopeless(block: &Block, deadline: &Deadline) -> bool {
    let entries = block.matrix.nonzeros();
    let is_short = |left: Duration| entries as f64 > ENTRIES_PER_SECOND * left.as_secs_f64();
    entries > MANY_ENTRIES && deadline.remaining().is_some_and(is_short)
}

/// Solves several covering problems. Each of their blocks must have a cover to start from.
pub(crate) fn prove_covers(
    problems: &[&Demands],
    solver: Solver,
    deadline: &Deadline,
) -> Result<Vec<CoverProof>> {
    let mut proofs: Vec<CoverProof> = problems.iter().map(|_| CoverProof::default()).collect();
    let mut blocks: Vec<(usize, &Block)> = Vec::new();
    for (owner, demands) in problems.iter().enumerate() {
        for block in demands.blocks() {
            if block.is_solved() && block.is_large() || is_hopeless(block, deadline) {
                proofs[owner].bound.0 += block.bound();
                proofs[owner].cover.extend(block.cover());
            } else {
                blocks.push((owner, block));
            }
        }
    }
    blocks.sort_by_cached_key(|(_, block)| block.matrix.nonzeros());
    let mut rest = &blocks[..];
    while !rest.is_empty() {
        let mut entries = 0;
        let fits = |(_, block): &&(usize, &Block)| {
            entries += block.matrix.nonzeros();
            entries <= BUNDLE_ENTRIES
        };
        let (bundle, later) = rest.split_at(rest.iter().take_while(fits).count().max(1));
        rest = later;
        let mut program = Program::default();
        let add = |(_, block): &(usize, &Block)| {
            let start = Some(block.cover());
            block.matrix.add_to(&mut program, start, |_| String::new(), |_| String::new())
        };
        let variables: Vec<_> = bundle.iter().map(add).collect();
        let solved =
            solver.solve(&program, &deadline.share(if later.is_empty() { 1.0 } else { 0.5 }))?;
        for ((owner, block), variables) in bundle.iter().zip(variables) {
            let columns = block.matrix.poles.iter().zip(variables);
            let cover: Vec<Pole> = match solved.values() {
                Some(values) => {
                    columns.filter(|(_, it)| values.is_one(*it)).map(|(pole, _)| *pole).collect()
                }
                None => block.cover().to_vec(),
            };
            proofs[*owner].bound.0 += match solved {
                // The blocks share nothing, so the least sum is least in each.
                Solved::Optimal { .. } => problems[*owner].mesh().cost_of(&cover),
                Solved::Stopped { bound, .. } if bundle.len() == 1 => bound.max(block.bound()),
                Solved::Stopped { .. } => block.bound(),
            };
            proofs[*owner].cover.extend(cover);
        }
    }
    for (proof, demands) in proofs.iter_mut().zip(problems) {
        proof.cover = demands.mesh().with_free_poles(std::mem::take(&mut proof.cover));
    }
    Ok(proofs)
}
