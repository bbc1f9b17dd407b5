//! A covering problem with its dominated rows and columns removed.

use crate::graph::bits::{Bits, Dense, transpose};
use crate::model::ids::{Column, Id, Per, Pole, Row};
use crate::solver::{ModelSize, Program};
use good_lp::{Expression, Variable, variable};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// Choose the fewest columns so that each row holds a chosen one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    /// The pole of each column, rising.
    pub poles: Per<Column, Pole>,
    /// The columns of each row.
    pub rows: Per<Row, Vec<Column>>,
    /// Where each row stood before the reduction.
    pub origins: Per<Row, Row>,
}

impl Matrix {
    /// Reduces rows, each a set of poles that is not empty. The least cover keeps its size.
    pub fn reduce(rows: &Per<Row, Bits<Pole>>, pole_count: usize) -> Self {
        let mut origins = Per::from(undominated_rows(rows, pole_count));
        let mut rows: Per<Row, Bits<Pole>> = origins.iter().map(|&row| rows[row].clone()).collect();
        loop {
            let useful = undominated_columns(&rows, pole_count);
            rows.iter_mut().for_each(|row| *row = row.within(&useful));
            let kept = undominated_rows(&rows, pole_count);
            if kept.len() == rows.len() {
                let poles: Per<Column, Pole> =
                    Pole::all(pole_count).filter(|&it| useful.contains(it)).collect();
                let column = |pole| Column::new(poles.partition_point(|&it| it < pole));
                let rows = rows.iter().map(|row| row.iter().map(column).collect()).collect();
                return Self { poles, rows, origins };
            }
            origins = kept.iter().map(|&row| origins[row]).collect();
            rows = kept.iter().map(|&row| std::mem::take(&mut rows[row])).collect();
        }
    }

    pub fn nonzeros(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub fn size(&self) -> ModelSize {
        ModelSize {
            variables: self.poles.len(),
            constraints: self.rows.len(),
            nonzeros: self.nonzeros(),
        }
    }

    /// A count of rows that share no column. Each needs a pole of its own, so no cover is smaller.
    pub fn disjoint_rows(&self) -> usize {
        let mut demand = self.poles.map(|_| 0_usize);
        self.rows.iter().flatten().for_each(|&column| demand[column] += 1);
        let mut rows: Vec<&Vec<Column>> = self.rows.iter().collect();
        rows.sort_by_cached_key(|row| row.iter().map(|&it| demand[it]).sum::<usize>());
        let mut taken = self.poles.map(|_| false);
        rows.retain(|row| {
            let free = !row.iter().any(|&column| taken[column]);
            row.iter().for_each(|&column| taken[column] |= free);
            free
        });
        rows.len()
    }

    /// The blocks that share no column, smallest first.
    pub fn blocks(&self) -> Vec<Self> {
        let mut joined = UnionFind::<u32>::new(self.poles.len());
        for pair in self.rows.iter().flat_map(|row| row.windows(2)) {
            joined.union(pair[0].index() as u32, pair[1].index() as u32);
        }
        let labels = Per::<Column, _>::from(joined.into_labeling());
        let mut blocks: BTreeMap<u32, Self> = BTreeMap::new();
        let mut renumbered = Per::<Column, Column>::default();
        for (&label, &pole) in labels.iter().zip(&self.poles) {
            renumbered.push(blocks.entry(label).or_default().poles.push(pole));
        }
        for (row, &origin) in self.rows.iter().zip(&self.origins) {
            let block = blocks.entry(labels[row[0]]).or_default();
            block.rows.push(row.iter().map(|&column| renumbered[column]).collect());
            block.origins.push(origin);
        }
        let mut blocks: Vec<Self> = blocks.into_values().collect();
        blocks.sort_by_key(Self::nonzeros);
        blocks
    }

    /// Adds the problem to a program, and returns each column's variable. `start` is a known cover
    /// in rising order. The closures name a pole's variable, and a row by its origin.
    pub fn add_to(
        &self,
        program: &mut Program,
        start: Option<&[Pole]>,
        pole_name: impl Fn(Pole) -> String,
        row_name: impl Fn(Row) -> String,
    ) -> Per<Column, Variable> {
        let column = |pole: &Pole| {
            let definition = variable().name(pole_name(*pole));
            program.counted(match start {
                Some(cover) => definition.initial(cover.binary_search(pole).is_ok()),
                None => definition,
            })
        };
        let chosen: Per<Column, Variable> = self.poles.iter().map(column).collect();
        for (row, &origin) in self.rows.iter().zip(&self.origins) {
            let covering: Expression = row.iter().map(|&column| chosen[column]).sum();
            program.require(covering.geq(1).set_name(row_name(origin)));
        }
        chosen
    }
}

/// The rows that hold no other row whole. Covering those covers the rest.
pub(crate) fn undominated_rows(rows: &Per<Row, Bits<Pole>>, pole_count: usize) -> Vec<Row> {
    let columns = transpose(rows, pole_count);
    let mut alive = Dense::new(rows.len(), rows.ids());
    let mut kept = Vec::new();
    for row in by_size(rows) {
        if alive.contains(row) {
            supersets(&rows[row], &columns, &alive).remove_from(&mut alive);
            kept.push(row);
        }
    }
    kept.sort_unstable();
    kept
}

/// The poles, as a dense set, whose rows no other pole covers as well.
fn undominated_columns(rows: &Per<Row, Bits<Pole>>, pole_count: usize) -> Dense<Pole> {
    let columns = transpose(rows, pole_count);
    let mut kept = Dense::new(pole_count, []);
    for pole in by_size(&columns).into_iter().rev() {
        let column = &columns[pole];
        kept.toggle(pole);
        if column.is_empty() || !supersets(column, rows, &kept).is_single() {
            kept.toggle(pole);
        }
    }
    kept
}

fn by_size<Set: Id, T: Id>(sets: &Per<Set, Bits<T>>) -> Vec<Set> {
    let mut order: Vec<Set> = sets.ids().collect();
    order.sort_by_cached_key(|&set| sets[set].len());
    order
}

/// The candidates that hold all of a set, which is one of them. `holders` lists them by element.
fn supersets<Set: Id, T: Id>(
    set: &Bits<T>,
    holders: &Per<T, Bits<Set>>,
    candidates: &Dense<Set>,
) -> Bits<Set> {
    let elements: Vec<T> = set.iter().collect();
    let mut common = holders[elements[0]].within(candidates);
    // Elements far apart have few holders in common, so a spread of them goes first.
    let spread = elements.iter().rev().step_by(elements.len() / 16 + 1);
    for &element in spread.chain(&elements) {
        if common.is_single() {
            break;
        }
        common.intersect(&holders[element]);
    }
    common
}
