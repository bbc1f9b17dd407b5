//! Draws DAPs to where the meters are many, if the nearest DAPs have no room for them.

use super::{Medians, Probe};
use crate::budget::Effort;
use crate::model::ids::Pole;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MOST_ROUNDS: usize = 12;
/// DAPs are filled no further than this where that is possible, since a sample is rough.
const FILL: f64 = 0.95;

impl Medians<'_> {
    /// Takes turns between sharing out the probes and moving each DAP to the middle of its share.
    pub(super) fn even_out(&self, daps: &mut Vec<Pole>, effort: &mut Effort) {
        let room = ((FILL * self.room) as usize).max(self.sample.div_ceil(daps.len().max(1)));
        let mut loads = vec![0; daps.len()];
        self.probes[..self.sample].iter().for_each(|it| loads[Self::nearest(it, daps).place] += 1);
        if loads.iter().all(|&load| load <= room) {
            return;
        }
        for _ in 0..MOST_ROUNDS {
            let mut moved: Vec<Pole> = Vec::new();
            for (share, &dap) in self.shares(daps, room, effort).iter().zip(&*daps) {
                let mut costs = self.mesh.per_pole(0.0_f32);
                for probe in share {
                    for (cost, &hops) in costs.iter_mut().zip(&probe.hops) {
                        *cost += probe.weight * self.cost[hops as usize];
                    }
                }
                moved.iter().for_each(|&taken| costs[taken] = f32::INFINITY);
                moved.extend(self.mesh.poles().min_by_key(|&it| (costs[it].to_bits(), it != dap)));
            }
            effort.spend((self.probes.len() + 3 * daps.len()) * self.mesh.pole_count());
            moved.sort_unstable();
            if std::mem::replace(daps, moved) == *daps || effort.is_late() {
                return;
            }
        }
    }

    /// Each DAP's probes. Those of the sample bid for its room, and the lowest bidder must look elsewhere.
    fn shares(&self, daps: &[Pole], room: usize, effort: &mut Effort) -> Vec<Vec<&Probe>> {
        let (mut bids, mut prices) = (vec![BinaryHeap::new(); daps.len()], vec![0.0; daps.len()]);
        let mut waiting = Vec::from_iter(0..self.sample);
        // A probe that would have to pay more gives up, and stays with its nearest DAP.
        let (most, mut unplaced) = (3.0 * self.cost[self.depth_limit as usize], Vec::new());
        while let Some(bidder) = waiting.pop() {
            let (mut best, mut least, mut second) = (0, most, most);
            for (place, (&dap, price)) in daps.iter().zip(&prices).enumerate() {
                let cost = self.cost[self.probes[bidder].hops[dap] as usize] + price;
                second = second.min(cost.max(least));
                if cost < least {
                    (best, least) = (place, cost);
                }
            }
            effort.spend(50 + 3 * daps.len());
            if least == most {
                unplaced.push(&self.probes[bidder]);
                continue;
            }
            // Each bid is a little more than the DAP is worth, so that ties come to an end.
            let bid: f32 = 1.0 + 1.03 * prices[best] + second - least;
            bids[best].push(Reverse((bid.to_bits(), bidder)));
            if bids[best].len() > room {
                waiting.extend(bids[best].pop().map(|Reverse((_, outbid))| outbid));
            }
            if let Some(Reverse((lowest, _))) =
                bids[best].peek().filter(|_| bids[best].len() == room)
            {
                prices[best] = f32::from_bits(*lowest);
            }
        }
        let winners = |bids: BinaryHeap<Reverse<(u32, usize)>>| {
            bids.into_iter().map(|Reverse((_, bidder))| &self.probes[bidder]).collect()
        };
        let mut shares: Vec<Vec<&Probe>> = bids.into_iter().map(winners).collect();
        for probe in unplaced.into_iter().chain(&self.probes[self.sample..]) {
            shares[Self::nearest(probe, daps).place].push(probe);
        }
        shares
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Deadline;
    use crate::routing::Area;
    use crate::{Instance, Problem, Scenario, Site};

    #[test]
    fn daps_are_shared_out_by_the_numbers_of_meters() {
        // 800 meters on the first 400 m of a street, and 200 on the next 3,600 m.
        let along = |number: u32| {
            f64::from(number.min(800)) / 2.0 + f64::from(number.max(800) - 800) * 18.0
        };
        let meters = (0..1000).map(|it| Site::new(it.to_string(), along(it), 0.0));
        let poles = (0..80).map(|it| Site::new(it.to_string(), f64::from(it) * 50.0, 10.0));
        let instance = Instance::new("street", meters.collect(), poles.collect()).unwrap();
        let problem = Problem::new(instance, Scenario::load("capped").unwrap()).unwrap();
        let (mesh, effort) = (&problem.mesh, &mut Effort::new(u64::MAX, Deadline::default()));
        let mut medians = Medians::new(&Area::new(mesh, &problem.rules), 5, effort);
        let daps = medians.improve(&Vec::from_iter(mesh.poles().step_by(16)), effort);
        let places = Vec::from_iter(daps.iter().map(|&it| mesh.pole_points[it].x));
        assert!(places.iter().filter(|&&x| x <= 400.0).count() == 3, "{places:?}");
    }
}
