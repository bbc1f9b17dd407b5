//! Row-weighting local search for a small cover.
//!
//! It holds one column fewer than the best cover, and swaps columns in and out. Rows that stay
//! uncovered gain weight until they are worth covering at the cost of others.

use super::holders::Holders;
use super::matrix::Matrix;
use crate::budget::Effort;
use crate::model::ids::{Column, Id, Per, Pole, Row};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// The smallest cover found, as rising poles. It starts from those of `start` that are columns,
/// and stops at `enough` poles, or after `patience` swaps with no gain.
pub(crate) fn small_cover(
    matrix: &Matrix,
    start: &[Pole],
    enough: usize,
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
    let (mut best, mut improved_at, mut newest) = (Vec::new(), 0, None);
    loop {
        while state.uncovered.is_empty() && !state.chosen.is_empty() {
            best.clone_from(&state.chosen);
            improved_at = state.swaps;
            state.remove(state.cheapest(None));
        }
        let settle_up = state.swaps.is_multiple_of(64);
        if settle_up {
            effort.spend(std::mem::take(&mut state.steps));
        }
        let tired = state.swaps - improved_at > patience || settle_up && effort.is_spent();
        if best.len() <= enough.max(1) || tired {
            break;
        }
        state.swaps += 1;
        state.remove(state.cheapest(newest));
        let column = state.best_for(state.uncovered[random.random_range(0..state.uncovered.len())]);
        state.add(column);
        newest = Some(column);
        state.raise_weights();
    }
    best.sort_unstable();
    best.into_iter().map(|column| matrix.poles[column]).collect()
}

struct State<'a> {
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
    uncovered: Vec<Row>,
    place_in_uncovered: Per<Row, u32>,
    swaps: u64,
    steps: usize,
}

impl<'a> State<'a> {
    fn new(matrix: &'a Matrix) -> Self {
        let (row_count, column_count) = (matrix.rows.len(), matrix.poles.len());
        let mut columns = matrix.poles.map(|_| Vec::new());
        for (number, row) in matrix.rows.pairs() {
            row.iter().for_each(|&column| columns[column].push(number));
        }
        Self {
            rows: &matrix.rows,
            weight: Per::filled(1, row_count),
            covering: Per::filled(Holders::default(), row_count),
            worth: columns.iter().map(|rows| rows.len() as i64).collect(),
            columns,
            changed_at: Per::filled(0, column_count),
            welcome: Per::filled(true, column_count),
            chosen: Vec::new(),
            uncovered: matrix.rows.ids().collect(),
            place_in_uncovered: (0..row_count as u32).collect(),
            swaps: 0,
            steps: matrix.nonzeros(),
        }
    }

    /// The chosen column that is missed least, the oldest among equals.
    fn cheapest(&self, spared: Option<Column>) -> Column {
        let key = |&column: &Column| {
            (Some(column) == spared, self.worth[column], self.changed_at[column])
        };
        self.chosen.iter().copied().min_by_key(key).expect("some column is chosen")
    }

    /// The column of an uncovered row that gains most, the oldest among equals.
    fn best_for(&self, row: Row) -> Column {
        let key = |&column: &Column| {
            (!self.welcome[column], -self.worth[column], self.changed_at[column])
        };
        self.rows[row].iter().copied().min_by_key(key).expect("no row is empty")
    }

    fn add(&mut self, column: Column) {
        let worth = self.worth[column];
        for place in 0..self.columns[column].len() {
            let row = self.columns[column][place];
            let others = self.covering[row];
            self.covering[row].add(column);
            if let Some(other) = others.only() {
                self.worth[other] -= self.weight[row];
            } else if others.count() == 0 {
                let gap = self.place_in_uncovered[row];
                self.uncovered.swap_remove(gap as usize);
                if let Some(&moved) = self.uncovered.get(gap as usize) {
                    self.place_in_uncovered[moved] = gap;
                }
                self.change_worth(row, -self.weight[row]);
            }
        }
        self.chosen.push(column);
        self.settle(column, worth);
    }

    fn remove(&mut self, column: Column) {
        let worth = self.worth[column];
        for place in 0..self.columns[column].len() {
            let row = self.columns[column][place];
            self.covering[row].remove(column);
            if let Some(other) = self.covering[row].only() {
                self.worth[other] += self.weight[row];
            } else if self.covering[row].count() == 0 {
                self.place_in_uncovered[row] = self.uncovered.len() as u32;
                self.uncovered.push(row);
                self.change_worth(row, self.weight[row]);
            }
        }
        self.chosen.retain(|&other| other != column);
        self.welcome[column] = false;
        self.settle(column, worth);
    }

    /// Undoing a move is worth just what the move was.
    fn settle(&mut self, column: Column, worth: i64) {
        self.worth[column] = worth;
        self.changed_at[column] = self.swaps;
        self.steps += 2 * (self.columns[column].len() + self.chosen.len()) + 20;
    }

    fn change_worth(&mut self, row: Row, change: i64) {
        for &column in &self.rows[row] {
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
