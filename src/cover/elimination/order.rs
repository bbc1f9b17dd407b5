//! Which row to eliminate next: one that widens a table little, and meets small tables.

use super::mask::SLOTS;
use super::remainder::Remainder;
use crate::budget::Effort;
use crate::model::ids::{Id, Per, Row};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;

/// A join drops most of its pairs, so it may have this many times the states of one table.
const PAIRS_PER_STATE: f64 = 20.0;
/// What a slot that is in use already weighs against a new one.
const WIDTH_WEIGHT: f64 = 0.02;
/// Each attempt shuffles the ranks by up to this many slots, since orders differ much in their luck.
const NOISE: f64 = 1.5;

pub(super) struct Order {
    /// No step starts from more states.
    most_states: f64,
    queue: BTreeSet<(u32, Row)>,
    ranks: Per<Row, Option<u32>>,
    noise: Per<Row, f64>,
    /// How many of a row's children in the tree are not done, with one more until it is closed itself.
    waits_for: Per<Row, u32>,
    /// The open rows, and space for the rows of one step, as words.
    open: Vec<u64>,
    seen: Vec<u64>,
    blocks: Vec<usize>,
}

impl Order {
    pub fn new(
        remainder: &mut Remainder,
        most_states: usize,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Self {
        let words = vec![0; remainder.needs.len().div_ceil(64)];
        let mut order = Self {
            most_states: most_states as f64,
            queue: BTreeSet::new(),
            ranks: remainder.needs.map(|_| None),
            noise: remainder.needs.map(|_| NOISE * random.random::<f64>()),
            waits_for: remainder.needs.map(|_| 1),
            open: words.clone(),
            seen: words,
            blocks: Vec::new(),
        };
        let parents = remainder.tree.iter().flat_map(|tree| tree.iter());
        parents.filter(|&&it| it != Row::ABSENT).for_each(|&parent| order.waits_for[parent] += 1);
        order.open.fill(u64::MAX);
        remainder.touched = remainder.needs.ids().collect();
        order.update(remainder, effort);
        order
    }

    pub fn next(&self) -> Option<Row> {
        self.queue.first().map(|&(_, row)| row)
    }

    /// Ranks the rows that the remainder has touched.
    pub fn update(&mut self, remainder: &mut Remainder, effort: &mut Effort) {
        let mut rows = std::mem::take(&mut remainder.touched);
        rows.sort_unstable();
        rows.dedup();
        effort.spend(200 * rows.len());
        for place in 0..rows.len() {
            let mut row = rows[place];
            let (word, bit) = (&mut self.open[row.index() / 64], 1 << (row.index() % 64));
            if remainder.needs[row] == 0 && *word & bit != 0 {
                *word ^= bit;
                while let Some(waits_for) = self.waits_for.get_mut(row) {
                    *waits_for -= 1;
                    rows.push(row);
                    let parent = remainder.tree.as_ref().filter(|_| *waits_for == 0);
                    row = parent.map_or(Row::ABSENT, |tree| tree[row]);
                }
            }
        }
        for row in rows {
            let rank = self.rank(remainder, row);
            let before = std::mem::replace(&mut self.ranks[row], rank);
            if before != rank {
                before.map(|it| self.queue.remove(&(it, row)));
                self.queue.extend(rank.map(|it| (it, row)));
            }
        }
    }

    /// `None` for a row that is closed, or whose table would be too wide or too large.
    fn rank(&mut self, remainder: &Remainder, row: Row) -> Option<u32> {
        let patches = remainder.around[row].iter().map(|name| &remainder.patches[name]);
        let states: f64 = patches.clone().map(|it| it.table.states.len() as f64).product();
        if remainder.needs[row] == 0 || self.waits_for[row] > 1 {
            return None;
        }
        let most = self.most_states * if patches.len() > 1 { PAIRS_PER_STATE } else { 1.0 };
        if states > most && remainder.choices_around(row) > most {
            return None;
        }
        for rows in patches.clone().map(|it| &it.scope).chain([&remainder.shape.near[row]]) {
            for (block, word) in rows.words() {
                self.seen[block] |= word;
                self.blocks.push(block);
            }
        }
        let count = |it: usize| (std::mem::take(&mut self.seen[it]) & self.open[it]).count_ones();
        let width = f64::from(self.blocks.drain(..).map(count).sum::<u32>());
        let widest = patches.map(|it| it.scope.len()).max().unwrap_or(0) as f64;
        let rank = width - widest + WIDTH_WEIGHT * width + libm::log(states) + self.noise[row];
        (width <= SLOTS as f64).then_some((16.0 * rank) as u32)
    }
}
