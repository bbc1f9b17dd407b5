//! A block's linear relaxation with its cuts, and the exact bound that its multipliers give.

use super::cuts::zero_half;
use super::inequality::{Halving, Inequality};
use super::simplex::{Simplex, keep_last};
use crate::budget::Deadline;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// Multipliers are rounded down to one part in so many. The first that will do keeps a proof short.
pub(super) const SCALES: [i128; 4] = [100, 10_000, 1_000_000, 100_000_000];
/// No relaxation that the method can solve takes more steps.
pub(super) const MOST_STEPS: usize = 200_000;
/// Cutting stops once so many rounds close less than this share of the gap.
const PATIENCE: usize = 3;
const LEAST_GAIN: f64 = 0.1;
/// A round tries the shortest so many sums, and adds at most so many cuts.
const MOST_SUMS: usize = 400;
const MOST_CUTS: usize = 50;
/// A cut is left out if it is shallower than this, has a larger need, or is so like another.
const LEAST_DEPTH: f64 = 0.002;
const MOST_NEED: i64 = 1000;
const MOST_COSINE: f64 = 0.9;

pub(super) struct Relaxation {
    pub costs: Vec<u64>,
    /// The block's rows, and then every cut that was ever added.
    pub rows: Vec<Inequality>,
    /// How each of the cuts follows from the rows before it.
    pub cuts: Vec<Halving>,
    /// The rows that the simplex method has, in its order.
    pub in_use: Vec<usize>,
    pub simplex: Simplex,
}

/// A sum of rows, taken from `scale` times the objective.
pub(super) struct Dual {
    pub scale: i128,
    pub rows: Vec<(usize, i128)>,
    pub reduced_costs: Vec<i128>,
    /// No cover that keeps to the fixed columns costs less, times the scale.
    pub bound: i128,
}

impl Dual {
    /// How much the bound may rise before no cover below the target is left.
    pub fn room_below(&self, target: u64) -> i128 {
        self.scale * (i128::from(target) - 1) - self.bound
    }
}

impl Relaxation {
    pub fn new(costs: Vec<u64>, rows: Vec<Inequality>) -> Self {
        let mut simplex = Simplex::new(&costs);
        rows.iter().for_each(|row| simplex.add_row(row));
        Self { costs, in_use: (0..rows.len()).collect(), rows, cuts: Vec::new(), simplex }
    }

    /// The number of the block's own rows.
    pub fn first_cut(&self) -> usize {
        self.rows.len() - self.cuts.len()
    }

    /// The present multipliers, rounded down. A scale of 1 takes none.
    pub fn dual(&self, scale: i128) -> Dual {
        let rounded = |(row, it): (usize, f64)| {
            (self.in_use[row], (it.min(1e15) * scale as f64 + 1e-3) as i128)
        };
        let rows = self.simplex.multipliers().map(rounded).filter(|it| it.1 > 0 && scale > 1);
        let rows = Vec::from_iter(rows);
        let mut reduced_costs = Vec::from_iter(self.costs.iter().map(|&it| scale * i128::from(it)));
        let mut bound = 0;
        for &(row, times) in &rows {
            let Inequality { terms, need } = &self.rows[row];
            terms.iter().for_each(|&(column, it)| reduced_costs[column] -= times * i128::from(it));
            bound += times * i128::from(*need);
        }
        for (&cost, fixed) in reduced_costs.iter().zip(&self.simplex.fixed) {
            bound += if fixed.unwrap_or(cost < 0) { cost } else { 0 };
        }
        Dual { scale, rows, reduced_costs, bound }
    }

    /// No cover costs less, by the present multipliers.
    pub fn bound(&self) -> u64 {
        let Dual { scale, bound, .. } = self.dual(SCALES[SCALES.len() - 1]);
        (bound.max(0) as u128).div_ceil(scale as u128) as u64
    }

    /// The cost of the present point once rounded, if that is a cover.
    pub fn rounded_cost(&self) -> Option<u64> {
        let is_chosen = |column: usize| self.simplex.columns()[column] > 0.5;
        let covers = self.rows[..self.first_cut()].iter().all(|row| row.holds_with(is_chosen));
        covers.then(|| {
            (0..self.costs.len()).filter(|&it| is_chosen(it)).map(|it| self.costs[it]).sum()
        })
    }

    /// Adds rounds of cuts until the bound reaches the target or stalls.
    pub fn tighten(&mut self, target: u64, deadline: &Deadline) {
        let (mut random, mut history) = (ChaCha8Rng::seed_from_u64(0), Vec::new());
        while self.bound() < target && !deadline.has_passed() {
            let objective = self.simplex.objective();
            history.push(objective);
            let gain = history.iter().rev().nth(PATIENCE).map(|earlier| objective - earlier);
            let stalls = gain
                .is_some_and(|it| it <= LEAST_GAIN * (target as f64 - 1.0 - objective).max(0.01));
            if stalls || !self.add_cuts(&mut random, deadline) {
                break;
            }
            self.simplex.solve(target as f64 - 0.9, MOST_STEPS, deadline);
            let stays = self.simplex.drop_loose_rows(self.first_cut());
            keep_last(&mut self.in_use, &stays);
        }
    }

    /// Adds the deepest cuts that differ enough from each other, and says whether there are any.
    fn add_cuts(&mut self, random: &mut ChaCha8Rng, deadline: &Deadline) -> bool {
        let point = self.simplex.columns().to_vec();
        let rows = Vec::from_iter(self.in_use.iter().map(|&row| &self.rows[row]));
        let mut sums = zero_half(&rows, &self.simplex, random, deadline);
        sums.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        sums.dedup();
        let with_depth = |rows: &Vec<usize>| {
            let rows = rows.iter().map(|&row| self.in_use[row]).collect();
            let (halving, cut) = Halving::of(rows, &self.rows, &point)?;
            Some((cut.distance_to(&point), halving, cut))
        };
        let mut found = Vec::from_iter(sums.iter().take(MOST_SUMS).filter_map(with_depth));
        found.retain(|(depth, _, cut)| *depth > LEAST_DEPTH && cut.need <= MOST_NEED);
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let before = self.rows.len();
        for (_, halving, cut) in found {
            let added = &self.rows[before..];
            if added.len() < MOST_CUTS && added.iter().all(|it| cosine(it, &cut) < MOST_COSINE) {
                self.simplex.add_row(&cut);
                self.in_use.push(self.rows.len());
                self.rows.push(cut);
                self.cuts.push(halving);
            }
        }
        self.rows.len() > before
    }
}

fn cosine(one: &Inequality, other: &Inequality) -> f64 {
    let (mut product, mut others) = (0, other.terms.iter().peekable());
    for &(column, coefficient) in &one.terms {
        while let Some(&(at, it)) = others.next_if(|it| it.0 <= column) {
            product += if at == column { coefficient * it } else { 0 };
        }
    }
    let square = |row: &Inequality| row.terms.iter().map(|it| it.1 * it.1).sum::<i64>() as f64;
    product as f64 / (square(one) * square(other)).sqrt()
}
