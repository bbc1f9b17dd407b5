//! A tree decomposition, chosen from many by the widths alone, before any table is made.
//!
//! A table's size grows exponentially with its width, so a slightly narrower tree is worth many tries.

use super::Shape;
use crate::budget::Effort;
use crate::model::bits::{Bits, Dense};
use crate::model::ids::{Id, Per, Row};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;

/// Tables grow e-fold with about this share of the rows that one row shares a column with.
const ROWS_PER_GROWTH: f64 = 0.15;

/// For each row, the next one to be eliminated into its table, or [`Id::ABSENT`].
pub(super) type Tree = Per<Row, Row>;

/// The best tree that the effort finds.
pub(super) fn narrow_tree(shape: &Shape, effort: &mut Effort, random: &mut ChaCha8Rng) -> Tree {
    let mut best = (f64::INFINITY, Tree::default());
    while best.1.is_empty() || !effort.is_spent() {
        best = grow(shape, best.0, effort, random).unwrap_or(best);
    }
    best.1
}

/// One tree and the work that it stands for, unless that is over `most_work`. It takes rows that widen
/// a table little, with chance settling how much else counts.
fn grow(
    shape: &Shape,
    most_work: f64,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<(f64, Tree)> {
    let rows = shape.near.len();
    let reach = shape.near.iter().map(Bits::len).sum::<usize>() as f64 / rows as f64;
    let (width_weight, blur) =
        (0.04 + 0.3 * random.random::<f64>().powi(2), random.random_range(0.01..0.1));
    let noise = shape.near.map(|_| blur * reach * random.random::<f64>());
    let (mut open, mut seen) = (Dense::new(rows, shape.near.ids()), Dense::new(rows, []));
    // The width of each eliminated row's table, and the tables that follow each open row.
    let mut widths = shape.near.map(|_| 0);
    let mut around = shape.near.map(|_| Vec::<Row>::new());
    let rank_of = |row: Row, width: usize, widest: usize| {
        (16.0 * ((width - widest) as f64 + width_weight * width as f64 + noise[row])) as u32
    };
    let mut ranks: Per<Row, u32> =
        shape.near.pairs().map(|(it, near)| rank_of(it, near.len(), 0)).collect();
    let mut queue = BTreeSet::from_iter(ranks.pairs().map(|(row, &rank)| (rank, row)));
    // The rows that each row would share a table with.
    let mut near = shape.near.clone();
    let (mut tree, mut work) = (shape.near.map(|_| Row::ABSENT), 0.0);
    while let Some((_, row)) = queue.pop_first() {
        open.toggle(row);
        let (scope, merged) = (near[row].within(&open), std::mem::take(&mut around[row]));
        let width = scope.len();
        merged.iter().for_each(|&it| tree[it] = row);
        work += libm::exp((width as f64 / (ROWS_PER_GROWTH * reach)).min(600.0));
        effort.spend(width * (100 + rows / 64));
        if work >= most_work {
            return None;
        }
        widths[row] = width;
        for other in scope.iter() {
            around[other].retain(|it| !merged.contains(it));
            around[other].push(row);
            [&near[other], &scope].iter().for_each(|rows| rows.add_to(&mut seen));
            seen.toggle(row);
            seen.take_into(&mut near[other]);
            let widest = around[other].iter().map(|&it| widths[it]).max().unwrap_or(0);
            let rank = rank_of(other, near[other].len(), widest);
            if rank != ranks[other] {
                queue.remove(&(std::mem::replace(&mut ranks[other], rank), other));
                queue.insert((rank, other));
            }
        }
    }
    Some((work, tree))
}
