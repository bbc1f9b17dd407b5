//! A choice of columns, with what each column would gain or lose in weighted rows.

use super::holders::Holders;
use super::matrix::Matrix;
use super::ranking::Ranking;
use crate::model::ids::{Column, Id, Per, Row};

#[derive(Clone, Copy)]
struct RowState {
    holders: Holders<Column>,
    need: u32,
    weight: u32,
}

pub(super) struct Tally<'a> {
    pub matrix: &'a Matrix,
    columns: &'a Per<Column, Vec<Row>>,
    rows: Per<Row, RowState>,
    /// The chosen columns of each row. It stays empty if every row needs just one.
    holder_lists: Per<Row, Vec<Column>>,
    /// The weight that adding a column would cover, or that removing a chosen one would uncover.
    worth: Per<Column, i64>,
    per_cost: Per<Column, f32>,
    /// The chosen columns by their loss for their cost, the oldest first among equals.
    chosen: Ranking,
    /// When each column last came or went, by a count of all such moves.
    pub moved_at: Per<Column, u32>,
    clock: u32,
    pub cost: u64,
    pub uncovered: Vec<Row>,
    place_in_uncovered: Per<Row, u32>,
    /// Weight that is about to be moved to or from chosen columns, and those that have some.
    pending: Per<Column, i64>,
    touched: Vec<Column>,
    pub steps: usize,
}

impl<'a> Tally<'a> {
    /// No column is chosen.
    pub fn new(
        matrix: &'a Matrix,
        columns: &'a Per<Column, Vec<Row>>,
        weights: &Per<Row, u32>,
    ) -> Self {
        let has_lists = matrix.needs.iter().any(|&need| need > 1);
        let row = |(&need, &weight)| RowState { holders: Holders::default(), need, weight };
        Self {
            matrix,
            columns,
            rows: matrix.needs.iter().zip(weights).map(row).collect(),
            holder_lists: Per::filled(Vec::new(), if has_lists { matrix.rows.len() } else { 0 }),
            worth: columns.map(|rows| rows.iter().map(|&it| i64::from(weights[it])).sum()),
            per_cost: matrix.costs.map(|&cost| 1.0 / cost as f32),
            chosen: Ranking::new(columns.len()),
            moved_at: columns.map(|_| 0),
            clock: 0,
            cost: 0,
            uncovered: matrix.rows.ids().collect(),
            place_in_uncovered: (0..matrix.rows.len() as u32).collect(),
            pending: columns.map(|_| 0),
            touched: Vec::new(),
            steps: matrix.nonzeros() + 5 * columns.len(),
        }
    }

