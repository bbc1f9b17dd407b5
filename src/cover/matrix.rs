//! A covering problem with its dominated rows and columns removed.

use crate::graph::bits::{Bits, contains, dense, toggle, transpose};
use crate::solver::{ModelSize, Program};
use good_lp::{Expression, Variable, variable};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// Choose the fewest columns so that each row holds a chosen one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    /// The pole of each column, rising.
    pub poles: Vec<u32>,
    /// The columns of each row.
    pub rows: Vec<Vec<u32>>,
    /// Where each row stood before the reduction.
    pub origins: Vec<u32>,
}

impl Matrix {
    /// Reduces rows, each a set of poles that is not empty. The least cover keeps its size.
    pub fn reduce(rows: &[Bits], pole_count: usize) -> Self {
        let mut origins = undominated_rows(rows, pole_count);
        let mut rows: Vec<Bits> = origins.iter().map(|&row| rows[row as usize].clone()).collect();
        loop {
            let useful = undominated_columns(&rows, pole_count);
            rows.iter_mut().for_each(|row| *row = row.within(&useful));
            let kept = undominated_rows(&rows, pole_count);
            if kept.len() == rows.len() {
                let poles: Vec<u32> =
                    (0..pole_count as u32).filter(|&it| contains(&useful, it)).collect();
                let column = |pole| poles.partition_point(|&it| it < pole) as u32;
                let rows = rows.iter().map(|row| row.iter().map(column).collect()).collect();
                return Self { poles, rows, origins };
            }
            origins = kept.iter().map(|&row| origins[row as usize]).collect();
            rows = kept.iter().map(|&row| std::mem::take(&mut rows[row as usize])).collect();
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
        let mut demand = vec![0_usize; self.poles.len()];
        self.rows.iter().flatten().for_each(|&column| demand[column as usize] += 1);
        let mut rows: Vec<&Vec<u32>> = self.rows.iter().collect();
        rows.sort_by_cached_key(|row| row.iter().map(|&it| demand[it as usize]).sum::<usize>());
        let mut taken = vec![false; self.poles.len()];
        rows.retain(|row| {
            let free = !row.iter().any(|&column| taken[column as usize]);
            row.iter().for_each(|&column| taken[column as usize] |= free);
            free
        });
        rows.len()
    }

    /// The blocks that share no column, smallest first.
    pub fn blocks(&self) -> Vec<Self> {
        let mut joined = UnionFind::<u32>::new(self.poles.len());
        for pair in self.rows.iter().flat_map(|row| row.windows(2)) {
            joined.union(pair[0], pair[1]);
        }
        let labels = joined.into_labeling();
        let mut blocks: BTreeMap<u32, Self> = BTreeMap::new();
        let mut renumbered = Vec::with_capacity(labels.len());
        for (&label, &pole) in labels.iter().zip(&self.poles) {
            let poles = &mut blocks.entry(label).or_default().poles;
            renumbered.push(poles.len() as u32);
            poles.push(pole);
        }
        for (row, &origin) in self.rows.iter().zip(&self.origins) {
            let block = blocks.entry(labels[row[0] as usize]).or_default();
            block.rows.push(row.iter().map(|&column| renumbered[column as usize]).collect());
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
        start: Option<&[u32]>,
        pole_name: impl Fn(u32) -> String,
        row_name: impl Fn(u32) -> String,
    ) -> Vec<Variable> {
        let column = |pole: &u32| {
            let definition = variable().name(pole_name(*pole));
            program.counted(match start {
                Some(cover) => definition.initial(cover.binary_search(pole).is_ok()),
                None => definition,
            })
        };
        let chosen: Vec<Variable> = self.poles.iter().map(column).collect();
        for (row, &origin) in self.rows.iter().zip(&self.origins) {
            let covering: Expression = row.iter().map(|&column| chosen[column as usize]).sum();
            program.require(covering.geq(1).set_name(row_name(origin)));
        }
        chosen
    }
}

/// The rows that hold no other row whole. Covering those covers the rest.
pub(crate) fn undominated_rows(rows: &[Bits], pole_count: usize) -> Vec<u32> {
    let columns = transpose(rows, pole_count);
    let mut alive = dense(rows.len(), 0..rows.len() as u32);
    let mut kept = Vec::new();
    for row in by_size(rows) {
        if contains(&alive, row) {
            supersets(&rows[row as usize], &columns, &alive).remove_from(&mut alive);
            kept.push(row);
        }
    }
    kept.sort_unstable();
    kept
}

/// The poles, as a dense set, whose rows no other pole covers as well.
fn undominated_columns(rows: &[Bits], pole_count: usize) -> Vec<u64> {
    let columns = transpose(rows, pole_count);
    let mut kept = dense(pole_count, []);
    for pole in by_size(&columns).into_iter().rev() {
        let column = &columns[pole as usize];
        toggle(&mut kept, pole);
        if column.is_empty() || !supersets(column, rows, &kept).is_single() {
            toggle(&mut kept, pole);
        }
    }
    kept
}

fn by_size(sets: &[Bits]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..sets.len() as u32).collect();
    order.sort_by_cached_key(|&set| sets[set as usize].len());
    order
}

/// The candidates that hold all of a set, which is one of them. `holders` lists them by element.
fn supersets(set: &Bits, holders: &[Bits], candidates: &[u64]) -> Bits {
    let elements: Vec<u32> = set.iter().collect();
    let mut common = holders[elements[0] as usize].within(candidates);
    // Elements far apart have few holders in common, so a spread of them goes first.
    let spread = elements.iter().rev().step_by(elements.len() / 16 + 1);
    for &element in spread.chain(&elements) {
        if common.is_single() {
            break;
        }
        common.intersect(&holders[element as usize]);
    }
    common
}
