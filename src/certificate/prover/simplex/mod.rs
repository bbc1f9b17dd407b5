//! A dual simplex method for covering programs. It only suggests multipliers: whatever is made of
//! them is worked out again in integers.
//!
//! Few rows of a cover are tight, so the basis is kept as the dense inverse of the square in which
//! the tight rows meet the basic columns. Variables are the columns, and then each row's surplus.

mod steps;

use super::inequality::Inequality;
use std::rc::Rc;

/// A value this close to a bound is at it.
pub(super) const TOLERANCE: f64 = 1e-7;

type Entries = Vec<(u32, f64)>;

#[derive(Clone, Default)]
struct Matrix {
    costs: Vec<f64>,
    rows: Vec<Entries>,
    needs: Vec<f64>,
    columns: Vec<Entries>,
}

#[derive(Clone, Default)]
pub(super) struct Simplex {
    matrix: Rc<Matrix>,
    /// For each column, the value that it is held to.
    pub fixed: Vec<Option<bool>>,
    basic: Vec<usize>,
    tight: Vec<usize>,
    /// How each basic column changes with the surplus of each tight row.
    inverse: Vec<Vec<f64>>,
    /// These four have an entry for each variable.
    in_basis: Vec<bool>,
    value: Vec<f64>,
    reduced_cost: Vec<f64>,
    /// The weights of steepest-edge pricing.
    weight: Vec<f64>,
}

impl Simplex {
    pub fn new(costs: &[u64]) -> Self {
        // Ties stall the method. Breaking them moves no cover's cost by more than 0.02.
        let most = (0.02 / costs.len() as f64).min(1e-4);
        let nudged = |(&cost, place): (&u64, u32)| {
            cost as f64 + most * (f64::from(place) * 0.618_034).fract()
        };
        let costs = Vec::from_iter(costs.iter().zip(1..).map(nudged));
        let (fixed, columns) = (vec![None; costs.len()], vec![Vec::new(); costs.len()]);
        let matrix = Rc::new(Matrix { costs, columns, ..Matrix::default() });
        let mut simplex = Self { matrix, fixed, ..Self::default() };
        simplex.restart();
        simplex
    }

    fn restart(&mut self) {
        let (columns, variables) = (self.fixed.len(), self.fixed.len() + self.matrix.rows.len());
        (self.basic, self.tight, self.inverse) = Default::default();
        self.in_basis = (0..variables).map(|it| it >= columns).collect();
        (self.value, self.reduced_cost) = (vec![0.0; variables], vec![0.0; variables]);
        self.weight = vec![1.0; variables];
        self.refresh();
    }

    pub fn add_row(&mut self, row: &Inequality) {
        let matrix = Rc::make_mut(&mut self.matrix);
        let entries = Entries::from_iter(row.terms.iter().map(|&(at, it)| (at as u32, it as f64)));
        for &(column, entry) in &entries {
            matrix.columns[column as usize].push((matrix.rows.len() as u32, entry));
        }
        matrix.rows.push(entries);
        matrix.needs.push(row.need as f64);
        self.in_basis.push(true);
        self.value.push(0.0);
        self.reduced_cost.push(0.0);
        let slopes = if self.basic.is_empty() { vec![] } else { self.slopes(self.value.len() - 1) };
        self.weight.push(1.0 + dot(&slopes, &slopes));
    }

    /// Drops the rows from `first` on that are not tight, and says of each row whether it stays.
    pub fn drop_loose_rows(&mut self, first: usize) -> Vec<bool> {
        let (columns, matrix) = (self.fixed.len(), Rc::make_mut(&mut self.matrix));
        let stays = |row: usize| row < first || !self.in_basis[columns + row];
        let stays: Vec<bool> = (0..matrix.rows.len()).map(stays).collect();
        let mut place = vec![0_u32];
        stays.iter().for_each(|&it| place.push(place[place.len() - 1] + u32::from(it)));
        for column in &mut matrix.columns {
            column.retain(|&(row, _)| stays[row as usize]);
            column.iter_mut().for_each(|(row, _)| *row = place[*row as usize]);
        }
        self.tight.iter_mut().for_each(|row| *row = place[*row] as usize);
        keep_last(&mut matrix.rows, &stays);
        keep_last(&mut matrix.needs, &stays);
        keep_last(&mut self.in_basis, &stays);
        for values in [&mut self.value, &mut self.reduced_cost, &mut self.weight] {
            keep_last(values, &stays);
        }
        stays
    }

