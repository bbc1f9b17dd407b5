//! Row-weighting local search for a cheap cover.
//!
//! It holds columns that cost less than the best cover, and swaps columns in and out. Rows that stay
//! uncovered gain weight until they are worth covering at the cost of others.

use super::matrix::Matrix;
use super::tally::Tally;
use crate::budget::Effort;
use crate::model::ids::{Column, Id, Per, Pole, Row};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use std::cmp::Reverse;

/// Weights rise by 1, so a higher start makes them change more gently.
pub(super) const FIRST_WEIGHT: u32 = 30;
/// Only so many of a row's columns, those that gain most alone, are scored with a removal.
const MOST_CANDIDATES: usize = 16;
/// One swap in so many takes any column of its row.
const SWAPS_PER_LEAP: u32 = 20;

/// The cheapest cover found, as rising poles. It starts from those of `start` that are columns,
/// and stops at a cost of `enough`, or after `patience` swaps with no gain.
pub(crate) fn cheap_cover(
    matrix: &Matrix,
    start: &[Pole],
    enough: u64,
    patience: u64,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Vec<Pole> {
    let (columns, weights) = (matrix.columns(), matrix.rows.map(|_| FIRST_WEIGHT));
    let mut search = LocalSearch::new(matrix, &columns, &weights, &matrix.columns_of(start));
    search.run(enough, patience, effort, random);
    search.best().map(|column| matrix.poles[column]).collect()
}

pub(super) struct LocalSearch<'a> {
    tally: Tally<'a>,
    /// The latest of the cheapest covers. Taking ties lets searches that follow each other drift.
    in_best: Per<Column, bool>,
    best_cost: u64,
    /// The columns that have come or gone since that cover.
    moved: Vec<Column>,
    has_moved: Per<Column, bool>,
    /// The last to come and the last to go. Neither move is undone by the next.
    added: Column,
    removed: Column,
    candidates: Vec<(Reverse<u32>, u32, Column)>,
}

impl<'a> LocalSearch<'a> {
    /// Makes a cover of `start` greedily.
    pub fn new(
        matrix: &'a Matrix,
        columns: &'a Per<Column, Vec<Row>>,
        weights: &Per<Row, u32>,
        start: &[Column],
    ) -> Self {
        let mut search = Self {
            tally: Tally::new(matrix, columns, weights),
            in_best: columns.map(|_| false),
            best_cost: u64::MAX,
            moved: Vec::new(),
            has_moved: columns.map(|_| false),
            added: Column::ABSENT,
            removed: Column::ABSENT,
            candidates: Vec::new(),
        };
        start.iter().for_each(|&column| search.flip(column));
        while let Some(&row) = search.tally.uncovered.last() {
            let tally = &search.tally;
            let unchosen = matrix.rows[row].iter().copied().filter(|&it| !tally.is_chosen(it));
            let best = unchosen.max_by_key(|&column| tally.value(column).to_bits());
            search.flip(best.expect("every row can be met"));
        }
        search.shed();
        search
    }

    /// In rising order.
    pub fn best(&self) -> impl Iterator<Item = Column> + '_ {
        self.in_best.ids().filter(|&column| self.in_best[column])
    }

    pub fn weights(&self) -> Per<Row, u32> {
        self.tally.weights()
    }

    /// Swaps until a cover costs only `enough`, or `patience` swaps bring no gain. Returns their number.
    pub fn run(
        &mut self,
        enough: u64,
        patience: u64,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> u64 {
        let least_cost = self.tally.matrix.costs.iter().copied().min().unwrap_or(0);
        let (mut swaps, mut improved_at) = (0, 0);
        while self.best_cost > enough.max(least_cost) && swaps - improved_at <= patience {
            if swaps % 16 == 0 {
                effort.spend(self.tally.take_steps());
                if effort.is_spent() {
                    break;
                }
            }
            let before = self.best_cost;
            self.swap(random);
            swaps += 1;
            if self.best_cost < before {
                improved_at = swaps;
            }
        }
        effort.spend(self.tally.take_steps());
        swaps
    }

    fn swap(&mut self, random: &mut ChaCha8Rng) {
        let uncovered = self.tally.uncovered.len();
        let row = self.tally.uncovered[random.random_range(0..uncovered)];
        self.added = self.best_for(row, random);
        self.flip(self.added);
        self.shed();
        if self.tally.uncovered.len() >= uncovered {
            self.tally.raise_weights();
        }
    }

    /// The column of an uncovered row that makes the best swap, the oldest among equals.
    fn best_for(&mut self, row: Row, random: &mut ChaCha8Rng) -> Column {
        let Self { tally, candidates, added, removed, .. } = self;
        let members = tally.matrix.rows[row].iter().copied();
        let allowed = members.filter(|&it| !tally.is_chosen(it) && it != *removed);
        candidates.clear();
        candidates
            .extend(allowed.map(|it| (Reverse(tally.value(it).to_bits()), tally.moved_at[it], it)));
        if candidates.is_empty() {
            return *removed;
        }
        tally.steps += 5 * candidates.len() + 60;
        if random.random_range(0..SWAPS_PER_LEAP) == 0 {
            return candidates[random.random_range(0..candidates.len())].2;
        }
        if candidates.len() > MOST_CANDIDATES {
            candidates.select_nth_unstable(MOST_CANDIDATES);
            candidates.truncate(MOST_CANDIDATES);
        }
        let rate = tally.least_missed(*added).map_or(0.0, |column| tally.value(column));
        let mut best = (f32::NEG_INFINITY, Reverse((0, Column::ABSENT)));
        for &(_, moved_at, column) in candidates.iter() {
            let score = (tally.swap_gain(column, *added, rate), Reverse((moved_at, column)));
            if score > best {
                best = score;
            }
        }
        best.1.0.1
    }

    /// Keeps any best cover that it passes, as it removes columns until the rest cost less.
    fn shed(&mut self) {
        loop {
            if self.tally.uncovered.is_empty() && self.tally.cost <= self.best_cost {
                self.best_cost = self.tally.cost;
                for column in self.moved.drain(..) {
                    self.in_best[column] = self.tally.is_chosen(column);
                    self.has_moved[column] = false;
                }
            }
            match self.tally.least_missed(self.added) {
                Some(column) if self.tally.cost >= self.best_cost => self.removed = column,
                _ => return,
            }
            self.flip(self.removed);
        }
    }

    fn flip(&mut self, column: Column) {
        if self.tally.is_chosen(column) {
            self.tally.remove(column);
        } else {
            self.tally.add(column);
        }
        if !std::mem::replace(&mut self.has_moved[column], true) {
            self.moved.push(column);
        }
    }
}
