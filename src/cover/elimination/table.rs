//! The worthwhile ways to cover a patch of rows, each with the open rows that it covers besides.

use super::Shape;
use super::dominance::{Extras, thin};
use super::mask::Mask;
use super::state::State;
use super::trail::{Trail, Trails};
use crate::budget::Effort;
use crate::cover::prices::{Menu, Offer, Prices};
use crate::model::bits::Bits;
use crate::model::ids::{Column, Id, Row};
use std::collections::BTreeMap;

/// Thinning costs far more than a step, so it waits until a table has doubled or is this many steps on.
const STEPS_BETWEEN_THINNINGS: u32 = 8;
/// A smaller table is not worth gathering the extra columns for.
const FEW_STATES: usize = 24;
/// Each search for prices takes in so many more of a table's best states.
const MENU_LENGTH: usize = 100;

#[derive(Clone)]
pub(super) struct Table {
    /// The row in each slot, or [`Id::ABSENT`].
    slots: Vec<Row>,
    pub states: Vec<State>,
    thinned_to: usize,
    steps_since: u32,
}

/// What a step works with. No state is kept whose `net` is above `most_net`.
pub(super) struct Step<'a> {
    pub shape: &'a Shape<'a>,
    pub prices: &'a Prices,
    pub trails: &'a mut Trails,
    pub effort: &'a mut Effort,
    pub most_net: f64,
}

#[inline]
fn price_of(covers: Mask, slot_prices: &[f64]) -> f64 {
    covers.slots().map(|slot| slot_prices[slot]).sum()
}

fn slot_for(slots: &mut Vec<Row>, row: Row) -> usize {
    let holding = |wanted: Row| slots.iter().position(|&it| it == wanted);
    let slot = holding(row).or_else(|| holding(Row::ABSENT)).unwrap_or(slots.len());
    slots.resize(slots.len().max(slot + 1), row);
    slots[slot] = row;
    slot
}

impl Table {
    /// The table of no rows.
    pub fn start() -> Self {
        let nothing = State { covers: Mask::EMPTY, cost: 0, net: 0.0, trail: Trail::default() };
        Self { slots: Vec::new(), states: vec![nothing], thinned_to: 1, steps_since: 0 }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        self.slots.iter().copied().filter(|&row| row != Row::ABSENT)
    }

    pub fn scope(&self) -> Bits<Row> {
        let mut rows = Vec::from_iter(self.rows());
        rows.sort_unstable();
        rows.into_iter().collect()
    }

    /// It is infinite once no state is left.
    pub fn least_net(&self) -> f64 {
        self.states.iter().map(|state| state.net).fold(f64::INFINITY, f64::min)
    }

    fn slot_prices(&self, prices: &Prices) -> Vec<f64> {
        self.slots.iter().map(|&row| prices.of.get(row).copied().unwrap_or(0.0)).collect()
    }

    fn rows_in(&self, covers: Mask) -> Vec<Row> {
        covers.slots().map(|slot| self.slots[slot]).collect()
    }

    pub fn reprice(&mut self, prices: &Prices, effort: &mut Effort) {
        let slot_prices = self.slot_prices(prices);
        // States differ in far fewer rows than they cover.
        let usual = self.states.first().map_or(Mask::EMPTY, |state| state.covers);
        let usual_price = price_of(usual, &slot_prices);
        for state in &mut self.states {
            let more = price_of(state.covers.without(usual), &slot_prices);
            let less = price_of(usual.without(state.covers), &slot_prices);
            state.net = state.cost as f64 - (usual_price + more - less);
        }
        effort.spend(60 * self.states.len());
    }

    /// Brings so many of the best states to the front, and returns them.
    fn best(&mut self, count: usize) -> &[State] {
        if self.states.len() > count {
            self.states.select_nth_unstable_by(count, |a, b| a.net.total_cmp(&b.net));
        }
        &self.states[..count.min(self.states.len())]
    }

    /// Drops all but the best states. What follows from the rest is no proof.
    pub fn keep_best(&mut self, count: usize) {
        self.best(count);
        self.states.truncate(count);
    }

    /// Adds the best states to those of this table that are listed, and makes a menu of them all.
    pub fn menu(&mut self, listed: &mut BTreeMap<Mask, u64>) -> Menu {
        let usual = self.best(1).first().map_or(Mask::EMPTY, |state| state.covers);
        for state in self.best(MENU_LENGTH) {
            let cost = listed.entry(state.covers).or_insert(state.cost);
            *cost = state.cost.min(*cost);
        }
        let offer = |(&covers, &cost): (&Mask, &u64)| Offer {
            cost: cost as f64,
            more: self.rows_in(covers.without(usual)),
            less: self.rows_in(usual.without(covers)),
        };
        Menu { usual: self.rows_in(usual), offers: listed.iter().map(offer).collect() }
    }

