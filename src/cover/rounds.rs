//! Short local searches one after another, each from the best cover and with the weights that the
//! last has learnt. A large cover is searched in windows, side by side.

use super::local_search::{FIRST_WEIGHT, LocalSearch};
use super::matrix::Matrix;
use super::windows::{Window, cut};
use crate::budget::Effort;
use crate::model::ids::{Column, Per, Pole, Row};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// A cover with more columns is searched in windows of this many at the most.
pub(super) const WINDOW: usize = 300;
/// Windows are made smaller until there are about so many, which gives each thread some.
const FEWEST_WINDOWS: usize = 6;
/// A search ends after so many swaps with no gain for each chosen column, and some more.
const PATIENCE: u64 = 6;
const LEAST_PATIENCE: u64 = 200;
/// A dense matrix takes long to set up, and gets one more swap for so many entries.
const ENTRIES_PER_SWAP: usize = 4000;
/// Of the rounds with no gain, every second has twice the patience, and so on up to this power.
const DOUBLINGS: u32 = 3;
/// Each round forgets this part of what a weight has gained.
const FADING: u32 = 10;
/// Rounds on a whole cover end after idle swaps that grow with the square of its rows, over this.
const ROWS_PER_PATIENCE: u64 = 4;
/// A search in windows ends after so many rounds with no gain, and half as many as came before.
const IDLE_ROUNDS: u32 = 4;

/// What the searches on one matrix have learnt.
#[derive(Default)]
pub(super) struct Rounds {
    weights: Per<Row, u32>,
    count: u32,
}

impl Rounds {
    /// The cheapest cover found from a start, in rising order. It stops at a cost of `enough`.
    pub fn search(
        &mut self,
        matrix: &Matrix,
        start: &[Column],
        enough: u64,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Vec<Column> {
        if self.weights.is_empty() {
            self.weights = matrix.rows.map(|_| FIRST_WEIGHT);
        }
        let columns = matrix.columns();
        let enough = enough.max(matrix.costs.iter().copied().min().unwrap_or(0));
        // Far from the optimum, gains are everywhere, and one search of the whole finds them soonest.
        let mut search = LocalSearch::new(matrix, &columns, &self.weights, start);
        let first = Vec::from_iter(search.best());
        search.run(enough, LEAST_PATIENCE, effort, random);
        let mut cover = Vec::from_iter(search.best());
        self.learn(matrix.rows.ids(), &search.weights());
        let most_idle_swaps = (matrix.rows.len() as u64 / ROWS_PER_PATIENCE).pow(2);
        let (mut idle_rounds, mut idle_swaps) = (0_u32, 0);
        while matrix.cost_of(&cover) > enough && idle_swaps < most_idle_swaps && !effort.is_spent()
        {
            let before = matrix.cost_of(&cover);
            let patience = PATIENCE << (idle_rounds + 1).trailing_zeros().min(DOUBLINGS);
            if cover.len() <= WINDOW {
                let mut search = LocalSearch::new(matrix, &columns, &self.weights, &cover);
                let setting_up = (matrix.nonzeros() / ENTRIES_PER_SWAP) as u64;
                let patience = LEAST_PATIENCE + setting_up + patience * cover.len() as u64;
                idle_swaps += search.run(enough, patience, effort, random);
                cover = search.best().collect();
                self.learn(matrix.rows.ids(), &search.weights());
            } else if idle_rounds < IDLE_ROUNDS + (self.count - idle_rounds) / 2 {
                let size = (cover.len() / FEWEST_WINDOWS).min(WINDOW);
                let windows = cut(matrix, &columns, &cover, size, random);
                cover = self.sweep(matrix, &cover, &windows, patience, effort, random);
            } else {
                break;
            }
            (self.count, idle_rounds) = (self.count + 1, idle_rounds + 1);
            if matrix.cost_of(&cover) < before {
                (idle_rounds, idle_swaps) = (0, 0);
            }
        }
        // The caller has checked and routed its start, and gains nothing from a tie.
        if matrix.cost_of(&cover) < matrix.cost_of(&first) { cover } else { first }
    }

    /// Searches each window once. Each has a seed and steps of its own, so threads change nothing.
    fn sweep(
        &mut self,
        matrix: &Matrix,
        cover: &[Column],
        windows: &[Window],
        patience: u64,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Vec<Column> {
        let mut is_chosen = matrix.poles.map(|_| false);
        cover.iter().for_each(|&column| is_chosen[column] = true);
        effort.spend(10 * matrix.nonzeros());
        let (seed, steps_each): (u64, _) = (random.random(), effort.left() / cover.len() as u64);
        let search = |(number, window): (usize, &Window)| {
            let (part, freed) = (window.problem(matrix, &is_chosen), window.freed.len() as u64);
            let start = Vec::from_iter(window.freed.iter().map(|&column| matrix.poles[column]));
            let (columns, weights) = (part.columns(), part.origins.map(|&row| self.weights[row]));
            let mut search = LocalSearch::new(&part, &columns, &weights, &part.columns_of(&start));
            let mut effort = effort.apart(steps_each * freed);
            let random = &mut ChaCha8Rng::seed_from_u64(seed.wrapping_add(number as u64));
            search.run(0, patience * freed, &mut effort, random);
            let found: Vec<Pole> = search.best().map(|column| part.poles[column]).collect();
            (matrix.columns_of(&found), part.origins.clone(), search.weights(), effort.spent())
        };
        let results: Vec<_> = windows.par_iter().with_max_len(1).enumerate().map(search).collect();
        windows.iter().flat_map(|it| &it.freed).for_each(|&column| is_chosen[column] = false);
        for (found, rows, weights, steps) in results {
            found.into_iter().for_each(|column| is_chosen[column] = true);
            self.learn(rows, &weights);
            effort.spend(steps as usize);
        }
        is_chosen.ids().filter(|&column| is_chosen[column]).collect()
    }

    fn learn(&mut self, rows: impl IntoIterator<Item = Row>, weights: &[u32]) {
        // The count spreads the rounding over the rounds.
        let faded = |weight: u32| weight - (weight - FIRST_WEIGHT + self.count % FADING) / FADING;
        for (row, &weight) in rows.into_iter().zip(weights) {
            self.weights[row] = faded(weight);
        }
    }
}
