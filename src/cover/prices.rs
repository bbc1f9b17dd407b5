//! A bound on a cover from prices on its rows, for matrices whose relaxation a solver may not finish.
//!
//! Give each row any price of at least 0. No cover is smaller than the sum of the prices, less what
//! each column's rows cost above 1. Primal-dual gradient steps on the relaxation find good prices.

use super::matrix::Matrix;
use crate::budget::Deadline;

const ROUNDS: usize = 1000;

impl Matrix {
    /// No cover is smaller than this.
    pub fn priced_bound(&self, deadline: &Deadline) -> usize {
        let mut lengths = self.poles.map(|_| 0.0_f64);
        self.rows.iter().flatten().for_each(|&column| lengths[column] += 1.0);
        let (mut prices, mut costs) = (self.rows.map(|_| 0.0_f64), lengths.map(|_| 0.0_f64));
        // How much of each column the relaxation takes, and where that is heading.
        let (mut taken, mut ahead) = (costs.clone(), costs.clone());
        let mut best = 0.0_f64;
        for _ in (0..ROUNDS).take_while(|_| !deadline.has_passed()) {
            for column in lengths.ids() {
                let next =
                    (taken[column] + (costs[column] - 1.0) / lengths[column]).clamp(0.0, 1.0);
                (ahead[column], taken[column]) = (2.0 * next - taken[column], next);
            }
            costs.fill(0.0);
            for (row, price) in self.rows.iter().zip(prices.iter_mut()) {
                let covered: f64 = row.iter().map(|&column| ahead[column]).sum();
                *price = (*price + (1.0 - covered) / row.len() as f64).max(0.0);
                if *price > 0.0 {
                    row.iter().for_each(|&column| costs[column] += *price);
                }
            }
            let excess: f64 = costs.iter().map(|cost| (cost - 1.0).max(0.0)).sum();
            best = best.max(prices.iter().sum::<f64>() - excess);
        }
        (best * (1.0 - 1e-9) - 1e-6).ceil() as usize
    }
}
