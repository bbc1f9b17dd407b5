//! The rule that each meter has several DAPs in reach, or every pole in its reach if those are fewer.
//!
//! A pole is in reach if some route to it meets the target and the hop limit on an idle network.

use super::Reach;
use super::probe::Probe;
use crate::model::ids::{Id, Meter, PerMeter, Pole};
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;
use std::sync::OnceLock;

/// A search from a meter stops early and one from a pole cannot, so it costs about this many times more.
const POLE_SEARCH_COST: usize = 8;

/// The rule on one mesh. Nothing is worked out before it is asked for.
pub(crate) struct Redundancy<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    reach: OnceLock<Reach<'a>>,
    needs: OnceLock<PerMeter<u32>>,
}

impl<'a> Redundancy<'a> {
    /// `mesh` is that of the required meters.
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        Self { mesh, rules, reach: OnceLock::new(), needs: OnceLock::new() }
    }

    pub fn reach(&self) -> &Reach<'a> {
        self.reach.get_or_init(|| Reach::when_idle(self.mesh, self.rules))
    }

    /// The poles in a meter's reach, in rising order. Each call takes time in step with the mesh.
    pub fn poles_of(&self, meter: Meter) -> impl Iterator<Item = Pole> {
        self.reach().poles_of(meter)
    }

    /// How many DAPs each meter must have in reach.
    pub fn needs(&self) -> &PerMeter<u32> {
        self.needs.get_or_init(|| self.counts(&Vec::from_iter(self.mesh.poles())))
    }

    /// The meters that have too few of these DAPs in reach, in rising order. With a redundancy of 1
    /// there are none, since a valid route is all that is asked then.
    pub fn short_of(&self, daps: &[Pole]) -> Vec<Meter> {
        self.shortfalls(daps).into_iter().map(|(meter, _)| meter).collect()
    }

    /// As [`Self::short_of`], with the number of DAPs that each has in reach.
    pub fn shortfalls(&self, daps: &[Pole]) -> Vec<(Meter, u32)> {
        if self.rules.redundancy == 1 {
            return Vec::new();
        }
        let counts = self.mesh.meters().zip(self.counts(daps));
        counts
            .filter(|&(meter, count)| count < self.rules.redundancy && count < self.needs()[meter])
            .collect()
    }

    /// The meters with fewer poles in reach than the redundancy, and how many they have.
    pub fn beyond_help(&self) -> Vec<(Meter, u32)> {
        if self.rules.redundancy == 1 {
            return Vec::new();
        }
        let needs = self.needs().pairs().map(|(meter, &need)| (meter, need));
        needs.filter(|&(_, need)| need < self.rules.redundancy).collect()
    }

    /// How many of the poles each meter has in reach, counting no further than the redundancy.
    pub fn counts(&self, poles: &[Pole]) -> PerMeter<u32> {
        let (mesh, reach, enough) = (self.mesh, self.reach(), self.rules.redundancy);
        let mut wanted = mesh.per_pole(false);
        poles.iter().for_each(|&pole| wanted[pole] = true);
        let poles = Vec::from_iter(mesh.poles().filter(|&pole| wanted[pole]));
        let mut counts = counts_within(mesh, &poles, reach.easy_hops(), enough);
        if reach.goes_by_hops() {
            return counts;
        }
        // Hops alone bound each count from both sides, which settles most meters.
        let most = counts_within(mesh, &poles, reach.max_hops(), enough);
        let open = Vec::from_iter(mesh.meters().filter(|&meter| counts[meter] < most[meter]));
        let mut probe = Probe::new(mesh, reach);
        if poles.len() * POLE_SEARCH_COST <= open.len() {
            open.iter().for_each(|&meter| counts[meter] = 0);
            for pole in poles {
                let found = probe.meters_of(pole, |meter| counts[meter] < most[meter]);
                found.into_iter().for_each(|meter| counts[meter] += 1);
            }
        } else {
            for meter in open {
                counts[meter] =
                    probe.count_poles(meter, |it| wanted[it], most[meter] as usize) as u32;
            }
        }
        counts
    }
}

