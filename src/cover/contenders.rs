//! Which poles can be part of a cheap cover.

use super::rows::{Rows, by_size};
use crate::model::bits::{Bits, Dense, transpose};
use crate::model::ids::{Id, Per, PerPole, Pole, Row};

/// With more rows, the test takes long and rules out little.
const MOST_ROWS: usize = 400;

impl Rows {
    /// Every pole of every cover that costs less than the limit, and perhaps others.
    ///
    /// The rows that a pole misses need other poles, one for each of those that share none. Each pole
    /// that is ruled out like this leaves more rows apart.
    pub fn contenders(&self, costs: &PerPole<u64>, limit: u64) -> Vec<Pole> {
        let mut poles = Vec::from_iter(costs.ids());
        if self.len() > MOST_ROWS {
            return poles;
        }
        loop {
            let (before, left) = (poles.len(), Dense::new(costs.len(), poles.iter().copied()));
            let sets: Per<Row, Bits<Pole>> = self.sets.map(|it| it.within(&left));
            let columns = transpose(&sets, costs.len());
            let meeting = sets.map(|set| {
                let set = Dense::new(costs.len(), set.iter());
                sets.ids().filter(|&other| sets[other].count_in(&set) > 0).collect::<Bits<Row>>()
            });
            let cheapest = sets.map(|set| set.iter().map(|it| costs[it]).min().unwrap_or(limit));
            let smallest_first = by_size(&sets);
            poles.retain(|&pole| {
                let (mut open, mut cost) =
                    (Dense::new(self.len(), Row::all(self.len())), costs[pole]);
                columns[pole].remove_from(&mut open);
                for &row in &smallest_first {
                    if open.contains(row) {
                        cost = cost.saturating_add(cheapest[row]);
                        meeting[row].remove_from(&mut open);
                    }
                }
                cost < limit
            });
            if poles.len() == before {
                return poles;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    #[test]
    fn contenders_hold_every_cheap_cover_and_few_other_poles() {
        let (mut idle, mut ruled_out) = (0, 0);
        for seed in 0..200 {
            let random = &mut ChaCha8Rng::seed_from_u64(seed);
            let costs: PerPole<u64> =
                (0..11).map(|_| random.random_range(1..=1 + seed % 3)).collect();
            let row = |_| {
                let first = random.random_range(0..9);
                (Bits::from_iter((first..first + random.random_range(1..=3)).map(Pole::new)), 1)
            };
            let rows: Rows = (0..8).map(row).collect();
            let poles = |chosen: u32| costs.ids().filter(move |it| chosen >> it.index() & 1 == 1);
            let cost = |&chosen: &u32| poles(chosen).map(|it| costs[it]).sum::<u64>();
            let covers = |&chosen: &u32| {
                rows.sets.iter().all(|set| poles(chosen).any(|it| set.contains(it)))
            };
            let all = Vec::from_iter((0..1 << costs.len()).filter(covers));
            let limit = all.iter().map(cost).min().unwrap() + 1;
            let used = all.iter().filter(|it| cost(it) < limit).fold(0, |used, it| used | it);
            let contenders = rows.contenders(&costs, limit);
            assert!(poles(used).all(|it| contenders.contains(&it)), "seed {seed}");
            idle += poles(!used).count();
            ruled_out += costs.len() - contenders.len();
        }
        assert!(2 * ruled_out > idle, "{ruled_out} of {idle}");
    }
}
