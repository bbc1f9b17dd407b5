//! Questions about the reach of one site, each at the cost of its own surroundings only.

use super::{Ceiling, Reach};
use crate::model::bits::Bits;
use crate::model::ids::{Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Parent;

/// Scratch space for many such questions. The answers are those of [`Reach`].
pub(super) struct Probe<'a> {
    mesh: &'a Mesh,
    reach: &'a Reach<'a>,
    /// The best reliability at each meter in the last search, or 0.
    best: PerMeter<f64>,
    /// The meters at which that is not 0.
    reached: Vec<Meter>,
}

/// One test for each ceiling, or else the one that any route passes.
fn tests(ceilings: &[Ceiling]) -> impl Iterator<Item = Option<&Ceiling>> {
    ceilings.iter().map(Some).chain(ceilings.is_empty().then_some(None))
}

fn hop(test: Option<&Ceiling>, sender: Meter, receiver: Parent, error_rate: f32) -> f64 {
    test.map_or(1.0, |ceiling| ceiling.hop(sender, receiver, error_rate))
}

impl Reach<'_> {
    pub fn meters_of_each_pole(&self) -> PerPole<Bits<Meter>> {
        let mut probe = Probe::new(self.mesh, self);
        let of_pole = |pole| {
            let mut meters = probe.meters_of(pole, |_| true);
            meters.sort_unstable();
            meters.into_iter().collect()
        };
        self.mesh.poles().map(of_pole).collect()
    }
}

impl<'a> Probe<'a> {
    pub fn new(mesh: &'a Mesh, reach: &'a Reach<'a>) -> Self {
        Self { mesh, reach, best: mesh.per_meter(0.0), reached: Vec::new() }
    }

    /// Those of the wanted meters that have the pole in reach.
    pub fn meters_of(&mut self, pole: Pole, wanted: impl Fn(Meter) -> bool) -> Vec<Meter> {
        self.spread_from_pole(pole, self.reach.max_hops(), None);
        let mut open = Vec::from_iter(self.reached.iter().copied().filter(|&it| wanted(it)));
        open.sort_unstable();
        let mut found = Vec::new();
        for (max_hops, ceilings) in self.reach.shallowest_first() {
            let mut passing = open.clone();
            for test in tests(ceilings) {
                if !passing.is_empty() {
                    self.spread_from_pole(pole, max_hops, test);
                    passing.retain(|&meter| self.best[meter] > 0.0);
                }
            }
            open.retain(|meter| passing.binary_search(meter).is_err());
            found.append(&mut passing);
        }
        found
    }

    /// How many of the wanted poles a meter has in reach, counting no further than `enough`.
    pub fn count_poles(
        &mut self,
        meter: Meter,
        wanted: impl Fn(Pole) -> bool,
        enough: usize,
    ) -> usize {
        let mut found = Vec::new();
        for (max_hops, ceilings) in self.reach.shallowest_first() {
            let of_test = |test| self.passing_poles(meter, max_hops, test, &wanted);
            let passing = tests(ceilings).map(of_test).reduce(|mut common, poles| {
                common.retain(|pole| poles.binary_search(pole).is_ok());
                common
            });
            found.extend(passing.unwrap_or_default());
            found.sort_unstable();
            found.dedup();
            if found.len() >= enough {
                return enough;
            }
        }
        found.len()
    }

    /// In rising order.
    fn passing_poles(
        &mut self,
        meter: Meter,
        max_hops: u32,
        test: Option<&Ceiling>,
        wanted: impl Fn(Pole) -> bool,
    ) -> Vec<Pole> {
        self.spread([(meter, 1.0)].into_iter(), max_hops, |sender, relay, rate| {
            hop(test, sender, Parent::Meter(relay), rate)
        });
        let mut poles = Vec::new();
        for &relay in &self.reached {
            for (pole, rate) in self.mesh.uplinks.of(relay).filter(|&(pole, _)| wanted(pole)) {
                let reliability = self.best[relay] * hop(test, relay, Parent::Pole(pole), rate);
                if reliability >= self.reach.least_reliability() {
                    poles.push(pole);
                }
            }
        }
        poles.sort_unstable();
        poles.dedup();
        poles
    }

    fn spread_from_pole(&mut self, pole: Pole, max_hops: u32, test: Option<&Ceiling>) {
        let direct = self.mesh.downlinks.of(pole);
        let seeds = direct.map(|(meter, rate)| (meter, hop(test, meter, Parent::Pole(pole), rate)));
        self.spread(seeds, max_hops, |relay, sender, rate| {
            hop(test, sender, Parent::Meter(relay), rate)
        });
    }

    /// Finds the best reliabilities that meet the target, with the seeds at one hop.
    fn spread(
        &mut self,
        seeds: impl Iterator<Item = (Meter, f64)>,
        max_hops: u32,
        step: impl Fn(Meter, Meter, f32) -> f64,
    ) {
        self.reached.drain(..).for_each(|meter| self.best[meter] = 0.0);
        let mut improved = Vec::new();
        seeds.for_each(|(meter, reliability)| self.offer(meter, reliability, &mut improved));
        for _ in 1..max_hops {
            improved.sort_unstable();
            improved.dedup();
            let frontier = Vec::from_iter(improved.drain(..).map(|it| (it, self.best[it])));
            for (from, so_far) in frontier {
                for (to, rate) in self.mesh.neighbours.of(from) {
                    if so_far > self.best[to] {
                        self.offer(to, so_far * step(from, to, rate), &mut improved);
                    }
                }
            }
            if improved.is_empty() {
                break;
            }
        }
    }

    fn offer(&mut self, meter: Meter, reliability: f64, improved: &mut Vec<Meter>) {
        if reliability > self.best[meter] && reliability >= self.reach.least_reliability() {
            if std::mem::replace(&mut self.best[meter], reliability) == 0.0 {
                self.reached.push(meter);
            }
            improved.push(meter);
        }
    }
}
