//! What is known of a least cover: an upper and a lower bound.

use super::matrix::Matrix;
use crate::model::ids::{Column, Pole};

/// A cover, and a cost that no cover is below.
#[derive(Clone)]
pub(super) struct Bracket {
    pub bound: u64,
    /// `u64::MAX` until there is a cover.
    pub cost: u64,
    /// In rising order.
    pub cover: Vec<Pole>,
}

impl Bracket {
    pub fn is_closed(&self) -> bool {
        self.bound >= self.cost
    }

    pub fn take(&mut self, matrix: &Matrix, cover: &[Column]) {
        let cost = matrix.cost_of(cover);
        if cost <= self.cost {
            (self.cost, self.cover) = (cost, cover.iter().map(|&it| matrix.poles[it]).collect());
        }
    }
}
