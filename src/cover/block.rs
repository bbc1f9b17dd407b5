//! A matrix that shares no column with another, and what is known of its least cover.

use super::bracket::Bracket;
use super::elimination::{Attempt, Shape};
use super::local_search::cheap_cover;
use super::matrix::Matrix;
use super::prices::Prices;
use crate::budget::Effort;
use crate::model::ids::{Column, Id, Pole};
use rand_chacha::ChaCha8Rng;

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

pub(crate) struct Block {
    pub matrix: Matrix,
    bracket: Bracket,
    prices: Option<Prices>,
    /// The attempts at elimination that are done, or would be of no use.
    attempts: usize,
}

impl Block {
    pub fn new(matrix: Matrix) -> Self {
        let bracket = Bracket { bound: matrix.disjoint_rows(), cost: u64::MAX, cover: Vec::new() };
        let attempts = if matrix.needs.iter().all(|&need| need == 1) { 0 } else { ALL_ATTEMPTS };
        Self { matrix, bracket, prices: None, attempts }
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

    pub fn is_solved(&self) -> bool {
        self.bracket.is_closed()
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
        let Self { matrix, bracket, .. } = self;
        let columns = |poles: &[Pole]| {
            let places = poles.iter().filter_map(|pole| matrix.poles.binary_search(pole).ok());
            Vec::from_iter(places.map(Column::new))
        };
        let cost: u64 = columns(start).into_iter().map(|it: Column| matrix.costs[it]).sum();
        let start = if cost > bracket.cost { &bracket.cover } else { start };
        let patience = 200 + (matrix.rows.len() as u64).pow(2);
        let found = cheap_cover(matrix, start, enough.max(bracket.bound), patience, effort, random);
        bracket.take(matrix, &columns(&found));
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
        while self.attempts < attempts && !bracket.is_closed() {
            let promising = ATTEMPTS[self.attempts].make(&shape, prices, bracket, effort);
            if effort.is_spent() {
                break;
            }
            self.attempts = if promising { self.attempts + 1 } else { ALL_ATTEMPTS };
        }
    }
}
