//! The maximal covering problem: which meters each set of poles has in reach.

use crate::cover::Rows;
use crate::graph::wave::coverage;
use crate::model::bits::{Bits, Dense, transpose};
use crate::model::ids::{Column, Id, Meter, Per, PerPole, Pole, Row};
use crate::model::mesh::Mesh;
use crate::model::reach::redundancy::Redundancy;
use std::collections::HashMap;
use std::ops::Range;

/// If each pole's own search for its reach would take more steps than this in all, hops alone decide.
const MOST_REACH_STEPS: usize = 2_000_000_000;

/// Near sites have near numbers, so a row or a column is a few runs of consecutive ones.
pub(crate) type Runs = Vec<Range<usize>>;

pub(crate) fn members<T: Id>(runs: &Runs) -> impl Iterator<Item = T> + '_ {
    runs.iter().cloned().flatten().map(T::new)
}

fn append(runs: &mut Runs, number: usize) {
    match runs.last_mut() {
        Some(last) if last.end == number => last.end += 1,
        _ => runs.push(number..number + 1),
    }
}

/// A row stands for all meters that have the same poles in reach. It is covered if as many of those
/// are chosen as it needs. No valid plan serves more meters than its poles cover.
#[derive(Default)]
pub(crate) struct PartialCover {
    /// Without the free poles, which are taken as chosen, and without the dominated ones.
    pub poles: Per<Column, Pole>,
    pub costs: Per<Column, u64>,
    pub columns: Per<Column, Runs>,
    pub rows: Per<Row, Runs>,
    pub needs: Per<Row, u32>,
    /// The meters behind each row.
    pub weights: Per<Row, usize>,
    /// The meters that the free poles cover.
    pub free: usize,
}

/// For each pole, at least the meters that it has in reach on an idle network.
pub(super) fn idle_reach(mesh: &Mesh, redundancy: &Redundancy) -> PerPole<Bits<Meter>> {
    let reach = redundancy.reach();
    if reach.goes_by_hops() || mesh.pole_count() * reach.steps_per_search() > MOST_REACH_STEPS {
        coverage(mesh, reach.max_hops())
    } else {
        reach.meters_of_each_pole()
    }
}

impl PartialCover {
    /// `need` gives the DAPs that a served meter has in reach.
    pub(super) fn new(
        mesh: &Mesh,
        reach: &PerPole<Bits<Meter>>,
        need: impl Fn(Meter) -> u32,
    ) -> Self {
        let paid = Dense::new(mesh.pole_count(), mesh.poles().filter(|&it| mesh.costs[it] > 0));
        let unmet = |(meter, all): (Meter, Bits<Pole>)| {
            let poles = all.within(&paid);
            let need = need(meter).saturating_sub((all.len() - poles.len()) as u32);
            (need > 0).then_some((poles, need))
        };
        let rows: Rows =
            mesh.meters().zip(transpose(reach, mesh.meter_count())).filter_map(unmet).collect();
        let useful = rows.useful_poles(&mesh.costs);
        let (mut cover, mut column) = (Self::default(), mesh.per_pole(Column::ABSENT));
        for pole in mesh.poles().filter(|&pole| useful.contains(pole)) {
            column[pole] = cover.add_column(pole, mesh.costs[pole]);
        }
        let row = |(poles, &need): (&Bits<Pole>, &u32)| {
            (poles.within(&useful).iter().map(|pole| column[pole]).collect(), need, 1)
        };
        cover.free = mesh.meter_count() - rows.len();
        cover.with_rows(rows.sets.iter().zip(&rows.needs).map(row))
    }

    /// The same problem with only these columns, which are in rising order.
    pub(super) fn restricted(&self, kept: &[Column]) -> Self {
        let (mut cover, mut column) = (Self::default(), self.poles.map(|_| None));
        for &old in kept {
            column[old] = Some(cover.add_column(self.poles[old], self.costs[old]));
        }
        let row = |(row, runs): (Row, &Runs)| {
            let columns = members::<Column>(runs).filter_map(|old| column[old]).collect();
            (columns, self.needs[row], self.weights[row])
        };
        cover.free = self.free;
        cover.with_rows(self.rows.pairs().map(row))
    }

    fn add_column(&mut self, pole: Pole, cost: u64) -> Column {
        self.costs.push(cost);
        self.columns.push(Runs::new());
        self.poles.push(pole)
    }

    /// Takes each row's columns, need and weight. Equal rows become one, and hopeless ones go.
    fn with_rows(mut self, rows: impl Iterator<Item = (Vec<Column>, u32, usize)>) -> Self {
        let mut known = HashMap::new();
        for (columns, need, weight) in rows.filter(|row| row.0.len() >= row.1 as usize) {
            let mut runs = Runs::new();
            columns.iter().for_each(|column| append(&mut runs, column.index()));
            let row: Row = *known.entry((runs, need)).or_insert_with_key(|(runs, _)| {
                let row = self.rows.push(runs.clone());
                columns.iter().for_each(|&it| append(&mut self.columns[it], row.index()));
                self.needs.push(need);
                self.weights.push(0)
            });
            self.weights[row] += weight;
        }
        self
    }

    pub fn cost_of(&self, chosen: &[Column]) -> u64 {
        chosen.iter().map(|&column| self.costs[column]).sum()
    }

    /// Whether these columns cover each row.
    pub(super) fn rows_covered(&self, chosen: &[Column]) -> Per<Row, bool> {
        let mut counts = self.rows.map(|_| 0);
        let rows = chosen.iter().flat_map(|&column| members(&self.columns[column]));
        rows.for_each(|row: Row| counts[row] += 1);
        counts.iter().zip(&self.needs).map(|(count, need)| count >= need).collect()
    }

    /// The meters that these columns and the free poles cover.
    pub fn covered_by(&self, chosen: &[Column]) -> usize {
        let rows = self.rows_covered(chosen).into_iter().zip(&self.weights);
        self.free + rows.filter(|row| row.0).map(|row| row.1).sum::<usize>()
    }
}
