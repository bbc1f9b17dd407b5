//! Which poles could serve which meters, given a floor on the contention.
//!
//! More load never makes a hop more reliable. A route that misses the target at the floor
//! therefore misses it in every plan, and "out of reach" here is a proof.

use super::csma::{self, Access};
use super::ids::{Id, Meter, Per, PerMeter, Pole};
use super::mesh::Mesh;
use super::rules::{Channel, Rules};
use super::scenario::Category;
use super::tdma;
use fixedbitset::FixedBitSet;

/// A proof must clear the target by this much, so that rounding cannot make one.
pub(crate) const PROOF_MARGIN: f64 = 1e-9;
/// Past this many hops, depths of nearly equal allowance share a band.
const FINE_DEPTHS: u32 = 24;

/// The least contention that each meter meets in any plan. Empty lists mean an idle network.
#[derive(Clone, Debug, Default)]
pub(crate) struct ContentionFloor {
    /// Each meter's mission-critical p.
    pub busy: PerMeter<f64>,
    /// For each meter, neighbours that it may take to be busier than that, with their p.
    pub raised: PerMeter<Vec<(Meter, f64)>>,
    /// Each meter's non-critical q: the chance that some neighbour senses the channel.
    pub sensing: PerMeter<f64>,
}

impl ContentionFloor {
    /// The p of each of a meter's neighbours.
    pub fn busy_around(&self, mesh: &Mesh, meter: Meter) -> impl Iterator<Item = f64> + Clone {
        let raised = self.raised.get(meter).map_or(&[][..], Vec::as_slice);
        mesh.neighbours.targets(meter).iter().map(move |&other| {
            raised.iter().find(|(relay, _)| *relay == other).map_or(self.busy[other], |it| it.1)
        })
    }
}

/// Upper limits on the reliability of hops, for one category and one number of slots.
struct Ceiling {
    attempts: usize,
    /// For 1, 2, ... attempts, the chance that they fit: one row for all meters, or one each.
    attempts_fit: Vec<f64>,
    /// A limit for each meter that holds on any link, or none.
    caps: PerMeter<f64>,
}

impl Ceiling {
    fn new(
        mesh: &Mesh,
        rules: &Rules,
        channel: &Channel,
        floor: &ContentionFloor,
        slots: usize,
        meters: impl Iterator<Item = Meter>,
    ) -> Self {
        let attempts = rules.attempts;
        let (mut attempts_fit, mut caps) = (Vec::new(), PerMeter::default());
        if channel.category == Category::MissionCritical {
            let mut delays = tdma::Delays::default();
            for meter in meters.take(floor.busy.len()) {
                delays.set_neighbours(floor.busy_around(mesh, meter), slots);
                attempts_fit.extend(delays.attempts_within(attempts, slots));
            }
            if attempts_fit.is_empty() {
                attempts_fit.extend((1..=attempts).map(|count| f64::from(count <= slots)));
            }
        } else {
            let (mut delays, mut delay) = (csma::Delays::default(), Vec::new());
            let mut on_time = |access, attempts| {
                delays.first_attempts(rules, access, attempts, slots, &mut delay);
                delay.iter().sum::<f64>()
            };
            // On an idle link that loses every other packet, attempt i delivers 2^-i of them.
            let lossy = Access::new(0.0, 0.5);
            attempts_fit.extend((1..=attempts).map(|count| {
                (on_time(lossy, count) - on_time(lossy, count - 1)) * f64::from(1 << count)
            }));
            let contended = |meter: Meter| Access::new(floor.sensing[meter], 0.0);
            let meters = meters.take(floor.sensing.len());
            caps.extend(meters.map(|meter| on_time(contended(meter), attempts)));
        }
        Self { attempts, attempts_fit, caps }
    }

    fn hop(&self, sender: Meter, error_rate: f32) -> f64 {
        let shared = self.attempts_fit.len() == self.attempts;
        let row = &self.attempts_fit[if shared { 0 } else { sender.index() * self.attempts }..];
        let error_rate = f64::from(error_rate);
        let on_link = if error_rate == 0.0 {
            row[0]
        } else {
            let tries = row[..self.attempts].iter().rev();
            (1.0 - error_rate) * tries.fold(0.0, |later, fits| fits + error_rate * later)
        };
        self.caps.get(sender).map_or(on_link, |cap| cap.min(on_link))
    }
}

