//! Cuts a large cover into windows that can be searched apart.
//!
//! A window frees some neighbouring chosen columns. No row has freed columns of two windows, so
//! whatever covers each window's rows makes a cover of all, with the columns that stay.

use super::matrix::Matrix;
use crate::model::ids::{Column, Id, Per, Row};
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// What is left between windows is not worth a search if it is this many times smaller.
const SCRAP: usize = 4;

pub(super) struct Window {
    /// Both in rising order.
    pub freed: Vec<Column>,
    rows: Vec<Row>,
}

/// Grows windows of up to `size` chosen columns, each breadth first from a random one.
pub(super) fn cut(
    matrix: &Matrix,
    columns: &Per<Column, Vec<Row>>,
    cover: &[Column],
    size: usize,
    random: &mut ChaCha8Rng,
) -> Vec<Window> {
    const NOBODY: u32 = 0;
    let mut is_chosen = columns.map(|_| false);
    cover.iter().for_each(|&column| is_chosen[column] = true);
    let mut seeds = cover.to_vec();
    seeds.shuffle(random);
    // The window that has each row, and the last one to have come across each row and column.
    let mut owner = matrix.rows.map(|_| NOBODY);
    let (mut row_seen, mut column_seen) = (owner.clone(), columns.map(|_| NOBODY));
    let mut windows = Vec::new();
    for (seed, number) in seeds.into_iter().zip(1..) {
        if columns[seed].iter().any(|&row| owner[row] != NOBODY) {
            continue;
        }
        let is_open = |owner: u32| owner == NOBODY || owner == number;
        let (mut freed, mut rows, mut queue, mut next) = (Vec::new(), Vec::new(), vec![seed], 0);
        column_seen[seed] = number;
        while let Some(&column) = queue.get(next).filter(|_| freed.len() < size) {
            next += 1;
            if is_chosen[column] && columns[column].iter().all(|&row| is_open(owner[row])) {
                freed.push(column);
                let taken = |&&row: &&Row| std::mem::replace(&mut owner[row], number) == NOBODY;
                rows.extend(columns[column].iter().filter(taken));
            }
            for &row in columns[column].iter().filter(|&&row| is_open(owner[row])) {
                if std::mem::replace(&mut row_seen[row], number) != number {
                    let is_new =
                        |&&it: &&Column| std::mem::replace(&mut column_seen[it], number) != number;
                    queue.extend(matrix.rows[row].iter().filter(is_new));
                }
            }
        }
        if SCRAP * freed.len() >= size {
            freed.sort_unstable();
            rows.sort_unstable();
            windows.push(Window { freed, rows });
        }
    }
    windows
}

impl Window {
    /// What the window's rows still need once its columns are taken from a cover. The origins are
    /// rows of the whole matrix.
    pub fn problem(&self, matrix: &Matrix, is_chosen: &Per<Column, bool>) -> Matrix {
        let stays = |it: Column| is_chosen[it] && self.freed.binary_search(&it).is_err();
        let mut part = Matrix::default();
        for &row in &self.rows {
            let others = Vec::from_iter(matrix.rows[row].iter().copied().filter(|&it| !stays(it)));
            let held = (matrix.rows[row].len() - others.len()) as u32;
            if held < matrix.needs[row] {
                part.rows.push(others);
                part.needs.push(matrix.needs[row] - held);
                part.origins.push(row);
            }
        }
        let (mut used, mut renumbered) = (Vec::<Column>::new(), vec![0_u32; is_chosen.len()]);
        for &column in part.rows.iter().flatten() {
            if std::mem::replace(&mut renumbered[column.index()], 1) == 0 {
                used.push(column);
            }
        }
        used.sort_unstable();
        for column in used {
            part.costs.push(matrix.costs[column]);
            renumbered[column.index()] = part.poles.push(matrix.poles[column]).index() as u32;
        }
        for column in part.rows.iter_mut().flatten() {
            *column = Column::new(renumbered[column.index()] as usize);
        }
        part
    }
}
