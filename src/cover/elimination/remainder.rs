//! What is left of a cover once some rows are eliminated: take one state of each table, and any
//! columns, so that the open rows are covered.
//!
//! Each step keeps the least cost of this problem, unless that is above the target.

use super::Shape;
use super::table::{Step, Table};
use super::trail::{Trail, Trails};
use super::tree::Tree;
use crate::budget::Effort;
use crate::cover::prices::{Market, Prices, whole};
use crate::model::bits::Bits;
use crate::model::ids::{Column, Per, Row};
use std::collections::BTreeMap;
use std::sync::Arc;

const PRICING_ROUNDS: usize = 200;
/// Larger tables are worth more searches for prices, until those come within a share of a mean cost.
const STATES_PER_SEARCH: usize = 2000;
const MOST_SEARCHES: usize = 8;
const CLOSE_ENOUGH: f64 = 0.04;
/// States are counted in bands of net cost, so many to a column's mean cost.
const BANDS_PER_COST: f64 = 8.0;
const BANDS: usize = 24;

#[derive(Clone)]
pub(super) struct Patch {
    pub table: Table,
    pub scope: Bits<Row>,
    least_net: f64,
    /// How many states lie in each band above the least net cost. The last band has no end.
    bands: [f32; BANDS],
}

#[derive(Clone)]
pub(super) struct Remainder<'a> {
    pub shape: &'a Shape<'a>,
    /// 1 for an open row, and else 0.
    pub needs: Per<Row, u32>,
    /// Each under the last row that was eliminated into it.
    pub patches: BTreeMap<Row, Patch>,
    /// For each open row, the patches that some state of covers it.
    pub around: Per<Row, Vec<Row>>,
    /// What the tables with no open row left have settled on.
    settled: (u64, Trail),
    /// No column's rows are priced above its cost, and only open rows have a price.
    prices: Prices,
    /// The settled cost, the prices, and each table's least net cost.
    bound: f64,
    target: u64,
    trails: Trails,
    pub states: usize,
    /// If there is one, no row is eliminated before those below it.
    pub tree: Option<Arc<Tree>>,
    /// The open rows whose patches have changed, for the caller to take.
    pub touched: Vec<Row>,
}

impl<'a> Remainder<'a> {
    pub fn new(shape: &'a Shape<'a>, mut prices: Prices, target: u64) -> Self {
        let Shape { matrix, columns, .. } = shape;
        prices.make_fair(&Market { matrix, columns, needs: &matrix.needs, menus: &[] });
        Self {
            shape,
            needs: matrix.needs.clone(),
            patches: BTreeMap::new(),
            around: matrix.rows.map(|_| Vec::new()),
            settled: Default::default(),
            bound: prices.of.iter().sum(),
            prices,
            target,
            trails: Trails::new(),
            states: 0,
            tree: None,
            touched: Vec::new(),
        }
    }

    /// No cover is cheaper, unless states were dropped by [`Self::keep_best`].
    pub fn bound(&self) -> u64 {
        whole(self.bound).min(self.target + 1)
    }

    pub fn is_refuted(&self) -> bool {
        self.bound() > self.target
    }

    /// How far above its table's least a state's net cost may be.
    fn slack(&self) -> f64 {
        self.target as f64 - self.bound
    }

    fn band(&self, above_least: f64) -> usize {
        ((BANDS_PER_COST * above_least / self.prices.mean_cost) as usize).min(BANDS - 1)
    }

    /// At most how many ways to take a state of each of a row's patches stay within the target.
    pub fn choices_around(&self, row: Row) -> f64 {
        let last = self.band(self.slack());
        let joined = |one: [f32; BANDS], other: [f32; BANDS]| {
            let mut both = [0.0; BANDS];
            for (mine, count) in one.iter().enumerate().take(last + 1).filter(|it| *it.1 > 0.0) {
                for (theirs, others) in other.iter().enumerate() {
                    both[(mine + theirs).min(BANDS - 1)] += count * others;
                }
            }
            both
        };
        let bands = self.around[row].iter().map(|name| self.patches[name].bands).reduce(joined);
        bands.map_or(1.0, |bands| bands[..=last].iter().sum::<f32>().into())
    }

    /// The cheapest cover, once no row is open.
    pub fn cover(&self) -> Option<Vec<Column>> {
        let done = !self.is_refuted() && self.needs.iter().all(|&need| need == 0);
        done.then(|| self.trails.columns(self.settled.1))
    }

    pub fn target(&self) -> u64 {
        self.target
    }

    pub fn lower_target(&mut self, target: u64) {
        self.target = self.target.min(target);
    }