/// Routes of up to so many hops, judged by the allowance of the shortest route in the band.
struct Band {
    max_hops: u32,
    /// The categories in which a route of the band can miss the target.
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
    pub fn new(mesh: &'a Mesh, rules: &Rules, floor: &ContentionFloor) -> Self {
        let limit = mesh.depth_limit(rules);
        let worst_link = mesh.neighbours.worst_error_rate().max(mesh.uplinks.worst_error_rate());
        let crowding = |&meter: &Meter| match floor.busy.is_empty() {
            true => mesh.neighbours.targets(meter).len() as u64,
            false => floor.busy_around(mesh, meter).sum::<f64>().to_bits(),
        };
        let busiest = mesh.meters().max_by_key(crowding);
        let (mut bands, mut easy_hops) = (Vec::new(), 0);
        let mut first = 1;
        while first <= limit {
            let max_hops = band_end(rules, first, limit);
            let mut ceilings = Vec::new();
            for channel in rules.channels() {
                let slots = channel.slots_after_wait(first, 0.0);
                // Leaving a test out only widens the reach, so a guess at the worst hop is enough.
                let worst = Ceiling::new(mesh, rules, channel, floor, slots, busiest.into_iter());
                if worst.hop(Meter::new(0), worst_link).powi(max_hops as i32) < rules.target {
                    ceilings.push(Ceiling::new(mesh, rules, channel, floor, slots, mesh.meters()));
                }
            }
            if ceilings.is_empty() {
                bands.clear();
                easy_hops = max_hops;
            } else {
                bands.insert(0, Band { max_hops, ceilings });
            }
            first = max_hops + 1;
        }
        Self { mesh, least_reliability: rules.target - PROOF_MARGIN, bands, easy_hops }
    }

    /// No meter is within reach over more hops than this.
    pub fn max_hops(&self) -> u32 {
        self.bands.first().map_or(self.easy_hops, |band| band.max_hops)
    }

    /// Whether any route of up to [`Self::max_hops`] will do.
    pub fn goes_by_hops(&self) -> bool {
        self.bands.is_empty()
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
            let direct = poles.iter().flat_map(|&pole| mesh.downlinks.of(pole));
            let seeds = direct.map(|(meter, rate)| (meter, ceiling.hop(meter, rate)));
            self.spread(seeds, max_hops - 1, |_, sender, rate| ceiling.hop(sender, rate))
        })
    }

    /// The poles within reach of a meter.
    pub fn poles_of(&self, meter: Meter) -> impl Iterator<Item = Pole> {
        let mesh = self.mesh;
        let depths =
            self.settle(&mesh.hops_to_poles(meter, self.max_hops()), false, |ceiling, max_hops| {
                let seed = [(meter, 1.0)].into_iter();
                let arriving =
                    self.spread(seed, max_hops - 1, |sender, _, rate| ceiling.hop(sender, rate));
                let mut best = mesh.per_pole(0.0_f64);
                for (relay, &so_far) in
                    mesh.meters().zip(&arriving).filter(|(_, so_far)| **so_far > 0.0)
                {
                    for (pole, rate) in mesh.uplinks.of(relay) {
                        if so_far > best[pole] {
                            best[pole] = best[pole].max(so_far * ceiling.hop(relay, rate));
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
                    passing.retain(|&site| best[site] >= self.least_reliability);
                }
            }
            passing.into_iter().for_each(|site| depths[site] = band.max_hops);
        }
        depths
    }

    /// The best reliability at each meter within so many steps of the seeds, or 0 below the target.
    fn spread(
        &self,
        seeds: impl Iterator<Item = (Meter, f64)>,
        steps: u32,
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
                for (to, rate) in self.mesh.neighbours.of(from) {
                    if so_far > best[to] {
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

/// The last depth of the band that starts at `first`.
fn band_end(rules: &Rules, first: u32, limit: u32) -> u32 {
    let Some(tightest) = rules.channels().min_by_key(|channel| channel.allowance(1)) else {
        return limit;
    };
    let coarse = if first > FINE_DEPTHS { first + first / 8 } else { first };
    let alike = |depth: &u32| tightest.allowance(*depth) == tightest.allowance(coarse);
    (coarse..=limit).take_while(alike).last().unwrap_or(limit)
}
