//! Local search on the partial cover: take a few poles away, and spend their cost again greedily.

use crate::budget::Effort;
use crate::model::ids::{Column, Id, Per, Row};
use crate::proof::{PartialCover, members};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// Every need divides this, so a pole's share of a row is whole.
const SHARES: i64 = 720_720;
/// The search ends after so many moves without gain for each chosen pole, and for ten more.
const PATIENCE: usize = 40;

pub(super) struct Swaps<'a> {
    cover: &'a PartialCover,
    chosen: Vec<Column>,
    is_chosen: Per<Column, bool>,
    counts: Per<Row, u32>,
    /// For each column, its shares of the rows that are not covered.
    gains: Per<Column, i64>,
    /// How a change to the gains differs from each column to the next. All 0 between changes.
    differences: Vec<i64>,
    covered: usize,
    cost: u64,
    steps: usize,
}

impl<'a> Swaps<'a> {
    pub fn new(cover: &'a PartialCover) -> Self {
        let gain = |runs| members(runs).map(|row| share(cover, row)).sum();
        Self {
            cover,
            chosen: Vec::new(),
            is_chosen: cover.poles.map(|_| false),
            counts: cover.rows.map(|_| 0),
            gains: cover.columns.iter().map(gain).collect(),
            differences: vec![0; cover.poles.len() + 1],
            covered: cover.free,
            cost: 0,
            steps: 0,
        }
    }

    /// The most meters within a budget. It starts from the last set, and stops at `enough` meters.
    pub fn most_for(
        &mut self,
        budget: u64,
        enough: usize,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Vec<Column> {
        while self.cost > budget {
            let loss =
                |&&it: &&Column| (self.loss(it) as f64 / self.cover.costs[it] as f64).to_bits();
            self.toggle(*self.chosen.iter().min_by_key(loss).expect("only columns cost anything"));
        }
        self.fill(budget, enough, None);
        let mut idle = 0;
        while self.covered < enough
            && idle < PATIENCE * (self.chosen.len() + 10)
            && !effort.is_spent()
        {
            let (before, covered) = (self.chosen.clone(), self.covered);
            self.shake(budget, enough, random);
            idle = if self.covered > covered { 0 } else { idle + 1 };
            if self.covered < covered {
                self.restore(&before);
            }
            effort.spend(std::mem::take(&mut self.steps));
        }
        self.chosen.clone()
    }

    /// The least cost for so many meters. It stops at a cost of `enough`.
    pub fn cheapest_for(
        &mut self,
        meters: usize,
        enough: u64,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Vec<Column> {
        self.fill(u64::MAX, meters, None);
        loop {
            let best = self.chosen.clone();
            if self.cost <= enough {
                return best;
            }
            self.most_for(self.cost - 1, meters, effort, random);
            if self.covered < meters {
                return best;
            }
        }
    }

    /// Takes away up to three poles, mostly neighbours, and fills the budget with others.
    fn shake(&mut self, budget: u64, enough: usize, random: &mut ChaCha8Rng) {
        let first = self.chosen.choose(random).copied();
        let mut others = self.chosen.clone();
        match first.filter(|_| random.random_bool(0.7)) {
            Some(first) => others.sort_by_key(|it| it.index().abs_diff(first.index())),
            None => others = first.into_iter().chain(others.choose(random).copied()).collect(),
        }
        others.dedup();
        others.into_iter().take(random.random_range(1..=3)).for_each(|it| self.toggle(it));
        let any = Column::new(random.random_range(0..self.cover.poles.len()));
        if random.random_bool(0.3) && self.may_take(any, budget) {
            self.toggle(any);
        }
        self.fill(budget, enough, first);
    }

    fn may_take(&self, column: Column, budget: u64) -> bool {
        self.gains[column] > 0
            && !self.is_chosen[column]
            && self.cover.costs[column] <= budget - self.cost
    }

    fn fill(&mut self, budget: u64, enough: usize, barred: Option<Column>) {
        while self.covered < enough {
            let worth =
                |&it: &Column| (self.gains[it] as f64 / self.cover.costs[it] as f64).to_bits();
            let open =
                self.gains.ids().filter(|&it| self.may_take(it, budget) && Some(it) != barred);
            let best = open.max_by_key(worth);
            self.steps += 3 * self.gains.len() + 50;
            let Some(best) = best else { return };
            self.toggle(best);
        }
    }

    fn restore(&mut self, earlier: &[Column]) {
        let added = Vec::from_iter(self.chosen.iter().copied().filter(|it| !earlier.contains(it)));
        let removed = Vec::from_iter(earlier.iter().copied().filter(|&it| !self.is_chosen[it]));
        added.into_iter().chain(removed).for_each(|column| self.toggle(column));
    }

    /// The meters that would not be covered without a chosen column.
    fn loss(&self, column: Column) -> usize {
        let rows = members::<Row>(&self.cover.columns[column]);
        let tight = rows.filter(|&row| self.counts[row] == self.cover.needs[row]);
        tight.map(|row| self.cover.weights[row]).sum()
    }

    fn toggle(&mut self, column: Column) {
        let (cover, adds) = (self.cover, !self.is_chosen[column]);
        self.is_chosen[column] = adds;
        self.chosen.retain(|&it| it != column);
        self.chosen.extend(adds.then_some(column));
        self.cost = cover.cost_of(&self.chosen);
        let sign = if adds { 1 } else { -1 };
        for row in members::<Row>(&cover.columns[column]) {
            let before = self.counts[row];
            self.counts[row] = before.wrapping_add_signed(sign);
            if before.max(self.counts[row]) == cover.needs[row] {
                let (weight, change) = (cover.weights[row] as isize, share(cover, row));
                self.covered = self.covered.wrapping_add_signed(sign as isize * weight);
                for run in &cover.rows[row] {
                    self.differences[run.start] -= i64::from(sign) * change;
                    self.differences[run.end] += i64::from(sign) * change;
                }
                self.steps += 2 * cover.rows[row].len();
            }
            self.steps += 2;
        }
        let mut change = 0;
        for (gain, difference) in self.gains.iter_mut().zip(&mut self.differences) {
            change += std::mem::take(difference);
            *gain += change;
        }
        self.differences[self.gains.len()] = 0;
        self.steps += self.gains.len() + 3 * self.chosen.len();
    }
}

fn share(cover: &PartialCover, row: Row) -> i64 {
    cover.weights[row] as i64 * (SHARES / i64::from(cover.needs[row]))
}
