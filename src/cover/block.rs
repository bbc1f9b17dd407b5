//! A matrix that shares no column with another, and what is known of its least cover.

use super::bracket::Bracket;
use super::elimination::{Attempt, Shape};
use super::matrix::Matrix;
use super::prices::Prices;
use super::rounds::{Rounds, WINDOW};
use crate::budget::Effort;
use crate::model::ids::Pole;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// Tables that grow evenly give the better bound when they get stuck, and a tree that was chosen
/// beforehand gets to the end more often.
const ATTEMPTS: [Attempt; 10] = [
    Attempt::even(30),
    Attempt::even(200),
    Attempt::even(1000),
    Attempt::even(4000),
    Attempt::even(12_000),
    Attempt::planned(30_000),
    Attempt::even(40_000),
    Attempt::planned(80_000),
    Attempt::even(120_000),
    Attempt::planned(250_000),
];
pub(crate) const ALL_ATTEMPTS: usize = ATTEMPTS.len();

/// A block of up to so many entries always goes to the solver, which has an answer at once.
const SMALL_BLOCK: usize = 2000;

/// Elimination seldom closes a gap of more poles.
const CLOSE: u64 = 8;

pub(crate) struct Block {
    pub matrix: Matrix,
    bracket: Bracket,
    rounds: Rounds,
    prices: Option<Prices>,
    /// The attempts at elimination that are done, or would be of no use.
    attempts: usize,
}

impl Block {
    pub fn new(matrix: Matrix) -> Self {
        let bracket = Bracket { bound: matrix.disjoint_rows(), cost: u64::MAX, cover: Vec::new() };
        let attempts = if matrix.needs.iter().all(|&need| need == 1) { 0 } else { ALL_ATTEMPTS };
        Self { matrix, bracket, rounds: Rounds::default(), prices: None, attempts }
    }

    /// No cover is cheaper.
    pub fn bound(&self) -> u64 {
        self.bracket.bound
    }

    /// The cheapest cover found.
    pub fn cover(&self) -> &[Pole] {
        &self.bracket.cover
    }

    pub fn is_large(&self) -> bool {
        self.matrix.nonzeros() > SMALL_BLOCK
    }

    /// Whether its cover is searched in windows.
    pub fn is_vast(&self) -> bool {
        self.cover().len() > WINDOW
    }

    /// Whether cover and bound are so near that elimination has a fair chance to close the gap.
    pub fn is_close(&self) -> bool {
        let Bracket { bound, cost, cover } = &self.bracket;
        cost.saturating_sub(*bound) <= CLOSE.saturating_mul(cost / cover.len().max(1) as u64)
    }

    pub fn is_solved(&self) -> bool {
        self.bracket.is_closed()
    }

    /// Its entries, or none once it is solved.
    pub fn open_entries(&self) -> usize {
        if self.is_solved() { 0 } else { self.matrix.nonzeros() }
    }

    pub fn has_attempts_left(&self) -> bool {
        self.attempts < ALL_ATTEMPTS
    }

    /// Searches from those of some poles that are columns, or from a cheaper cover if one is known.
    /// It stops at a cost of `enough`.
    pub fn search(
        &mut self,
        start: &[Pole],
        enough: u64,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) {
        let Self { matrix, bracket, rounds, .. } = self;
        let mut start = matrix.columns_of(start);
        if matrix.cost_of(&start) > bracket.cost {
            start = matrix.columns_of(&bracket.cover);
        }
        let found = rounds.search(matrix, &start, enough.max(bracket.bound), effort, random);
        bracket.take(matrix, &found);
    }

    /// Raises the bound by prices. Then it makes attempts at elimination, up to so many in all,
    /// which raise the bound further and may better the cover. It needs a cover to start from.
    pub fn narrow(&mut self, attempts: usize, effort: &mut Effort) {
        let has_work = self.prices.is_none() || self.attempts < attempts;
        if !has_work || self.is_solved() || self.cover().is_empty() || effort.is_spent() {
            return;
        }
        let Self { matrix, bracket, .. } = self;
        let columns = matrix.columns();
        if self.prices.is_none() {
            let (prices, bound) = Prices::find(matrix, &columns, bracket.cost, effort);
            bracket.bound = bracket.bound.max(bound);
            self.prices = (!effort.is_spent()).then_some(prices);
        }
        let is_due = self.attempts < attempts && !bracket.is_closed();
        let Some(prices) = self.prices.as_ref().filter(|_| is_due) else { return };
        let shape = Shape::new(matrix, columns, effort);
        if !shape.is_geometric() {
            self.attempts = ALL_ATTEMPTS;
        }
        while self.attempts < attempts && !bracket.is_closed() {
            let promising = ATTEMPTS[self.attempts].make(&shape, prices, bracket, effort);
            if effort.is_spent() {
                break;
            }
            self.attempts = if promising { self.attempts + 1 } else { ALL_ATTEMPTS };
        }
    }
}

/// Works on each block, with its number and its share of the effort by open entries. No block sees
/// what another has used, so threads change nothing.
pub(crate) fn side_by_side(
    blocks: &mut [Block],
    effort: &mut Effort,
    work: impl Fn(usize, &mut Block, &mut Effort) + Sync,
) {
    let entries: usize = blocks.iter().map(Block::open_entries).sum();
    let steps_per_entry = effort.left() / entries.max(1) as u64;
    let one = |(number, block): (usize, &mut Block)| {
        let mut effort = effort.apart(steps_per_entry * block.open_entries() as u64);
        work(number, block, &mut effort);
        effort.spent()
    };
    let spent: u64 = if entries > SMALL_BLOCK {
        blocks.par_iter_mut().with_max_len(1).enumerate().map(one).sum()
    } else {
        blocks.iter_mut().enumerate().map(one).sum()
    };
    effort.spend(spent as usize);
}
