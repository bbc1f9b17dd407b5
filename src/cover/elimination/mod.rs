//! Dynamic programming on a cover whose rows need one column each.
//!
//! Rows are eliminated one at a time, into tables of the worthwhile ways to cover a patch of them.
//! That is a tree decomposition, found as it goes. Prices on the open rows give a bound at every
//! step, and rule out states. Where the tables grow too large, their best states lead to good covers.

mod dominance;
mod mask;
mod order;
mod remainder;
mod state;
mod table;
mod trail;
mod tree;

use super::bracket::Bracket;
use super::matrix::Matrix;
use super::prices::Prices;
use crate::budget::Effort;
use crate::model::bits::{Bits, Dense};
use crate::model::ids::{Column, Per, Row};
use order::Order;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use remainder::Remainder;
use std::sync::Arc;

/// The limit on all tables together. A state takes 72 bytes.
const MOST_STATES: usize = 2_000_000;
/// Where tables of so many states leave this share of the rows open, the matrix is not thin.
const TELLING_STATES: usize = 1000;
const MOST_OPEN: f64 = 0.8;
/// On a map, a row's columns together have at most about four times the rows of the largest.
const MOST_SPREAD: usize = 5;
/// The work on choosing a tree, for each state that a table may have.
const STEPS_PER_STATE: usize = 15_000;
/// Prices are sought again once the steps since have taken this many times their work.
const WORK_BETWEEN_PRICINGS: u64 = 2;

/// What does not change as rows are eliminated.
pub(super) struct Shape<'a> {
    matrix: &'a Matrix,
    columns: Per<Column, Vec<Row>>,
    /// The rows that share a column with each row.
    near: Per<Row, Bits<Row>>,
}

impl<'a> Shape<'a> {
    pub fn new(matrix: &'a Matrix, columns: Per<Column, Vec<Row>>, effort: &mut Effort) -> Self {
        let sets: Per<Column, Bits<Row>> = columns.map(|rows| rows.iter().copied().collect());
        let mut seen = Dense::new(matrix.rows.len(), []);
        let near = matrix.rows.map(|row| {
            row.iter().for_each(|&column| sets[column].add_to(&mut seen));
            let mut near = Bits::default();
            seen.take_into(&mut near);
            near
        });
        effort.spend(5 * matrix.nonzeros());
        Self { matrix, columns, near }
    }

    /// Whether the columns of a row overlap, as discs on a map do. If not, each step opens more rows
    /// than later ones close.
    pub fn is_geometric(&self) -> bool {
        let largest = |row: &Vec<Column>| row.iter().map(|&it| self.columns[it].len()).max();
        let in_largest: usize = self.matrix.rows.iter().filter_map(largest).sum();
        self.near.iter().map(Bits::len).sum::<usize>() <= MOST_SPREAD * in_largest
    }
}

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// No step starts from a larger table.
    most_states: usize,
    /// Whether the tree is chosen beforehand.
    is_planned: bool,
}

impl Attempt {
    pub const fn even(most_states: usize) -> Self {
        Self { most_states, is_planned: false }
    }

    pub const fn planned(most_states: usize) -> Self {
        Self { most_states, is_planned: true }
    }

    /// Narrows a bracket, and says whether larger tables are worth a try.
    pub fn make(
        self,
        shape: &Shape,
        prices: &Prices,
        bracket: &mut Bracket,
        effort: &mut Effort,
    ) -> bool {
        let Self { most_states, is_planned } = self;
        let random = &mut ChaCha8Rng::seed_from_u64(most_states as u64);
        let mut stuck = Remainder::new(shape, prices.clone(), bracket.cost - 1);
        if is_planned {
            let search = |effort: &mut Effort| tree::narrow_tree(shape, effort, random);
            stuck.tree = Some(Arc::new(effort.lend_for(STEPS_PER_STATE * most_states, search)));
        }
        prove(&mut stuck, most_states, bracket, effort, random);
        if bracket.is_closed() {
            return false;
        }
        // The two halves see nothing of each other, so threads change nothing.
        let [mut seeking, mut proving] = [(); 2].map(|()| effort.apart(effort.left() / 2));
        let seekers_random = &mut ChaCha8Rng::seed_from_u64(random.random());
        let (cover, ()) = rayon::join(
            || follow_the_best(stuck.clone(), most_states / 3, &mut seeking, seekers_random),
            || prove_lower_targets(&stuck, most_states, bracket, &mut proving, random),
        );
        effort.spend((seeking.spent() + proving.spent()) as usize);
        if let Some(cover) = cover {
            bracket.take(shape.matrix, &cover);
        }
        let open = f64::from(stuck.needs.iter().sum::<u32>()) / stuck.needs.len() as f64;
        stuck.tree = None;
        let is_thin = most_states != TELLING_STATES || open < MOST_OPEN;
        let has_free_slots = Order::new(&mut stuck, usize::MAX, effort, random).next().is_some();
        is_thin && has_free_slots && stuck.states < MOST_STATES
    }
}

fn prove(
    remainder: &mut Remainder,
    most_states: usize,
    bracket: &mut Bracket,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) {
    eliminate(remainder, most_states, None, effort, random);
    bracket.bound = bracket.bound.max(remainder.bound());
    if let Some(cover) = remainder.cover() {
        bracket.take(remainder.shape.matrix, &cover);
    }
}

/// A lower target rules out more states, so the same limit takes the proof further.
fn prove_lower_targets(
    stuck: &Remainder,
    most_states: usize,
    bracket: &mut Bracket,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) {
    let mut tried = stuck.target();
    while !bracket.is_closed() && !effort.is_spent() {
        let target = bracket.bound + (bracket.cost - 1 - bracket.bound) / 4;
        if target == std::mem::replace(&mut tried, target) || target == stuck.target() {
            break;
        }
        let mut remainder = stuck.clone();
        remainder.lower_target(target);
        prove(&mut remainder, most_states, bracket, effort, random);
    }
}

/// A cover within the target, if the best states of each table lead to one.
fn follow_the_best(
    mut remainder: Remainder,
    mut beam: usize,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<Vec<Column>> {
    while beam > 0 && !remainder.is_refuted() && !effort.is_spent() {
        remainder.keep_best(beam);
        eliminate(&mut remainder, usize::MAX, Some(beam), effort, random);
        if let Some(cover) = remainder.cover() {
            return Some(cover);
        }
        // Fewer states differ in fewer rows, which frees slots.
        beam /= 4;
    }
    None
}

/// Eliminates rows until the target is refuted, or none is left that the limit allows.
fn eliminate(
    remainder: &mut Remainder,
    most_states: usize,
    beam: Option<usize>,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) {
    let mut order = Order::new(remainder, most_states, effort, random);
    let mut progress = true;
    while progress && !remainder.is_refuted() && !effort.is_spent() {
        order.update(remainder, effort);
        if order.next().is_none() {
            remainder.thin_all(effort);
        }
        let mark = effort.spent();
        remainder.reprice(effort);
        let next_pricing = effort.spent() + WORK_BETWEEN_PRICINGS * (effort.spent() - mark);
        progress = false;
        while effort.spent() < next_pricing && !remainder.is_refuted() && !effort.is_spent() {
            order.update(remainder, effort);
            let Some(row) = order.next().filter(|_| remainder.states < MOST_STATES) else { break };
            remainder.eliminate(row, beam, effort);
            progress = true;
        }
    }
}

#[cfg(test)]
mod tests;