/// How many of the poles lie within so many hops of each meter, counting no further than `enough`.
/// A meter passes on only its nearest poles: whoever lies beyond it has those within the limit too.
fn counts_within(mesh: &Mesh, poles: &[Pole], max_hops: u32, enough: u32) -> PerMeter<u32> {
    let mut counts = mesh.per_meter(0);
    let mut nearest = vec![Pole::ABSENT; mesh.meter_count() * enough as usize];
    let mut frontier =
        Vec::from_iter(poles.iter().map(|&pole| (pole, mesh.downlinks.targets(pole))));
    for _ in 0..max_hops {
        for (pole, meters) in std::mem::take(&mut frontier) {
            for meter in meters {
                if counts[meter] == enough {
                    continue;
                }
                let known =
                    &mut nearest[meter.index() * enough as usize..][..=counts[meter] as usize];
                if !known.contains(&pole) {
                    known[counts[meter] as usize] = pole;
                    counts[meter] += 1;
                    frontier.push((pole, mesh.neighbours.targets(meter)));
                }
            }
        }
        if frontier.is_empty() {
            break;
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::generate::{Layout, Recipe};
    use crate::{Problem, Scenario};
    use rand::{RngExt, SeedableRng};

    #[test]
    fn counts_equal_those_of_a_search_from_each_meter() {
        let lossy = "max_packet_error_rate=0.7 attempts=1";
        let (mut short, mut by_reliability) = (0, 0);
        for (seed, changes) in (0..).zip([
            "max_hops=2".to_owned(),
            "max_hops=6 slot_ms=40".to_owned(),
            format!("{lossy} max_hops=4"),
            format!("{lossy} reliability=0.99 max_hops=5 delay_model=shared-channel"),
            "slot_ms=50 max_hops=8 delay_model=shared-channel".to_owned(),
        ]) {
            let recipe = Recipe { poles: Some(30), ..Recipe::new(Layout::Suburban, 150, seed) };
            let scenario = Scenario::default().with(changes.split(' ').chain(["redundancy=3"]));
            let problem = Problem::new(recipe.generate().unwrap(), scenario.unwrap()).unwrap();
            let (mesh, mut random) = (&problem.mesh, rand_chacha::ChaCha8Rng::seed_from_u64(seed));
            let rule = Redundancy::new(mesh, &problem.rules);
            by_reliability += usize::from(!rule.reach().goes_by_hops());
            let in_reach: PerMeter<Vec<Pole>> =
                mesh.meters().map(|it| rule.poles_of(it).collect()).collect();
            assert_eq!(*rule.needs(), in_reach.map(|poles| poles.len().min(3) as u32), "{changes}");
            for share in [0.05, 0.1, 0.3, 0.6] {
                let daps = Vec::from_iter(mesh.poles().filter(|_| random.random_bool(share)));
                let counts = in_reach
                    .map(|it| it.iter().filter(|pole| daps.contains(pole)).count().min(3) as u32);
                assert_eq!(rule.counts(&daps), counts, "{changes}");
                let expected =
                    Vec::from_iter(mesh.meters().filter(|&it| counts[it] < rule.needs()[it]));
                assert_eq!(rule.short_of(&daps), expected, "{changes}");
                short += expected.len();
                let mut probe = Probe::new(mesh, rule.reach());
                for &dap in &daps {
                    let mut found = probe.meters_of(dap, |_| true);
                    found.sort_unstable();
                    assert_eq!(
                        found,
                        Vec::from_iter(mesh.meters().filter(|&it| in_reach[it].contains(&dap)))
                    );
                }
            }
        }
        assert!(short > 100 && by_reliability >= 3, "{short} {by_reliability}");
    }
}
