//! The rows of a covering problem, and the rules by which rows and columns dominate others.

use crate::model::bits::{Bits, Dense, transpose};
use crate::model::ids::{Id, Per, PerPole, Pole, Row};

/// Sets of poles, each with the number of them that must be chosen.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub sets: Per<Row, Bits<Pole>>,
    pub needs: Per<Row, u32>,
}

impl FromIterator<(Bits<Pole>, u32)> for Rows {
    fn from_iter<All: IntoIterator<Item = (Bits<Pole>, u32)>>(rows: All) -> Self {
        let (sets, needs) = rows.into_iter().unzip();
        Self { sets, needs }
    }
}

impl Rows {
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    pub fn push(&mut self, poles: Bits<Pole>, need: u32) {
        self.sets.push(poles);
        self.needs.push(need);
    }

    /// Keeps these rows, which are in rising order.
    pub fn keep(&mut self, rows: &[Row]) {
        *self =
            rows.iter().map(|&it| (std::mem::take(&mut self.sets[it]), self.needs[it])).collect();
    }

    /// The rows that hold no other row whole that needs as many. Covering those covers the rest.
    pub fn undominated(&self, pole_count: usize) -> Vec<Row> {
        let columns = transpose(&self.sets, pole_count);
        let mut alive = Dense::new(self.len(), self.sets.ids());
        let (mut kept, most) = (Vec::new(), self.needs.iter().copied().max().unwrap_or(0));
        for row in by_size(&self.sets) {
            if alive.contains(row) {
                let mut dominated: Bits<Row> =
                    supersets(row, &self.sets, &columns, &alive).collect();
                if self.needs[row] < most {
                    dominated =
                        dominated.iter().filter(|&it| self.needs[it] <= self.needs[row]).collect();
                }
                dominated.remove_from(&mut alive);
                kept.push(row);
            }
        }
        kept.sort_unstable();
        kept
    }

    /// The poles that some least cover may need. A pole is not needed if enough others, none of them
    /// dearer, cover all its rows: as many as the neediest of those rows asks for.
    pub fn useful_poles(&self, costs: &PerPole<u64>) -> Dense<Pole> {
        let columns = transpose(&self.sets, costs.len());
        let (mut kept, mut order) = (Dense::new(costs.len(), []), by_size(&columns));
        order.reverse();
        order.sort_by_key(|&pole| costs[pole]);
        let any_needs_more = self.needs.iter().any(|&need| need > 1);
        for pole in order.into_iter().filter(|&pole| !columns[pole].is_empty()) {
            let needs =
                columns[pole].iter().take_while(|_| any_needs_more).map(|row| self.needs[row]);
            let enough = needs.max().unwrap_or(1) as usize;
            kept.toggle(pole);
            if supersets(pole, &columns, &self.sets, &kept).nth(enough).is_some() {
                kept.toggle(pole);
            }
        }
        kept
    }
}

pub(super) fn by_size<Set: Id, T: Id>(sets: &Per<Set, Bits<T>>) -> Vec<Set> {
    let mut order: Vec<Set> = sets.ids().collect();
    order.sort_by_cached_key(|&set| sets[set].len());
    order
}

/// The candidates that hold all of a set, which is one of them. `holders` lists them by element.
fn supersets<Set: Id, T: Id>(
    set: Set,
    sets: &Per<Set, Bits<T>>,
    holders: &Per<T, Bits<Set>>,
    candidates: &Dense<Set>,
) -> impl Iterator<Item = Set> {
    // Elements far apart have few holders in common, so a spread of them leaves little to test.
    let mut spread = sets[set].spread(16).map(|element| &holders[element]);
    let mut likely = spread.next().expect("no set is empty").within(candidates);
    while let Some(others) = spread.next().filter(|_| likely.has_more_than(2)) {
        likely.intersect(others);
    }
    Vec::from_iter(likely.iter()).into_iter().filter(move |&it| sets[set].is_within(&sets[it]))
}