    /// Covers a row in one table, made of all that follow the row. With `beam`, that table keeps
    /// only so many states.
    pub fn eliminate(&mut self, row: Row, beam: Option<usize>, effort: &mut Effort) {
        let (shape, slack) = (self.shape, self.slack());
        let open_rows = |&column: &Column| {
            let rows = shape.columns[column].iter().copied().filter(|&it| self.needs[it] > 0);
            let net = shape.matrix.costs[column] as f64 - self.prices.total(&shape.columns[column]);
            (net <= slack).then(|| (column, Vec::from_iter(rows)))
        };
        let columns = Vec::from_iter(shape.matrix.rows[row].iter().filter_map(open_rows));
        effort.spend(5000 + 40 * columns.iter().map(|(_, rows)| rows.len()).sum::<usize>());
        let mut tables =
            Vec::from_iter(self.around[row].clone().into_iter().map(|it| self.take(it)));
        tables.sort_by_key(|(table, _)| table.states.len());
        let (mut table, least_net) = tables.pop().unwrap_or((Table::start(), 0.0));
        let (prices, trails) = (&self.prices, &mut self.trails);
        let mut step = Step { shape, prices, trails, effort, most_net: least_net + slack };
        for (other, least_net) in tables {
            step.most_net += least_net;
            table.join(other, beam.unwrap_or(usize::MAX), &mut step);
            table.thin(shape, step.effort);
        }
        table.cover(row, &columns, &mut step);
        let covered = table.settle();
        self.put(row, table);
        self.close(covered);
        self.change(row, |table| {
            if table.is_due_for_thinning() {
                table.thin(shape, effort);
            }
            table.keep_best(beam.unwrap_or(usize::MAX));
            effort.spend(20 * table.states.len());
        });
        if self.trails.is_cluttered() {
            let states = self.patches.values_mut().flat_map(|it| &mut it.table.states);
            self.trails.tidy(states.map(|it| &mut it.trail).chain([&mut self.settled.1]).collect());
        }
    }

    /// Takes a table out of the problem, and returns it with its least net cost.
    fn take(&mut self, name: Row) -> (Table, f64) {
        let Patch { table, least_net, .. } = self.patches.remove(&name).expect("it is listed");
        table.rows().for_each(|row| self.around[row].retain(|&it| it != name));
        self.touched.extend(table.rows());
        (self.bound, self.states) = (self.bound - least_net, self.states - table.states.len());
        (table, least_net)
    }

    fn put(&mut self, name: Row, table: Table) {
        let (scope, least_net) = (table.scope(), table.least_net());
        self.bound += least_net;
        if !scope.is_empty() {
            table.rows().for_each(|row| self.around[row].push(name));
            self.touched.extend(table.rows());
            self.states += table.states.len();
            let mut bands = [0.0; BANDS];
            table.states.iter().for_each(|it| bands[self.band(it.net - least_net)] += 1.0);
            self.patches.insert(name, Patch { table, scope, least_net, bands });
        } else if let Some(best) = table.states.iter().min_by_key(|state| state.cost) {
            let (cost, trail) = self.settled;
            self.settled = (cost + best.cost, self.trails.join(trail, best.trail));
        }
    }

    /// Changes a table if it is still there, and closes the rows that all its states then cover.
    fn change(&mut self, name: Row, change: impl FnOnce(&mut Table)) {
        if self.patches.contains_key(&name) {
            let (mut table, _) = self.take(name);
            change(&mut table);
            let covered = table.settle();
            self.put(name, table);
            self.close(covered);
        }
    }

    fn close(&mut self, mut rows: Vec<Row>) {
        rows.sort_unstable();
        let mut names = Vec::from_iter(rows.iter().flat_map(|&row| &self.around[row]).copied());
        names.sort_unstable();
        names.dedup();
        for name in names {
            let (mut table, _) = self.take(name);
            table.forget(&rows, &self.prices);
            self.put(name, table);
        }
        for row in rows {
            self.bound -= std::mem::take(&mut self.prices.of[row]);
            self.needs[row] = 0;
        }
    }

    fn change_all(&mut self, mut change: impl FnMut(&mut Table)) {
        for name in Vec::from_iter(self.patches.keys().copied()) {
            self.change(name, &mut change);
        }
    }

    pub fn thin_all(&mut self, effort: &mut Effort) {
        let shape = self.shape;
        self.change_all(|table| {
            if !table.is_fresh() {
                table.thin(shape, effort);
            }
        });
    }

    /// Drops all but the best states of each table. What follows from the rest is no proof.
    pub fn keep_best(&mut self, count: usize) {
        self.change_all(|table| table.keep_best(count));
    }

    /// Seeks better prices, and drops the states that no cover within the target can have.
    pub fn reprice(&mut self, effort: &mut Effort) {
        let Shape { matrix, columns, .. } = self.shape;
        let mut listed = vec![BTreeMap::new(); self.patches.len()];
        let (mut best, mut best_bound) = (self.prices.clone(), self.bound);
        // Menus hold only some states, so prices can promise more than they keep. The states that
        // they overlook are then put on the menus.
        for _ in 0..1 + (self.states / STATES_PER_SEARCH).min(MOST_SEARCHES) {
            let tables = self.patches.values_mut().zip(&mut listed);
            let menus = Vec::from_iter(tables.map(|(it, listed)| it.table.menu(listed)));
            let market = Market { matrix, columns, needs: &self.needs, menus: &menus };
            let mut prices = best.clone();
            let promised = prices.improve(&market, PRICING_ROUNDS, u64::MAX, effort);
            prices.make_fair(&market);
            self.use_prices(prices, effort);
            if self.bound > best_bound {
                (best, best_bound) = (self.prices.clone(), self.bound);
            }
            if self.settled.0 as f64 + promised - best_bound < CLOSE_ENOUGH * best.mean_cost {
                break;
            }
        }
        if self.bound < best_bound {
            self.use_prices(best, effort);
        }
        if !self.is_refuted() {
            let slack = self.slack();
            self.change_all(|table| {
                let most_net = table.least_net() + slack;
                table.states.retain(|state| state.net <= most_net);
            });
        }
    }

    fn use_prices(&mut self, prices: Prices, effort: &mut Effort) {
        self.bound = self.settled.0 as f64 + prices.of.iter().sum::<f64>();
        for patch in self.patches.values_mut() {
            patch.table.reprice(&prices, effort);
            patch.least_net = patch.table.least_net();
            self.bound += patch.least_net;
        }
        self.prices = prices;
    }
}
