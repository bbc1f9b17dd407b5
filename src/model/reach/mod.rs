//! Which poles could serve which meters, given a floor on the contention.
//!
//! More load never makes a hop more reliable. A route that misses the target at the floor
//! therefore misses it in every plan, and "out of reach" here is a proof.

mod probe;
pub(crate) mod redundancy;

use super::delay::paper::{self, ceiling::ContentionFloor};
use super::delay::shared_channel::{self, AirFloor};
use super::ids::{Id, Meter, Per, PerMeter, Pole};
use super::mesh::Mesh;
use super::mesh::forest::Parent;
use super::scenario::DelayModel;
use crate::model::hop::channel::Channel;
use crate::model::rules::Rules;
use fixedbitset::FixedBitSet;

/// The least load in any plan under discussion, in the terms of the delay model in use.
pub(crate) enum Floor {
    Paper(ContentionFloor),
    /// For each category that has traffic.
    SharedChannel(Vec<AirFloor>),
}

/// A factor for each hop, whose product along a valid route is at least the target.
pub(super) enum Ceiling {
    Paper(paper::ceiling::Ceiling),
    SharedChannel(shared_channel::Ceiling),
}

impl Ceiling {
    /// A factor that a route of at least these hops takes once.
    fn per_route(&self, hops: u32) -> f64 {
        match self {
            Self::Paper(ceiling) => ceiling.own_relays(hops),
            Self::SharedChannel(_) => 1.0,
        }
    }

    /// No hop from this sender is better.
    fn best_hop(&self, sender: Meter) -> f64 {
        match self {
            Self::Paper(ceiling) => ceiling.hop(sender, 0.0),
            Self::SharedChannel(_) => 1.0,
        }
    }

    #[inline]
    pub fn hop(&self, sender: Meter, receiver: Parent, error_rate: f32) -> f64 {
        match self {
            Self::Paper(ceiling) => ceiling.hop(sender, error_rate),
            Self::SharedChannel(ceiling) => ceiling.hop(sender, receiver, error_rate),
        }
    }
}

/// Routes of up to so many hops, judged by the deadline of the shortest route in the band.
struct Band {
    max_hops: u32,
    /// The tests that a route of the band can fail.
    ceilings: Vec<Ceiling>,
}

/// Answers which meters and poles are within each other's reach.
pub(crate) struct Reach<'a> {
    mesh: &'a Mesh,
    least_reliability: f64,
    /// Deepest first.
    bands: Vec<Band>,
    /// Up to this many hops, any route will do.
    easy_hops: u32,
}

impl<'a> Reach<'a> {
    pub fn when_idle(mesh: &'a Mesh, rules: &Rules) -> Self {
        let floor = match rules.delay_model {
            DelayModel::Paper => Floor::Paper(ContentionFloor::default()),
            DelayModel::SharedChannel => {
                Floor::SharedChannel(rules.channels().map(|_| AirFloor::default()).collect())
            }
        };
        Self::new(mesh, rules, &floor)
    }

