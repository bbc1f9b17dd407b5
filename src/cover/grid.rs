//! The numbers that prices may be, chosen so that no sum of prices and costs is ever rounded.
//!
//! Floating point adds multiples of a power of two exactly while they stay below 2⁵³ times it. So a
//! bound from such prices needs no margin, however large the costs are.

use super::matrix::Matrix;

/// Whole numbers up to here are exact.
const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
/// No bound has more than this many sums over the whole matrix in it.
const SUMS: u64 = 4;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// A power of two, and at most 1, so that costs are multiples of it too.
    grain: f64,
    highest: f64,
}

impl Grid {
    pub fn of(matrix: &Matrix) -> Self {
        let dearest = matrix.costs.iter().copied().max().unwrap_or(1);
        let entries = matrix.nonzeros().max(1) as u64;
        // A price above every cost gains nothing.
        let highest = dearest.min(EXACT / (2 * SUMS) / entries);
        let costs = dearest * matrix.rows.len().max(matrix.costs.len()) as u64;
        let largest_sum = (SUMS * (highest * entries + costs)).next_power_of_two();
        debug_assert!(largest_sum <= EXACT, "costs have seven digits");
        Self { grain: largest_sum as f64 / EXACT as f64, highest: highest as f64 }
    }

    /// The greatest price that is no more than this, or 0.
    #[inline]
    pub fn below(self, price: f64) -> f64 {
        (price.clamp(0.0, self.highest) * self.grain.recip()) as i64 as f64 * self.grain
    }
}
