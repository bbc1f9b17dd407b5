//! A covering problem with its dominated rows and columns removed.

use super::rows::Rows;
use crate::model::bits::{Bits, Dense};
use crate::model::ids::{Column, Id, Per, PerPole, Pole, Row};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// Choose the cheapest columns so that each row holds as many as it needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    /// The pole of each column, rising.
    pub poles: Per<Column, Pole>,
    /// Each is above 0.
    pub costs: Per<Column, u64>,
    pub needs: Per<Row, u32>,
    /// The columns of each row.
    pub rows: Per<Row, Vec<Column>>,
    /// Where each row stood before the reduction.
    pub origins: Per<Row, Row>,
}

impl Matrix {
    /// Reduces rows that can all be met. The least cost stays the same. Poles that cost nothing are
    /// taken as chosen, and are no columns.
    pub fn reduce(rows: &Rows, costs: &PerPole<u64>) -> Self {
        let paid = Dense::new(costs.len(), costs.ids().filter(|&pole| costs[pole] > 0));
        let unmet = |row: Row| {
            let poles = rows.sets[row].within(&paid);
            let free = (rows.sets[row].len() - poles.len()) as u32;
            (rows.needs[row] > free).then(|| (row, (poles, rows.needs[row] - free)))
        };
        let (mut origins, rows): (Per<Row, Row>, Vec<_>) =
            rows.sets.ids().filter_map(unmet).unzip();
        let (mut rows, mut useful) = (Rows::from_iter(rows), None);
        let useful = loop {
            let kept = rows.undominated(costs.len());
            if let Some(useful) = useful.filter(|_| kept.len() == rows.len()) {
                break useful;
            }
            origins = kept.iter().map(|&row| origins[row]).collect();
            rows.keep(&kept);
            let poles = rows.useful_poles(costs);
            rows.sets.iter_mut().for_each(|row| *row = row.within(&poles));
            useful = Some(poles);
        };
        let (mut poles, mut column) = (Per::default(), costs.map(|_| Column::ABSENT));
        costs.ids().filter(|&it| useful.contains(it)).for_each(|it| column[it] = poles.push(it));
        let listed = |row: &Bits<Pole>| {
            let mut columns = Vec::with_capacity(row.len());
            columns.extend(row.iter().map(|pole| column[pole]));
            columns
        };
        Self {
            costs: poles.map(|&pole| costs[pole]),
            poles,
            rows: rows.sets.map(listed),
            needs: rows.needs,
            origins,
        }
    }

    /// Whether both are the same problem, wherever their rows came from.
    pub fn is_like(&self, other: &Self) -> bool {
        self.poles == other.poles && self.rows == other.rows && self.needs == other.needs
    }

    pub fn nonzeros(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// The columns of those poles that have one.
    pub(super) fn columns_of(&self, poles: &[Pole]) -> Vec<Column> {
        let span = self.poles.first()..=self.poles.last();
        let near = poles.iter().filter(|&pole| span.contains(&Some(pole)));
        near.filter_map(|pole| self.poles.binary_search(pole).ok()).map(Column::new).collect()
    }

    pub(super) fn cost_of(&self, columns: &[Column]) -> u64 {
        columns.iter().map(|&column| self.costs[column]).sum()
    }

    /// The rows of each column.
    pub(super) fn columns(&self) -> Per<Column, Vec<Row>> {
        let mut lengths = self.poles.map(|_| 0);
        self.rows.iter().flatten().for_each(|&column| lengths[column] += 1);
        let mut columns = lengths.map(|&length| Vec::with_capacity(length));
        for (number, row) in self.rows.pairs() {
            row.iter().for_each(|&column| columns[column].push(number));
        }
        columns
    }

    /// What some rows that share no column cost at the least. No cover is cheaper.
    pub fn disjoint_rows(&self) -> u64 {
        let mut demand = self.poles.map(|_| 0_usize);
        self.rows.iter().flatten().for_each(|&column| demand[column] += 1);
        let mut rows = Vec::from_iter(self.rows.pairs());
        rows.sort_by_cached_key(|(_, row)| row.iter().map(|&it| demand[it]).sum::<usize>());
        let mut taken = self.poles.map(|_| false);
        rows.retain(|(_, row)| {
            let free = !row.iter().any(|&column| taken[column]);
            row.iter().for_each(|&column| taken[column] |= free);
            free
        });
        let cheapest = |(number, row): (Row, &Vec<Column>)| {
            let mut costs = Vec::from_iter(row.iter().map(|&column| self.costs[column]));
            costs.sort_unstable();
            costs.iter().take(self.needs[number] as usize).sum::<u64>()
        };
        rows.into_iter().map(cheapest).sum()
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
        for (column, &label) in labels.pairs() {
            let block = blocks.entry(label).or_default();
            block.costs.push(self.costs[column]);
            renumbered.push(block.poles.push(self.poles[column]));
        }
        for (number, row) in self.rows.pairs() {
            let block = blocks.entry(labels[row[0]]).or_default();
            block.rows.push(row.iter().map(|&column| renumbered[column]).collect());
            block.needs.push(self.needs[number]);
            block.origins.push(self.origins[number]);
        }
        let mut blocks: Vec<Self> = blocks.into_values().collect();
        blocks.sort_by_key(Self::nonzeros);
        blocks
    }
}
