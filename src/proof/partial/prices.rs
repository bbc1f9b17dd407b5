//! The Lagrangian bound on a partial cover.
//!
//! Each row has a price from 0 to its weight, and a column is worth the prices of its rows, each
//! divided by the row's need. No set covers more than the weights net of prices, plus its columns'
//! worth. The volume algorithm picks the prices.

use super::cover::{PartialCover, members};
use super::frontier::Frontier;
use crate::budget::Effort;
use crate::model::ids::{Column, Id, Per, Row};
use std::collections::BinaryHeap;

/// Far more than rounding can take from a sum of prices, in meters.
const ROUNDING: f64 = 1e-5;
const MOST_ROUNDS: usize = 3000;
/// After so many rounds with no gain, the step and the weight of a new round shrink.
const PATIENCE: usize = 15;

/// Prices, with the line that they prove: no set covers more than `intercept + slope * cost`.
#[derive(Clone)]
pub(crate) struct Prices {
    of_rows: Per<Row, f64>,
    worth: Per<Column, f64>,
    intercept: f64,
    slope: f64,
}

impl Prices {
    pub fn new(cover: &PartialCover) -> Self {
        Self::judged(cover, cover.weights.map(|&weight| 0.5 * weight as f64), 0).0
    }

    /// The line that is lowest at this budget, and how far each row is covered by the columns of
    /// most worth that it buys, the last one in part.
    fn judged(cover: &PartialCover, of_rows: Per<Row, f64>, budget: u64) -> (Self, Per<Row, f64>) {
        let mut sums = vec![0.0; of_rows.len() + 1];
        let mut intercept = cover.free as f64 + ROUNDING;
        for (row, price) in of_rows.pairs() {
            sums[row.index() + 1] = sums[row.index()] + price / f64::from(cover.needs[row]);
            intercept += cover.weights[row] as f64 - price;
        }
        let worth: Per<Column, f64> =
            cover.columns.map(|runs| runs.iter().map(|it| sums[it.end] - sums[it.start]).sum());
        // Numbers that are not negative sort as their bits do.
        let ratio = |(it, worth): (Column, &f64)| ((worth / cover.costs[it] as f64).to_bits(), it);
        let mut best_first =
            BinaryHeap::from_iter(worth.pairs().filter(|it| *it.1 > 0.0).map(ratio));
        let (mut left, mut slope, mut taken) = (budget, 0.0, of_rows.map(|_| 0.0));
        while let Some((ratio, column)) = best_first.pop() {
            let cost = cover.costs[column];
            let share = left.min(cost) as f64 / cost as f64;
            members(&cover.columns[column]).for_each(|row: Row| taken[row] += share);
            if cost > left {
                slope = f64::from_bits(ratio);
                break;
            }
            left -= cost;
        }
        let surplus = |(worth, &cost): (&f64, &u64)| (worth - slope * cost as f64).max(0.0);
        intercept += worth.iter().zip(&cover.costs).map(surplus).sum::<f64>();
        taken.iter_mut().zip(&cover.needs).for_each(|(it, &need)| *it /= f64::from(need));
        (Self { of_rows, worth, intercept, slope }, taken)
    }

    fn at(&self, budget: u64) -> f64 {
        self.intercept + self.slope * budget as f64
    }

    /// Lowers the bound at a budget, until it shows that no set covers more than `known` meters.
    pub fn tighten(
        &mut self,
        cover: &PartialCover,
        budget: u64,
        known: usize,
        effort: &mut Effort,
    ) {
        let runs: usize = cover.columns.iter().map(Vec::len).sum();
        let steps = 2 * runs + 15 * (cover.rows.len() + cover.poles.len());
        let mut mean_taken;
        (*self, mean_taken) = Self::judged(cover, self.of_rows.clone(), budget);
        let (mut step, mut novelty, mut idle) = (0.3, 0.1, 0);
        for _ in 0..MOST_ROUNDS {
            let gap = self.at(budget) - known as f64;
            let pull = |(row, &taken): (Row, &f64)| {
                let (price, weight) = (self.of_rows[row], cover.weights[row] as f64);
                let is_stuck = if taken > 1.0 { price <= 0.0 } else { price >= weight };
                if is_stuck { 0.0 } else { 1.0 - taken }
            };
            let pulls: Per<Row, f64> = mean_taken.pairs().map(pull).collect();
            let norm: f64 =
                pulls.iter().zip(&cover.weights).map(|(it, &w)| it * it * w as f64).sum();
            if gap < 1.0 || norm < 1e-12 || step < 1e-4 || effort.is_spent() {
                return;
            }
            let moved = |(row, pull): (Row, &f64)| {
                let weight = cover.weights[row] as f64;
                (self.of_rows[row] + step * gap / norm * weight * pull).clamp(0.0, weight)
            };
            let (next, taken) = Self::judged(cover, pulls.pairs().map(moved).collect(), budget);
            effort.spend(steps);
            mean_taken
                .iter_mut()
                .zip(&taken)
                .for_each(|(mean, it)| *mean += novelty * (it - *mean));
            idle += 1;
            if next.at(budget) < self.at(budget) {
                (*self, step, idle) = (next, (1.1 * step).min(2.0), 0);
            } else if idle % PATIENCE == 0 {
                (step, novelty) = (0.66 * step, (0.9 * novelty).max(0.01));
            }
        }
    }

    pub fn prove(&self, frontier: &mut Frontier) {
        if self.slope > 0.0 {
            frontier.raise_to_line(self.intercept, self.slope);
        }
    }

    /// Whether a set with this column could cover so many meters within the budget.
    pub(super) fn allows(
        &self,
        cover: &PartialCover,
        column: Column,
        (meters, budget): (usize, u64),
    ) -> bool {
        let loss = (self.slope * cover.costs[column] as f64 - self.worth[column]).max(0.0);
        cover.costs[column] <= budget && self.at(budget) - loss >= meters as f64
    }
}
