//! Suggests sums of rows whose half, rounded up, may cut off a fractional point.

use super::inequality::Inequality;
use super::simplex::{Simplex, TOLERANCE};
use crate::budget::Deadline;
use fixedbitset::FixedBitSet;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// A sum of rows modulo 2.
#[derive(Clone)]
struct Parity {
    rows: FixedBitSet,
    odd_columns: FixedBitSet,
    odd_need: bool,
    surplus: f64,
}

/// Zero-half cuts, by Gaussian elimination. Halving a sum with an odd need cuts the point off if its
/// rows' surplus and its odd columns' distances from 0 or 1 add up to less than 1.
pub(super) fn zero_half(
    rows: &[&Inequality],
    simplex: &Simplex,
    random: &mut ChaCha8Rng,
    deadline: &Deadline,
) -> Vec<Vec<usize>> {
    let (point, surpluses) = (simplex.columns(), simplex.surpluses());
    let loss = |column: usize| point[column].min(1.0 - point[column]);
    let mut columns = Vec::from_iter((0..point.len()).filter(|&it| loss(it) > TOLERANCE));
    columns.sort_by_cached_key(|&it| (-1e6 * loss(it) * random.random_range(0.5..1.0)) as i64);
    let mut place = vec![None; point.len()];
    columns.iter().enumerate().for_each(|(at, &column)| place[column] = Some(at));
    let near = Vec::from_iter((0..rows.len()).filter(|&row| surpluses[row] < 0.5));
    let parity = |(at, &row): (usize, &usize)| {
        let odd = || rows[row].terms.iter().filter(|it| it.1 % 2 == 1).map(|it| it.0);
        let lowered = odd().filter(|&it| point[it] > 0.5).count() as i64;
        let mut sum = Parity {
            rows: FixedBitSet::with_capacity(near.len()),
            odd_columns: FixedBitSet::with_capacity(columns.len()),
            odd_need: (rows[row].need + lowered) % 2 == 1,
            surplus: surpluses[row].max(0.0),
        };
        sum.rows.insert(at);
        sum.odd_columns.extend(odd().filter_map(|it| place[it]));
        sum
    };
    let mut sums = Vec::from_iter(near.iter().enumerate().map(parity));
    let mut found = Vec::new();
    let mut consider = |sum: &Parity| {
        let mut total = sum.surplus;
        let stays_below_one = |at: usize| {
            total += loss(columns[at]);
            total < 0.98
        };
        if sum.odd_need && sum.odd_columns.ones().all(stays_below_one) {
            found.push(sum.rows.ones().map(|at| near[at]).collect());
        }
    };
    for column in (0..columns.len()).take_while(|_| !deadline.has_passed()) {
        let holders = (0..sums.len()).filter(|&at| sums[at].odd_columns[column]);
        let tight = holders.filter(|&at| sums[at].surplus < TOLERANCE);
        let Some(pivot) = tight.min_by_key(|&at| sums[at].rows.count_ones(..)) else { continue };
        let pivot = sums[pivot].clone();
        for sum in sums.iter_mut().filter(|it| it.odd_columns[column]) {
            if sum.rows == pivot.rows {
                // The column stays odd in this sum alone, which now costs as a surplus would.
                sum.odd_columns.remove(column);
                sum.surplus += loss(columns[column]);
            } else {
                sum.rows ^= &pivot.rows;
                sum.odd_columns ^= &pivot.odd_columns;
                sum.odd_need ^= pivot.odd_need;
                consider(sum);
            }
        }
    }
    found
}
