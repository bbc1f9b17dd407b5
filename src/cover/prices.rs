//! A bound on a cover from prices on its rows, which needs no solver.
//!
//! Give each row any price of at least 0. No cover is cheaper than the rows' needs at those prices,
//! less what each column's rows are priced above its cost. Gradient steps on a smoothed form of
//! that bound find good prices.

use super::grid::Grid;
use super::matrix::Matrix;
use crate::budget::Effort;
use crate::model::ids::{Column, Per, Row};

/// Rounds from the first guess at the prices.
const FIRST_ROUNDS: usize = 1000;
/// The first step, as a share of the geometric mean of a row's first price and its cheapest cost.
const STEP: f64 = 0.045;
/// How sharply a column is taken as its rows' prices pass its cost, and how fast that is remembered.
const SHARPNESS: f64 = 10.0;
const MEMORY: f64 = 0.1;
/// Offers within about this share of a mean cost of a menu's best are taken along with it.
const BLUR: f64 = 0.02;

/// Offers of which exactly one is taken. Each is told by how it differs from a usual one.
pub(super) struct Menu {
    pub usual: Vec<Row>,
    pub offers: Vec<Offer>,
}

pub(super) struct Offer {
    pub cost: f64,
    pub more: Vec<Row>,
    pub less: Vec<Row>,
}

#[derive(Clone)]
pub(super) struct Prices {
    /// Each is on the grid.
    pub of: Per<Row, f64>,
    grid: Grid,
    steps: Per<Row, f64>,
    /// How much of each column the relaxation has lately taken.
    taken: Per<Column, f64>,
    pub mean_cost: f64,
}

/// What prices are sought for.
pub(super) struct Market<'a> {
    pub matrix: &'a Matrix,
    pub columns: &'a Per<Column, Vec<Row>>,
    /// A row that needs nothing has no price.
    pub needs: &'a Per<Row, u32>,
    pub menus: &'a [Menu],
}

/// The least whole cost that a bound allows. Prices on their [`Grid`] give exact bounds.
pub(super) fn whole(bound: f64) -> u64 {
    bound.ceil() as u64
}

impl Prices {
    /// Prices for a whole matrix, and their bound.
    pub fn find(
        matrix: &Matrix,
        columns: &Per<Column, Vec<Row>>,
        enough: u64,
        effort: &mut Effort,
    ) -> (Self, u64) {
        let least = |row: &[Column], of: &dyn Fn(Column) -> f64| {
            row.iter().map(|&column| of(column)).fold(f64::MAX, f64::min)
        };
        let cost = |column: Column| matrix.costs[column] as f64;
        let of = matrix.rows.map(|row| least(row, &|it| cost(it) / columns[it].len() as f64));
        let step = |(row, price): (&Vec<Column>, &f64)| STEP * (price * least(row, &cost)).sqrt();
        let grid = Grid::of(matrix);
        let mut prices = Self {
            steps: matrix.rows.iter().zip(&of).map(step).collect(),
            of: of.map(|&price| grid.below(price)),
            grid,
            taken: columns.map(|_| 0.0),
            mean_cost: matrix.costs.iter().sum::<u64>() as f64 / columns.len().max(1) as f64,
        };
        let market = Market { matrix, columns, needs: &matrix.needs, menus: &[] };
        let bound = prices.improve(&market, FIRST_ROUNDS, enough, effort);
        (prices, whole(bound))
    }