    pub fn columns(&self) -> &[f64] {
        &self.value[..self.fixed.len()]
    }

    pub fn surpluses(&self) -> &[f64] {
        &self.value[self.fixed.len()..]
    }

    /// The tight rows with their dual values.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        self.tight.iter().map(|&row| (row, self.reduced_cost[self.fixed.len() + row]))
    }

    /// It only rises while the method runs, and is a bound throughout.
    pub fn objective(&self) -> f64 {
        dot(&self.matrix.costs, self.columns())
    }

    /// Works out the reduced costs and values anew, with each column at its cheaper bound.
    fn refresh(&mut self) {
        let (matrix, columns) = (Rc::clone(&self.matrix), self.fixed.len());
        let mut duals = vec![0.0; self.tight.len()];
        for (&column, slopes) in self.basic.iter().zip(&self.inverse) {
            add_times(&mut duals, matrix.costs[column], slopes);
        }
        self.reduced_cost = self.through_rows(&duals);
        add_times(&mut self.reduced_cost, 1.0, &matrix.costs);
        let mut value = vec![0.0; self.value.len()];
        add_times(&mut value[columns..], -1.0, &matrix.needs);
        for column in (0..columns).filter(|&it| !self.in_basis[it]) {
            let cost = self.reduced_cost[column];
            let pays = if cost.abs() < 1e-9 { self.value[column] > 0.5 } else { cost < 0.0 };
            if self.fixed[column].unwrap_or(pays) {
                self.raise(&mut value, column, 1.0);
            }
        }
        let lacking = Vec::from_iter(self.tight.iter().map(|&row| -value[columns + row]));
        add_times(&mut value, 1.0, &self.response(&lacking));
        self.value = value;
    }

    /// How a basic variable changes with the surplus of each tight row.
    fn slopes(&self, variable: usize) -> Vec<f64> {
        let mut slopes = vec![0.0; self.tight.len()];
        let mut entries = vec![0.0; self.fixed.len()];
        match variable.checked_sub(self.fixed.len()) {
            Some(row) => self.matrix.rows[row].iter().for_each(|it| entries[it.0 as usize] = it.1),
            None => entries[variable] = 1.0,
        }
        for (&column, of_column) in self.basic.iter().zip(&self.inverse) {
            add_times(&mut slopes, entries[column], of_column);
        }
        slopes
    }

    /// How a quantity with these slopes changes with each variable outside the basis.
    fn through_rows(&self, slopes: &[f64]) -> Vec<f64> {
        let mut changes = vec![0.0; self.value.len()];
        for (&row, &slope) in self.tight.iter().zip(slopes).filter(|it| it.1.abs() > 1e-13) {
            self.matrix.rows[row].iter().for_each(|it| changes[it.0 as usize] -= slope * it.1);
            changes[self.fixed.len() + row] = slope;
        }
        changes
    }

    /// How the variables change if the basic columns add so much to each tight row.
    fn response(&self, amounts: &[f64]) -> Vec<f64> {
        let mut changes = vec![0.0; self.value.len()];
        let given = Vec::from_iter((0..amounts.len()).filter(|&at| amounts[at] != 0.0));
        for (&column, slopes) in self.basic.iter().zip(&self.inverse) {
            let change = if 8 * given.len() < amounts.len() {
                given.iter().map(|&at| slopes[at] * amounts[at]).sum()
            } else {
                dot(slopes, amounts)
            };
            self.raise(&mut changes, column, change);
        }
        changes
    }

    fn raise(&self, values: &mut [f64], column: usize, amount: f64) {
        if amount.abs() > 1e-13 {
            values[column] += amount;
            let surpluses = &mut values[self.fixed.len()..];
            self.matrix.columns[column]
                .iter()
                .for_each(|it| surpluses[it.0 as usize] += amount * it.1);
        }
    }
}

/// Keeps those of the last items that stay, and all before them.
pub(super) fn keep_last<T>(items: &mut Vec<T>, stays: &[bool]) {
    let mut stays = std::iter::repeat_n(&true, items.len() - stays.len()).chain(stays);
    items.retain(|_| stays.next() == Some(&true));
}

fn add_times(sums: &mut [f64], factor: f64, terms: &[f64]) {
    if factor != 0.0 {
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    }
}

/// Eight sums side by side let the compiler use vector instructions.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}