    /// A test that even the worst hops would pass is left out, which only widens the reach.
    pub fn new(mesh: &'a Mesh, rules: &Rules, floor: &Floor) -> Self {
        let limit = mesh.depth_limit(rules);
        let worst_link = mesh.worst_error_rate();
        let can_fail = |worst_hop: f64, hops: u32| worst_hop.powi(hops as i32) < rules.target;
        match floor {
            Floor::Paper(floor) => {
                let busiest = floor.busiest(mesh);
                Self::of_bands(mesh, rules, |first| {
                    let max_hops = paper::ceiling::band_end(rules, first, limit);
                    let ceiling = |channel: &Channel| {
                        let of = |meters: &mut dyn Iterator<Item = Meter>| {
                            paper::ceiling::Ceiling::new(mesh, rules, channel, floor, first, meters)
                        };
                        let worst = of(&mut busiest.into_iter());
                        let per_hop = worst.hop(Meter::new(0), worst_link)
                            * worst.own_relays(max_hops).powf(1.0 / f64::from(max_hops));
                        can_fail(per_hop, max_hops).then(|| Ceiling::Paper(of(&mut mesh.meters())))
                    };
                    Band { max_hops, ceilings: rules.channels().filter_map(ceiling).collect() }
                })
            }
            Floor::SharedChannel(floors) => {
                let on_delivery = |(channel, floor)| {
                    (
                        channel,
                        shared_channel::Ceiling::on_delivery(mesh, channel, rules.attempts, floor),
                    )
                };
                let deliveries =
                    Vec::from_iter(rules.shared_channels().zip(floors).map(on_delivery));
                Self::of_bands(mesh, rules, |first| {
                    let max_hops =
                        if deliveries.is_empty() { limit } else { (first + first / 3).min(limit) };
                    let both = deliveries.iter().flat_map(|(channel, it)| {
                        [it.clone(), it.on_wait(channel, first, rules.target)]
                    });
                    let needed = both.filter(|it| can_fail(it.worst(worst_link), max_hops));
                    Band { max_hops, ceilings: needed.map(Ceiling::SharedChannel).collect() }
                })
            }
        }
    }

    /// `band_from` gives the band that starts at a depth.
    fn of_bands(mesh: &'a Mesh, rules: &Rules, band_from: impl Fn(u32) -> Band) -> Self {
        let (mut bands, mut easy_hops) = (Vec::new(), 0);
        let mut first = 1;
        while first <= mesh.depth_limit(rules) {
            let Band { max_hops, ceilings } = band_from(first);
            if ceilings.is_empty() {
                bands.clear();
                easy_hops = max_hops;
            } else {
                bands.insert(0, Band { max_hops, ceilings });
            }
            first = max_hops + 1;
        }
        Self { mesh, least_reliability: rules.proof_target(), bands, easy_hops }
    }

    /// No meter is within reach over more hops than this.
    pub fn max_hops(&self) -> u32 {
        self.bands.first().map_or(self.easy_hops, |band| band.max_hops)
    }

    /// Whether any route of up to [`Self::max_hops`] will do.
    pub fn goes_by_hops(&self) -> bool {
        self.bands.is_empty()
    }

    /// Up to this many hops, any route will do.
    pub(super) fn easy_hops(&self) -> u32 {
        self.easy_hops
    }

    pub(super) fn least_reliability(&self) -> f64 {
        self.least_reliability
    }

    /// Each band's hop limit and tests. The easy hops are a band with no test.
    pub(super) fn shallowest_first(&self) -> impl Iterator<Item = (u32, &[Ceiling])> {
        let easy = (self.easy_hops > 0).then_some((self.easy_hops, &[][..]));
        easy.into_iter().chain(self.bands.iter().rev().map(|it| (it.max_hops, &it.ceilings[..])))
    }

    /// About how many links one question about reach looks at.
    pub fn steps_per_search(&self) -> usize {
        (self.mesh.neighbours.len() + self.mesh.uplinks.len()) * (1 + self.bands.len())
    }

    /// The meters that none of the poles has within reach.
    pub fn missed_by(&self, poles: &[Pole]) -> Vec<Meter> {
        let depths = self.depths_from(poles, false);
        self.mesh.meters().filter(|&meter| depths[meter] == 0).collect()
    }

    /// For each meter, a depth that no valid route to these poles exceeds, or 0 if it has none.
    pub fn deepest(&self, poles: &[Pole]) -> PerMeter<u32> {
        self.depths_from(poles, true)
    }

    fn depths_from(&self, poles: &[Pole], greatest: bool) -> PerMeter<u32> {
        let mesh = self.mesh;
        let hops = mesh.hops_from(poles.iter().copied(), self.max_hops());
        self.settle(&hops, greatest, |ceiling, max_hops| {
            let seeds = poles.iter().flat_map(|&pole| {
                mesh.downlinks
                    .of(pole)
                    .map(move |(meter, rate)| (meter, ceiling.hop(meter, Parent::Pole(pole), rate)))
            });
            self.spread(
                seeds,
                max_hops - 1,
                |_| 1.0,
                |relay, sender, rate| ceiling.hop(sender, Parent::Meter(relay), rate),
            )
        })
    }

