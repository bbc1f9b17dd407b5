//! Row-weighting local search for a cheap cover.
//!
//! It holds columns that cost less than the best cover, and swaps columns in and out. Rows that stay
//! uncovered gain weight until they are worth covering at the cost of others.

use super::holders::Holders;
use super::matrix::Matrix;
use crate::budget::Effort;
use crate::model::ids::{Column, Id, Per, Pole, Row};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use std::cmp::Reverse;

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
    let mut state = State::new(matrix);
    for column in start.iter().filter_map(|pole| matrix.poles.binary_search(pole).ok()) {
        state.add(Column::new(column));
    }
    while let Some(&row) = state.uncovered.last() {
        state.add(state.best_for(row));
    }
    let least_cost = matrix.costs.iter().copied().min().unwrap_or(0);
    let (mut best, mut best_cost, mut improved_at, mut newest) = (Vec::new(), 0, 0, None);
    loop {
        while state.uncovered.is_empty() && !state.chosen.is_empty() {
            best.clone_from(&state.chosen);
            (best_cost, improved_at) = (state.cost, state.swaps);
            state.remove(state.least_missed(None));
        }
        let settle_up = state.swaps.is_multiple_of(64);
        if settle_up {
            effort.spend(std::mem::take(&mut state.steps));
        }
        let tired = state.swaps - improved_at > patience || settle_up && effort.is_spent();
        if best_cost <= enough.max(least_cost) || tired {
            break;
        }
        state.swaps += 1;
        if state.cost + least_cost >= best_cost {
            state.remove(state.least_missed(newest));
        }
        let column = state.best_for(state.uncovered[random.random_range(0..state.uncovered.len())]);
        state.add(column);
        newest = Some(column);
        while state.cost >= best_cost {
            state.remove(state.least_missed(newest));
        }
        state.raise_weights();
    }
    best.sort_unstable();
    best.into_iter().map(|column| matrix.poles[column]).collect()
}

struct State<'a> {
    matrix: &'a Matrix,
    per_cost: Per<Column, f64>,
    rows: &'a Per<Row, Vec<Column>>,
    columns: Per<Column, Vec<Row>>,
    weight: Per<Row, i64>,
    /// The chosen columns of each row.
    covering: Per<Row, Holders<Column>>,
    /// The weight that adding a column would cover, or that removing a chosen one would uncover.
    worth: Per<Column, i64>,
    changed_at: Per<Column, u64>,
    /// False for a removed column until one of its rows changes, which keeps it from coming straight back.
    welcome: Per<Column, bool>,
    chosen: Vec<Column>,
    is_chosen: Per<Column, bool>,
    cost: u64,
    uncovered: Vec<Row>,
    place_in_uncovered: Per<Row, u32>,
    swaps: u64,
    steps: usize,
}

impl<'a> State<'a> {
    fn new(matrix: &'a Matrix) -> Self {
        let (row_count, column_count) = (matrix.rows.len(), matrix.poles.len());
        let columns = matrix.columns();
        Self {
            matrix,
            per_cost: matrix.costs.map(|&cost| 1.0 / cost as f64),
            rows: &matrix.rows,
            weight: Per::filled(1, row_count),
            covering: Per::filled(Holders::default(), row_count),
            worth: columns.iter().map(|rows| rows.len() as i64).collect(),
            columns,
            changed_at: Per::filled(0, column_count),
            welcome: Per::filled(true, column_count),
            chosen: Vec::new(),
            is_chosen: Per::filled(false, column_count),
            cost: 0,
            uncovered: matrix.rows.ids().collect(),
            place_in_uncovered: (0..row_count as u32).collect(),
            swaps: 0,
            steps: matrix.nonzeros(),
        }
    }

    /// A column's worth for its cost. It is not negative, so its bits sort as it does.
    fn value(&self, column: Column) -> u64 {
        (self.worth[column] as f64 * self.per_cost[column]).to_bits()
    }

    /// The chosen column that is missed least, the oldest among equals.
    fn least_missed(&self, spared: Option<Column>) -> Column {
        let key = |&it: &Column| (Some(it) == spared, self.value(it), self.changed_at[it]);
        self.chosen.iter().copied().min_by_key(key).expect("some column is chosen")
    }

    /// The column of an uncovered row that gains most, the oldest among equals.
    fn best_for(&self, row: Row) -> Column {
        let key = |&it: &Column| (!self.welcome[it], Reverse(self.value(it)), self.changed_at[it]);
        let unchosen = self.rows[row].iter().copied().filter(|&it| !self.is_chosen[it]);
        unchosen.min_by_key(key).expect("every row can be met")
    }

    fn add(&mut self, column: Column) {
        let worth = self.worth[column];
        for place in 0..self.columns[column].len() {
            let row = self.columns[column][place];
            let (others, need) = (self.covering[row], self.matrix.needs[row]);
            if others.count() == need {
                self.change_chosen(row, -self.weight[row]);
            } else if others.count() + 1 == need {
                let gap = self.place_in_uncovered[row];
                self.uncovered.swap_remove(gap as usize);
                if let Some(&moved) = self.uncovered.get(gap as usize) {
                    self.place_in_uncovered[moved] = gap;
                }
                self.change_unchosen(row, -self.weight[row]);
            }
            self.covering[row].add(column);
        }
        self.chosen.push(column);
        (self.is_chosen[column], self.cost) = (true, self.cost + self.matrix.costs[column]);
        self.settle(column, worth);
    }

    fn remove(&mut self, column: Column) {
        let worth = self.worth[column];
        for place in 0..self.columns[column].len() {
            let row = self.columns[column][place];
            self.covering[row].remove(column);
            let (count, need) = (self.covering[row].count(), self.matrix.needs[row]);
            if count == need {
                self.change_chosen(row, self.weight[row]);
            } else if count + 1 == need {
                self.place_in_uncovered[row] = self.uncovered.len() as u32;
                self.uncovered.push(row);
                self.change_unchosen(row, self.weight[row]);
            }
        }
        self.chosen.retain(|&other| other != column);
        (self.is_chosen[column], self.cost) = (false, self.cost - self.matrix.costs[column]);
        self.welcome[column] = false;
        self.settle(column, worth);
    }

    /// Undoing a move is worth just what the move was.
    fn settle(&mut self, column: Column, worth: i64) {
        self.worth[column] = worth;
        self.changed_at[column] = self.swaps;
        self.steps += 2 * (self.columns[column].len() + self.chosen.len()) + 20;
    }

    fn change_chosen(&mut self, row: Row, change: i64) {
        if let Some(only) = self.covering[row].only() {
            self.worth[only] += change;
            return;
        }
        for &column in self.rows[row].iter().filter(|&&it| self.is_chosen[it]) {
            self.worth[column] += change;
        }
        self.steps += self.rows[row].len() / 2;
    }

    fn change_unchosen(&mut self, row: Row, change: i64) {
        let none_chosen = self.covering[row].count() == 0;
        for &column in self.rows[row].iter().filter(|&&it| none_chosen || !self.is_chosen[it]) {
            self.worth[column] += change;
            self.welcome[column] = true;
        }
        self.steps += self.rows[row].len() + 10;
    }

    fn raise_weights(&mut self) {
        for &row in &self.uncovered {
            self.weight[row] += 1;
            self.rows[row].iter().for_each(|&column| self.worth[column] += 1);
            self.steps += self.rows[row].len();
        }
    }
}
