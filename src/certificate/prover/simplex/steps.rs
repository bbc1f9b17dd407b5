//! The steps of the method: which variables leave and enter the basis, and what that changes.

use super::{Simplex, TOLERANCE, add_times, dot};
use crate::budget::Deadline;

const LEAST_PIVOT: f64 = 1e-7;
/// The inverse takes 200 MB at this size, and the method stops.
const MOST_TIGHT_ROWS: usize = 5000;

impl Simplex {
    /// Runs until the optimum, an objective above `enough`, or a limit. The columns that are not
    /// fixed to 0 must cover the rows.
    pub fn solve(&mut self, enough: f64, most_steps: usize, deadline: &Deadline) {
        self.refresh();
        for _ in 0..most_steps {
            let Some((leaving, shortfall)) = self.worst_variable() else { return };
            let is_full = self.tight.len() >= MOST_TIGHT_ROWS;
            if self.objective() > enough || is_full || deadline.has_passed() {
                return;
            }
            if self.pivot(leaving, shortfall).is_none() {
                self.restart();
            }
        }
    }

    /// The basic variable that is farthest out of its bounds, and how far it has to rise.
    fn worst_variable(&self) -> Option<(usize, f64)> {
        let of_column = |&column: &usize| {
            let value = self.value[column];
            (column, self.fixed[column].map_or(value.clamp(0.0, 1.0), f64::from) - value)
        };
        let rows = (self.fixed.len()..).zip(self.surpluses());
        let rows =
            rows.filter(|&(at, &it)| it < 0.0 && self.in_basis[at]).map(|(at, it)| (at, -it));
        let score =
            |&(variable, shortfall): &(usize, f64)| shortfall.powi(2) / self.weight[variable];
        let outside = self.basic.iter().map(of_column).chain(rows);
        outside.filter(|it| it.1.abs() > TOLERANCE).max_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// Harris's ratio test: the largest pivot among those that are all but the cheapest.
    fn entering(&self, pivots: &[f64], rises: bool) -> Option<usize> {
        let free =
            (0..self.fixed.len()).filter(|&it| !self.in_basis[it] && self.fixed[it].is_none());
        let candidate = |variable: usize| {
            let way = if self.value[variable] > 0.5 { -1.0 } else { 1.0 };
            let pivot = pivots[variable] * if rises { way } else { -way };
            (pivot > LEAST_PIVOT)
                .then(|| (variable, pivot, (way * self.reduced_cost[variable]).max(0.0)))
        };
        let surpluses = self.tight.iter().map(|row| self.fixed.len() + row);
        let candidates = Vec::from_iter(free.chain(surpluses).filter_map(candidate));
        let limit =
            candidates.iter().map(|&(_, pivot, cost)| (cost + 1e-10) / pivot).reduce(f64::min)?;
        let cheap = candidates.into_iter().filter(|&(_, pivot, cost)| cost / pivot <= limit);
        cheap.max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    }

    /// `None` if rounding errors have spoilt the inverse.
    fn pivot(&mut self, leaving: usize, shortfall: f64) -> Option<()> {
        let (columns, slopes) = (self.fixed.len(), self.slopes(leaving));
        let mut pivots = self.through_rows(&slopes);
        if let Some(row) = leaving.checked_sub(columns) {
            self.matrix.rows[row].iter().for_each(|it| pivots[it.0 as usize] += it.1);
        }
        let entering = self.entering(&pivots, shortfall > 0.0)?;
        let mut own = vec![0.0; self.value.len()];
        match entering.checked_sub(columns) {
            Some(_) => own[entering] = -1.0,
            None => self.raise(&mut own, entering, 1.0),
        }
        let mut changes =
            self.response(&Vec::from_iter(self.tight.iter().map(|row| -own[columns + row])));
        if entering < columns {
            add_times(&mut changes, 1.0, &own);
        }
        let pivot = changes[leaving];
        if (pivot - pivots[entering]).abs() > 1e-6 * pivot.abs() {
            return None;
        }
        add_times(&mut self.value, shortfall / pivot, &changes);
        let price = self.reduced_cost[entering] / pivot;
        add_times(&mut self.reduced_cost, -price, &pivots);
        self.reduced_cost[leaving] = price;

        let weight = dot(&slopes, &slopes) + f64::from(leaving >= columns);
        let overlaps = self.response(&slopes);
        for ((known, change), overlap) in self.weight.iter_mut().zip(&changes).zip(overlaps) {
            let ratio = change / pivot;
            *known = (*known + ratio * (ratio * weight - 2.0 * overlap)).max(1e-4);
        }
        self.weight[entering] = weight / (pivot * pivot);
        self.exchange(leaving, entering, &slopes, &changes)
    }

    fn exchange(
        &mut self,
        leaving: usize,
        entering: usize,
        slopes: &[f64],
        changes: &[f64],
    ) -> Option<()> {
        let (columns, pivot) = (self.fixed.len(), changes[leaving]);
        (self.in_basis[leaving], self.in_basis[entering]) = (false, true);
        if entering < columns {
            self.basic.push(entering);
            self.inverse.push(vec![0.0; slopes.len()]);
        }
        for (&column, own) in self.basic.iter().zip(&mut self.inverse) {
            add_times(own, -changes[column] / pivot, slopes);
            own.extend((leaving >= columns).then_some(changes[column] / pivot));
        }
        if leaving >= columns {
            self.tight.push(leaving - columns);
        } else {
            let place = self.basic.iter().position(|&it| it == leaving)?;
            self.basic.swap_remove(place);
            self.inverse.swap_remove(place);
        }
        if entering >= columns {
            let place = self.tight.iter().position(|&row| columns + row == entering)?;
            self.tight.swap_remove(place);
            self.inverse.iter_mut().for_each(|own| _ = own.swap_remove(place));
        }
        Some(())
    }
}