    /// The poles within reach of a meter.
    pub fn poles_of(&self, meter: Meter) -> impl Iterator<Item = Pole> {
        let mesh = self.mesh;
        let depths =
            self.settle(&mesh.hops_to_poles(meter, self.max_hops()), false, |ceiling, max_hops| {
                let seed = [(meter, 1.0)].into_iter();
                let arriving = self.spread(
                    seed,
                    max_hops - 1,
                    |it| ceiling.best_hop(it),
                    |sender, relay, rate| ceiling.hop(sender, Parent::Meter(relay), rate),
                );
                let mut best = mesh.per_pole(0.0_f64);
                for (relay, &so_far) in
                    mesh.meters().zip(&arriving).filter(|(_, so_far)| **so_far > 0.0)
                {
                    let at_best = so_far * ceiling.best_hop(relay);
                    for (pole, rate) in mesh.uplinks.of(relay) {
                        if at_best > best[pole] {
                            best[pole] = best[pole]
                                .max(so_far * ceiling.hop(relay, Parent::Pole(pole), rate));
                        }
                    }
                }
                best
            });
        mesh.poles().filter(move |&pole| depths[pole] > 0)
    }

    /// For each site, the last depth of a band in which it passes, or 0. With `greatest` it is the
    /// deepest such band. `hops` are the sites' fewest.
    fn settle<Site: Id>(
        &self,
        hops: &Per<Site, u32>,
        greatest: bool,
        best_routes: impl Fn(&Ceiling, u32) -> Per<Site, f64>,
    ) -> Per<Site, u32> {
        let easy = |&hops: &u32| if hops <= self.easy_hops { self.easy_hops } else { 0 };
        let mut depths = hops.map(easy);
        let mut open: Vec<Site> =
            hops.ids().filter(|&site| greatest || depths[site] == 0).collect();
        for band in &self.bands {
            open.retain(|&site| hops[site] <= band.max_hops && depths[site] < band.max_hops);
            let mut passing = open.clone();
            for ceiling in &band.ceilings {
                if !passing.is_empty() {
                    let best = best_routes(ceiling, band.max_hops);
                    passing.retain(|&site| {
                        best[site] * ceiling.per_route(hops[site]) >= self.least_reliability
                    });
                }
            }
            passing.into_iter().for_each(|site| depths[site] = band.max_hops);
        }
        depths
    }

    /// The best reliability at each meter within so many steps of the seeds, or 0 below the target.
    /// No step from a meter is better than its `best_step`.
    fn spread(
        &self,
        seeds: impl Iterator<Item = (Meter, f64)>,
        steps: u32,
        best_step: impl Fn(Meter) -> f64,
        step: impl Fn(Meter, Meter, f32) -> f64,
    ) -> PerMeter<f64> {
        let mut best = self.mesh.per_meter(0.0);
        let mut improved = FixedBitSet::with_capacity(best.len());
        for (meter, reliability) in seeds {
            if reliability >= self.least_reliability && reliability > best[meter] {
                best[meter] = reliability;
                improved.insert(meter.index());
            }
        }
        for _ in 0..steps {
            let frontier: Vec<(Meter, f64)> =
                improved.ones().map(Meter::new).map(|meter| (meter, best[meter])).collect();
            improved.clear();
            for &(from, so_far) in &frontier {
                let at_best = so_far * best_step(from);
                if at_best < self.least_reliability {
                    continue;
                }
                for (to, rate) in self.mesh.neighbours.of(from) {
                    if at_best > best[to] {
                        let reliability = so_far * step(from, to, rate);
                        if reliability > best[to] && reliability >= self.least_reliability {
                            best[to] = reliability;
                            improved.insert(to.index());
                        }
                    }
                }
            }
            if improved.is_clear() {
                break;
            }
        }
        best
    }
}
