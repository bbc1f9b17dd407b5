//! A bound on a cover from prices on its rows, for matrices whose relaxation a solver may not finish.
//!
//! Give each row any price of at least 0. No cover is cheaper than the rows' needs at those prices,
//! less what each column's rows are priced above its cost. Primal-dual gradient steps on the
//! relaxation find good prices.

use super::matrix::Matrix;
use crate::budget::Effort;

const ROUNDS: usize = 1000;

impl Matrix {
    /// No cover is cheaper than this. The search ends early once it has shown `enough`.
    pub fn priced_bound(&self, enough: u64, effort: &mut Effort) -> u64 {
        let mut lengths = self.poles.map(|_| 0.0_f64);
        self.rows.iter().flatten().for_each(|&column| lengths[column] += 1.0);
        // The steps suit costs of about 1.
        let unit = self.costs.iter().sum::<u64>() as f64 / self.costs.len().max(1) as f64;
        let costs = self.costs.map(|&cost| cost as f64 / unit);
        let (mut prices, mut charges) = (self.rows.map(|_| 0.0_f64), lengths.map(|_| 0.0_f64));
        // How much of each column the relaxation takes, and where that is heading.
        let (mut taken, mut ahead) = (charges.clone(), charges.clone());
        let (mut best, steps) = (0, self.nonzeros());
        for _ in 0..ROUNDS {
            if best >= enough || effort.is_spent() {
                break;
            }
            effort.spend(steps);
            for column in lengths.ids() {
                let next = (taken[column] + (charges[column] - costs[column]) / lengths[column])
                    .clamp(0.0, 1.0);
                (ahead[column], taken[column]) = (2.0 * next - taken[column], next);
            }
            charges.fill(0.0);
            let mut income = 0.0;
            for ((row, price), &need) in self.rows.iter().zip(prices.iter_mut()).zip(&self.needs) {
                let covered: f64 = row.iter().map(|&column| ahead[column]).sum();
                *price = (*price + (f64::from(need) - covered) / row.len() as f64).max(0.0);
                if *price > 0.0 {
                    income += *price * f64::from(need);
                    row.iter().for_each(|&column| charges[column] += *price);
                }
            }
            let excess: f64 =
                charges.iter().zip(&costs).map(|(it, cost)| (it - cost).max(0.0)).sum();
            best = best.max(((income * (1.0 - 1e-9) - excess) * unit - 1e-6).ceil() as u64);
        }
        best
    }
}
