//! Row-weighting local search for a small cover.
//!
//! It holds one column fewer than the best cover, and swaps columns in and out. Rows that stay
//! uncovered gain weight until they are worth covering at the cost of others.

use super::matrix::Matrix;
use crate::budget::Effort;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// The smallest cover found, as rising poles. It starts from those of `start` that are columns,
/// and stops at `enough` poles, or after `patience` swaps with no gain.
pub(crate) fn small_cover(
    matrix: &Matrix,
    start: &[u32],
    enough: usize,
    patience: u64,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Vec<u32> {
    let mut state = State::new(matrix);
    for column in start.iter().filter_map(|pole| matrix.poles.binary_search(pole).ok()) {
        state.add(column as u32);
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
    best.into_iter().map(|column| matrix.poles[column as usize]).collect()
}

struct State<'a> {
    rows: &'a [Vec<u32>],
    columns: Vec<Vec<u32>>,
    weight: Vec<i64>,
    /// For each row, how many chosen columns it holds, and their exclusive or: the column itself
    /// where there is only one.
    covering: Vec<(u32, u32)>,
    /// The weight that adding a column would cover, or that removing a chosen one would uncover.
    worth: Vec<i64>,
    changed_at: Vec<u64>,
    /// False for a removed column until one of its rows changes, which keeps it from coming straight back.
    welcome: Vec<bool>,
    chosen: Vec<u32>,
    uncovered: Vec<u32>,
    place_in_uncovered: Vec<u32>,
    swaps: u64,
    steps: usize,
}

impl<'a> State<'a> {
    fn new(matrix: &'a Matrix) -> Self {
        let (row_count, column_count) = (matrix.rows.len(), matrix.poles.len());
        let mut columns = vec![Vec::new(); column_count];
        for (row, number) in matrix.rows.iter().zip(0..) {
            row.iter().for_each(|&column| columns[column as usize].push(number));
        }
        Self {
            rows: &matrix.rows,
            weight: vec![1; row_count],
            covering: vec![(0, 0); row_count],
            worth: columns.iter().map(|rows| rows.len() as i64).collect(),
            columns,
            changed_at: vec![0; column_count],
            welcome: vec![true; column_count],
            chosen: Vec::new(),
            uncovered: (0..row_count as u32).collect(),
            place_in_uncovered: (0..row_count as u32).collect(),
            swaps: 0,
            steps: matrix.nonzeros(),
        }
    }

    /// The chosen column that is missed least, the oldest among equals.
    fn cheapest(&self, spared: Option<u32>) -> u32 {
        let key = |&column: &u32| {
            (Some(column) == spared, self.worth[column as usize], self.changed_at[column as usize])
        };
        self.chosen.iter().copied().min_by_key(key).expect("some column is chosen")
    }

    /// The column of an uncovered row that gains most, the oldest among equals.
    fn best_for(&self, row: u32) -> u32 {
        let key = |&column: &u32| {
            let at = column as usize;
            (!self.welcome[at], -self.worth[at], self.changed_at[at])
        };
        self.rows[row as usize].iter().copied().min_by_key(key).expect("no row is empty")
    }

    fn add(&mut self, column: u32) {
        let worth = self.worth[column as usize];
        for place in 0..self.columns[column as usize].len() {
            let row = self.columns[column as usize][place] as usize;
            let (count, others) = self.covering[row];
            self.covering[row] = (count + 1, others ^ column);
            if count == 1 {
                self.worth[others as usize] -= self.weight[row];
            } else if count == 0 {
                let gap = self.place_in_uncovered[row];
                self.uncovered.swap_remove(gap as usize);
                if let Some(&moved) = self.uncovered.get(gap as usize) {
                    self.place_in_uncovered[moved as usize] = gap;
                }
                self.change_worth(row, -self.weight[row]);
            }
        }
        self.chosen.push(column);
        self.settle(column, worth);
    }

    fn remove(&mut self, column: u32) {
        let worth = self.worth[column as usize];
        for place in 0..self.columns[column as usize].len() {
            let row = self.columns[column as usize][place] as usize;
            let (count, others) = (self.covering[row].0 - 1, self.covering[row].1 ^ column);
            self.covering[row] = (count, others);
            if count == 1 {
                self.worth[others as usize] += self.weight[row];
            } else if count == 0 {
                self.place_in_uncovered[row] = self.uncovered.len() as u32;
                self.uncovered.push(row as u32);
                self.change_worth(row, self.weight[row]);
            }
        }
        self.chosen.retain(|&other| other != column);
        self.welcome[column as usize] = false;
        self.settle(column, worth);
    }

    /// Undoing a move is worth just what the move was.
    fn settle(&mut self, column: u32, worth: i64) {
        self.worth[column as usize] = worth;
        self.changed_at[column as usize] = self.swaps;
        self.steps += 2 * (self.columns[column as usize].len() + self.chosen.len()) + 20;
    }

    fn change_worth(&mut self, row: usize, change: i64) {
        for &column in &self.rows[row] {
            self.worth[column as usize] += change;
            self.welcome[column as usize] = true;
        }
        self.steps += self.rows[row].len() + 10;
    }

    fn raise_weights(&mut self) {
        for &row in &self.uncovered {
            self.weight[row as usize] += 1;
            self.rows[row as usize].iter().for_each(|&column| self.worth[column as usize] += 1);
            self.steps += self.rows[row as usize].len();
        }
    }
}
