//! Shrinks a covering problem, and splits it into blocks that share no column.

use super::inequality::Inequality;
use crate::budget::Deadline;
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// At least `need` of these variables are 1. They are in rising order.
#[derive(Clone, Debug)]
pub(in crate::certificate) struct Row {
    pub variables: Vec<usize>,
    pub need: usize,
}

/// A covering problem whose columns each stand for a group of variables, and are 1 if any of those is.
#[derive(Default)]
pub(super) struct Block {
    /// The first of a group costs no more than the others, and is in each row that they are in.
    pub groups: Vec<Vec<usize>>,
    pub rows: Vec<Inequality>,
    /// For each row, the place of the one that it follows from.
    pub origins: Vec<usize>,
}

/// The rows over columns that are counted from 0. A row that is dropped has none.
struct Shrinking {
    rows: Vec<Vec<usize>>,
    needs: Vec<usize>,
    groups: Vec<Vec<usize>>,
}

/// Smallest first.
pub(super) fn blocks(rows: &[Row], costs: &[u64], deadline: &Deadline) -> Vec<Block> {
    let mut variables = Vec::from_iter(rows.iter().flat_map(|row| &row.variables).copied());
    variables.sort_unstable();
    variables.dedup();
    let column = |variable: &usize| variables.partition_point(|it| it < variable);
    let mut problem = Shrinking {
        rows: rows.iter().map(|row| row.variables.iter().map(column).collect()).collect(),
        needs: rows.iter().map(|row| row.need).collect(),
        groups: variables.iter().map(|&it| vec![it]).collect(),
    };
    let costs = Vec::from_iter(variables.iter().map(|&it| costs[it]));
    (0..rows.len()).for_each(|row| problem.grant(row, |column| costs[column] == 0));
    let mut before = usize::MAX;
    while problem.entries() < before && !deadline.has_passed() {
        before = problem.entries();
        problem.isolate_forced_columns();
        problem.merge_columns(&costs, deadline);
        problem.drop_rows(deadline);
    }
    problem.split()
}

impl Shrinking {
    fn entries(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    fn columns(&self) -> Vec<Vec<usize>> {
        let mut columns = vec![Vec::new(); self.groups.len()];
        for (row, members) in self.rows.iter().enumerate() {
            members.iter().for_each(|&column| columns[column].push(row));
        }
        columns
    }

    /// Weakens a row to what it asks once some columns are 1.
    fn grant(&mut self, row: usize, is_one: impl Fn(usize) -> bool) {
        let granted = self.rows[row].extract_if(.., |&mut column| is_one(column)).count();
        self.needs[row] = self.needs[row].saturating_sub(granted);
        if self.needs[row] == 0 {
            self.rows[row].clear();
        }
    }

    /// A row that needs all its columns keeps them to itself.
    fn isolate_forced_columns(&mut self) {
        let mut owners = vec![None; self.groups.len()];
        for _ in 0..2 {
            for row in 0..self.rows.len() {
                self.grant(row, |column| owners[column].is_some_and(|it| it != row));
                if self.rows[row].len() == self.needs[row] {
                    self.rows[row].iter().for_each(|&column| owners[column] = Some(row));
                }
            }
        }
    }

    /// Drops each row that holds another whole, and needs no more.
    fn drop_rows(&mut self, deadline: &Deadline) {
        let columns = self.columns();
        for row in (0..self.rows.len()).take_while(|_| !deadline.has_passed()) {
            for other in Vec::from_iter(supersets(row, &self.rows, &columns)) {
                if self.needs[other] <= self.needs[row] {
                    self.rows[other].clear();
                }
            }
        }
    }

    /// Puts a column in the group of one that covers as much for no more. Where a row needs
    /// several, each of its columns counts, and stays by itself.
    fn merge_columns(&mut self, costs: &[u64], deadline: &Deadline) {
        let mut columns = self.columns();
        let is_plain = |rows: &Vec<usize>| rows.iter().all(|&row| self.needs[row] == 1);
        let is_plain = Vec::from_iter(columns.iter().map(is_plain));
        for column in (0..columns.len()).filter(|&it| is_plain[it] && !deadline.has_passed()) {
            let better = supersets(column, &columns, &self.rows)
                .find(|&other| is_plain[other] && costs[other] <= costs[column]);
            if let Some(better) = better {
                let group = std::mem::take(&mut self.groups[column]);
                self.groups[better].extend(group);
                columns[column].clear();
            }
        }
        self.rows.iter_mut().for_each(|row| row.retain(|&column| !columns[column].is_empty()));
    }

    fn split(mut self) -> Vec<Block> {
        let mut joined = UnionFind::<usize>::new(self.groups.len());
        for pair in self.rows.iter().flat_map(|row| row.windows(2)) {
            joined.union(pair[0], pair[1]);
        }
        let (mut blocks, mut places) = (BTreeMap::<usize, Block>::new(), Vec::new());
        for (column, rows) in self.columns().iter().enumerate() {
            let groups = &mut blocks.entry(joined.find(column)).or_default().groups;
            places.push(groups.len());
            groups.extend((!rows.is_empty()).then(|| std::mem::take(&mut self.groups[column])));
        }
        for (origin, row) in self.rows.iter().enumerate().filter(|it| !it.1.is_empty()) {
            let block = blocks.entry(joined.find(row[0])).or_default();
            let terms = row.iter().map(|&column| (places[column], 1)).collect();
            block.rows.push(Inequality { terms, need: self.needs[origin] as i64 });
            block.origins.push(origin);
        }
        let mut blocks = Vec::from_iter(blocks.into_values().filter(|it| !it.rows.is_empty()));
        blocks.sort_by_key(|block| block.rows.len());
        blocks
    }
}

/// The other sets that hold all of a set. `holders` lists the sets by their members.
fn supersets(
    set: usize,
    sets: &[Vec<usize>],
    holders: &[Vec<usize>],
) -> impl Iterator<Item = usize> {
    let rarest = sets[set].iter().map(|&member| &holders[member]).min_by_key(|it| it.len());
    rarest.into_iter().flatten().copied().filter(move |&other| {
        let is_held = |member| sets[other].binary_search(member).is_ok();
        let ends_first = sets[set].last().into_iter().chain(&sets[set]);
        other != set && sets[other].len() >= sets[set].len() && { ends_first }.all(is_held)
    })
}