    /// Pairs each state with each of another table. With `most_pairs`, only the best are paired.
    pub fn join(&mut self, mut other: Self, most_pairs: usize, step: &mut Step) {
        let moved = |&row: &Row| (row != Row::ABSENT).then(|| slot_for(&mut self.slots, row));
        let moved = Vec::from_iter(other.slots.iter().map(moved));
        for state in &mut other.states {
            state.covers = state.covers.slots().filter_map(|slot| moved[slot]).collect();
        }
        for states in [&mut self.states, &mut other.states] {
            states.sort_unstable_by(|a, b| a.net.total_cmp(&b.net));
        }
        let (slot_prices, mut pairs) = (self.slot_prices(step.prices), Vec::new());
        for (mine, rank) in self.states.iter().zip(1..) {
            let partners = other.states.iter().take(most_pairs / rank);
            for theirs in partners.take_while(|it| mine.net + it.net <= step.most_net) {
                step.effort.spend(25);
                let twice = price_of(mine.covers.within(theirs.covers), &slot_prices);
                let net = mine.net + theirs.net + twice;
                if net <= step.most_net {
                    let trail = step.trails.join(mine.trail, theirs.trail);
                    let covers = mine.covers.with(theirs.covers);
                    pairs.push(State { covers, cost: mine.cost + theirs.cost, net, trail });
                }
            }
        }
        self.states = pairs;
        self.thinned_to = self.thinned_to.max(other.thinned_to);
    }

    /// Gives each state that misses a row each of the row's columns in turn. `columns` has their
    /// open rows.
    pub fn cover(&mut self, row: Row, columns: &[(Column, Vec<Row>)], step: &mut Step) {
        let (slot, costs) = (slot_for(&mut self.slots, row), &step.shape.matrix.costs);
        let in_slots = |(column, rows): &(Column, Vec<Row>)| {
            (*column, rows.iter().map(|&it| slot_for(&mut self.slots, it)).collect())
        };
        let columns: Vec<(Column, Mask)> = columns.iter().map(in_slots).collect();
        let slot_prices = self.slot_prices(step.prices);
        let missing = Vec::from_iter(self.states.extract_if(.., |it| !it.covers.has(slot)));
        step.effort.spend(8 * self.states.len() + missing.len() * (20 + 12 * columns.len()));
        let mut gains: Vec<(Column, Mask)> = Vec::new();
        for state in missing {
            gains.clear();
            for &(column, covers) in &columns {
                let gain = (column, covers.without(state.covers));
                let beats = |one: (Column, Mask), other: (Column, Mask)| {
                    other.1.without(one.1).is_empty() && costs[one.0] <= costs[other.0]
                };
                if !gains.iter().any(|&it| beats(it, gain)) {
                    gains.retain(|&it| !beats(gain, it));
                    gains.push(gain);
                }
            }
            for &(column, gain) in &gains {
                let net = state.net + costs[column] as f64 - price_of(gain, &slot_prices);
                if net <= step.most_net {
                    let (covers, cost) = (state.covers.with(gain), state.cost + costs[column]);
                    let trail = step.trails.add(state.trail, column);
                    self.states.push(State { covers, cost, net, trail });
                }
            }
        }
        self.steps_since += 1;
    }

    /// Frees the slots of the rows that no state covers, and returns those that all cover.
    pub fn settle(&mut self) -> Vec<Row> {
        let covers = || self.states.iter().map(|state| state.covers);
        let by_any = covers().fold(Mask::EMPTY, Mask::with);
        let by_all = covers().fold(by_any, Mask::within);
        let unused = self.slots.iter_mut().enumerate().filter(|(slot, _)| !by_any.has(*slot));
        unused.for_each(|(_, row)| *row = Row::ABSENT);
        self.rows_in(by_all)
    }

    /// Stops following some rows, which are in rising order.
    pub fn forget(&mut self, rows: &[Row], prices: &Prices) {
        let slots = 0..self.slots.len();
        let gone: Mask = slots.filter(|&it| rows.binary_search(&self.slots[it]).is_ok()).collect();
        let slot_prices = self.slot_prices(prices);
        for state in &mut self.states {
            state.net += price_of(state.covers.within(gone), &slot_prices);
            state.covers = state.covers.without(gone);
        }
        gone.slots().for_each(|slot| self.slots[slot] = Row::ABSENT);
    }

    pub fn is_fresh(&self) -> bool {
        self.steps_since == 0
    }

    pub fn is_due_for_thinning(&self) -> bool {
        self.states.len() > 2 * self.thinned_to || self.steps_since >= STEPS_BETWEEN_THINNINGS
    }

    pub fn thin(&mut self, shape: &Shape, effort: &mut Effort) {
        let mut entries = Vec::new();
        for (slot, &row) in self.slots.iter().enumerate() {
            if row != Row::ABSENT && self.states.len() > FEW_STATES {
                entries.extend(shape.matrix.rows[row].iter().map(|&column| (column, slot)));
            }
        }
        entries.sort_unstable();
        let columns = entries.chunk_by(|a, b| a.0 == b.0).map(|column| {
            (column.iter().map(|entry| entry.1).collect(), shape.matrix.costs[column[0].0])
        });
        effort.spend(30 * entries.len() + 80 * self.states.len());
        effort.spend(7 * thin(&mut self.states, &Extras::new(self.slots.len(), columns)));
        (self.thinned_to, self.steps_since) = (self.states.len(), 0);
    }
}