    /// Keeps the best prices that so many rounds come across, and returns their bound.
    pub fn improve(
        &mut self,
        market: &Market,
        rounds: usize,
        enough: u64,
        effort: &mut Effort,
    ) -> f64 {
        let (mut best, mut best_prices) = (0.0, self.of.clone());
        // The unmet need of each row, with running means of it and of its square.
        let mut unmet = self.of.map(|_| 0.0);
        let (mut drift, mut unrest) = (unmet.clone(), unmet.map(|_| 1.0));
        for round in 0..rounds {
            let heat = 1.0 - round as f64 / rounds as f64;
            unmet.iter_mut().zip(market.needs).for_each(|(it, &need)| *it = need.into());
            let mut bound: f64 = self.of.iter().zip(&unmet).map(|(price, need)| price * need).sum();
            bound += self.take_columns(market, &mut unmet, effort);
            let blur = BLUR * self.mean_cost * (0.1 + 0.9 * heat);
            for menu in market.menus {
                bound += menu.take(&self.of, blur, &mut unmet, effort);
            }
            if bound > best {
                best = bound;
                best_prices.clone_from(&self.of);
            }
            if whole(best) >= enough || effort.is_spent() {
                break;
            }
            for row in unmet.ids().filter(|&row| market.needs[row] > 0) {
                drift[row] = 0.8 * drift[row] + 0.2 * unmet[row];
                unrest[row] = 0.95 * unrest[row] + 0.05 * unmet[row] * unmet[row];
                let pull = (0.05 + heat) * drift[row] / (unrest[row].sqrt() + 0.1);
                self.of[row] = self.grid.below(self.of[row] + self.steps[row] * pull);
            }
            effort.spend(6 * (unmet.len() + market.columns.len()));
        }
        self.of = best_prices;
        best
    }

    /// Takes the columns whose rows are priced near their cost or above, and returns what they save.
    fn take_columns(
        &mut self,
        market: &Market,
        unmet: &mut Per<Row, f64>,
        effort: &mut Effort,
    ) -> f64 {
        let mut net = market.matrix.costs.map(|&cost| cost as f64);
        for (row, &price) in market.matrix.rows.iter().zip(&self.of).filter(|(_, it)| **it > 0.0) {
            row.iter().for_each(|&column| net[column] -= price);
            effort.spend(row.len() / 2);
        }
        for (column, taken) in net.ids().zip(self.taken.iter_mut()) {
            let share = (*taken - SHARPNESS * net[column] / self.mean_cost).clamp(0.0, 1.0);
            // The small number keeps a fading share from turning denormal, which is slow.
            *taken += MEMORY * (share - *taken) + 1e-30;
            if share > 1e-9 {
                market.columns[column].iter().for_each(|&row| unmet[row] -= share);
                effort.spend(market.columns[column].len() / 2);
            }
        }
        net.iter().map(|net| net.min(0.0)).sum()
    }

    pub fn total(&self, rows: &[Row]) -> f64 {
        total(&self.of, rows)
    }

    /// Lowers the prices until no column's rows are priced above its cost.
    pub fn make_fair(&mut self, market: &Market) {
        for (rows, &cost) in market.columns.iter().zip(&market.matrix.costs) {
            let excess = self.total(rows) / cost as f64;
            if excess > 1.0 {
                // The divisions err by less than a grain in all, and the new total is on the grid.
                rows.iter().for_each(|&row| self.of[row] = self.grid.below(self.of[row] / excess));
            }
        }
    }
}

fn total(prices: &Per<Row, f64>, rows: &[Row]) -> f64 {
    rows.iter().map(|&row| prices[row]).sum()
}

impl Menu {
    /// Takes a blend of the best offers, and returns the least cost less the prices of the rows.
    fn take(
        &self,
        prices: &Per<Row, f64>,
        blur: f64,
        unmet: &mut Per<Row, f64>,
        effort: &mut Effort,
    ) -> f64 {
        let net = |it: &Offer| it.cost - total(prices, &it.more) + total(prices, &it.less);
        let mut shares = Vec::from_iter(self.offers.iter().map(net));
        let least = shares.iter().copied().fold(f64::MAX, f64::min);
        for share in &mut shares {
            // Close to exp(-x), and the same on every machine.
            *share = (1.0 - (*share - least) / blur / 8.0).max(0.0).powi(8);
        }
        let all: f64 = shares.iter().sum();
        self.usual.iter().for_each(|&row| unmet[row] -= 1.0);
        for (offer, share) in self.offers.iter().zip(shares) {
            effort.spend(5 + offer.more.len() + offer.less.len());
            if share > 0.0 {
                offer.more.iter().for_each(|&row| unmet[row] -= share / all);
                offer.less.iter().for_each(|&row| unmet[row] += share / all);
            }
        }
        least - total(prices, &self.usual)
    }
}