    /// The work done since this was last asked.
    pub fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }

    pub fn weights(&self) -> Per<Row, u32> {
        self.rows.map(|it| it.weight)
    }

    #[inline]
    pub fn is_chosen(&self, column: Column) -> bool {
        self.chosen.contains(column)
    }

    /// A column's worth for its cost.
    #[inline]
    pub fn value(&self, column: Column) -> f32 {
        self.worth[column] as f32 * self.per_cost[column]
    }

    /// The chosen column that is missed least for its cost.
    pub fn least_missed(&self, spared: Column) -> Option<Column> {
        self.chosen.least(spared)
    }

    /// The weight gained by adding a column and removing the best one to go with it. `rate` is what a
    /// unit of cost can be had for anywhere; a neighbour may be cheaper, once the new column shares its rows.
    pub fn swap_gain(&mut self, column: Column, spared: Column, rate: f32) -> f32 {
        self.note_tight_rows(column);
        self.steps += 3 * self.columns[column].len() + 20;
        let (costs, mut bargain) = (&self.matrix.costs, 0.0_f32);
        for other in self.touched.drain(..) {
            let loss = self.worth[other] - std::mem::take(&mut self.pending[other]);
            if other != spared {
                bargain = bargain.max(rate * costs[other] as f32 - loss as f32);
            }
        }
        self.worth[column] as f32 - rate * costs[column] as f32 + bargain
    }

    /// Notes the weight of each of a column's rows for its holders, if it can spare none of them.
    fn note_tight_rows(&mut self, column: Column) {
        let (states, pending) = (&*self.rows, &mut *self.pending);
        let mut note = |holder: Column, weight: u32| {
            if pending[holder.index()] == 0 {
                self.touched.push(holder);
            }
            pending[holder.index()] += i64::from(weight);
        };
        for &row in &self.columns[column] {
            let RowState { holders, need, weight } = states[row.index()];
            if holders.count() == need {
                match holders.only() {
                    Some(only) => note(only, weight),
                    None => self.holder_lists[row].iter().for_each(|&it| note(it, weight)),
                }
            }
        }
    }

    pub fn add(&mut self, column: Column) {
        let worth = self.worth[column];
        self.note_tight_rows(column);
        for &row in &self.columns[column] {
            let RowState { holders, need, weight } = self.rows[row];
            if holders.count() + 1 == need {
                let gap = self.place_in_uncovered[row];
                self.uncovered.swap_remove(gap as usize);
                if let Some(&moved) = self.uncovered.get(gap as usize) {
                    self.place_in_uncovered[moved] = gap;
                }
                self.change_unchosen(row, -i64::from(weight));
            }
            self.rows[row].holders.add(column);
            if let Some(list) = self.holder_lists.get_mut(row) {
                list.push(column);
            }
        }
        self.cost += self.matrix.costs[column];
        self.settle(column, worth, -1);
        self.rank(column);
    }

    pub fn remove(&mut self, column: Column) {
        let worth = self.worth[column];
        self.chosen.remove(column);
        for &row in &self.columns[column] {
            self.rows[row].holders.remove(column);
            if let Some(list) = self.holder_lists.get_mut(row) {
                list.retain(|&it| it != column);
            }
            let RowState { holders, need, weight } = self.rows[row];
            if holders.count() + 1 == need {
                self.place_in_uncovered[row] = self.uncovered.len() as u32;
                self.uncovered.push(row);
                self.change_unchosen(row, i64::from(weight));
            }
        }
        self.note_tight_rows(column);
        self.cost -= self.matrix.costs[column];
        self.settle(column, worth, 1);
    }

    /// Undoing a move is worth just what the move was. Its neighbours' losses change with this sign.
    fn settle(&mut self, column: Column, worth: i64, sign: i64) {
        self.clock = self.clock.wrapping_add(1);
        (self.worth[column], self.moved_at[column]) = (worth, self.clock);
        self.steps += 5 * self.columns[column].len() + 25 * self.touched.len() + 50;
        while let Some(other) = self.touched.pop() {
            self.worth[other] += sign * std::mem::take(&mut self.pending[other]);
            self.rank(other);
        }
    }

    /// A value is not negative, so its bits sort as it does.
    fn rank(&mut self, column: Column) {
        let key = u64::from(self.value(column).to_bits()) << 32 | u64::from(self.moved_at[column]);
        self.chosen.set(column, key);
    }

    #[inline]
    fn change_unchosen(&mut self, row: Row, change: i64) {
        let (members, worth) = (&self.matrix.rows[row], &mut *self.worth);
        members.iter().for_each(|column| worth[column.index()] += change);
        for &holder in self.holder_lists.get(row).into_iter().flatten() {
            worth[holder.index()] -= change;
        }
        self.steps += members.len() / 2 + 20;
    }

    /// Makes each uncovered row weigh one more.
    pub fn raise_weights(&mut self) {
        for place in 0..self.uncovered.len() {
            let row = self.uncovered[place];
            self.rows[row].weight += 1;
            self.change_unchosen(row, 1);
            for place in 0..self.holder_lists.get(row).map_or(0, Vec::len) {
                let holder = self.holder_lists[row][place];
                self.worth[holder] += 1;
                self.rank(holder);
            }
        }
    }
}
