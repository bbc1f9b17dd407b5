//! Proposes DAP positions by weighted hop counts, without routing.
//!
//! A sample of meters stands for all. Each costs its weight times the cube of its hops to the
//! nearest DAP, and meters that fail under the full model gain weight, which draws DAPs to them.

mod even;
mod recentre;

use crate::budget::Effort;
use crate::graph::wave::Wave;
use crate::model::bits::ones;
use crate::model::ids::{Id, Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::{Mesh, UNREACHED};
use crate::model::rules::Rules;
use crate::model::scenario::DelayModel;
use crate::proof::most_meters_per_dap;
use crate::routing::{Area, Routing};

/// The most failing meters that join the sample at once.
const NEW_PROBES: usize = 64;
const MOST_PROBES: usize = 4000;

/// A sampled meter.
struct Probe {
    meter: Meter,
    weight: f32,
    /// To each pole, or `u8::MAX` if far.
    hops: PerPole<u8>,
}

pub(super) struct Medians<'a> {
    mesh: &'a Mesh,
    depth_limit: u32,
    probes: Vec<Probe>,
    is_probe: PerMeter<bool>,
    /// So many of the first probes are an even sample, and one DAP has room for so many of those.
    sample: usize,
    room: f64,
    /// The cost of a meter by its hops.
    cost: [f32; 256],
}

/// A probe's nearest DAP, by its place in the list, and the hops to it and to the next nearest.
struct Nearest {
    place: usize,
    first: u8,
    second: u8,
}

/// What a DAP can be expected to serve. Under the shared-channel model its ceiling leaves out the
/// relays around it, so a good plan fills only about four fifths of that.
pub(super) fn likely_meters_per_dap(rules: &Rules) -> usize {
    let uncapped = Rules { max_meters_per_dap: u32::MAX, ..rules.clone() };
    let share = if rules.delay_model == DelayModel::SharedChannel { 0.78 } else { 1.0 };
    let by_load = (share * most_meters_per_dap(&uncapped) as f32) as usize;
    by_load.min(rules.max_meters_per_dap as usize).max(1)
}

impl<'a> Medians<'a> {
    pub fn new(area: &Area<'a>, daps: usize, effort: &mut Effort) -> Self {
        let (mesh, depth_limit) = (area.mesh, area.rules.depth_limit().min(120));
        let beyond = |hops: u32| if hops > depth_limit { 1e3 } else { 1.0 };
        let cost = std::array::from_fn(|hops| {
            let hops = (hops as u32).min(2 * depth_limit + 3);
            (hops * hops * hops) as f32 * beyond(hops)
        });
        let is_probe = mesh.per_meter(false);
        let stride = mesh.meter_count().div_ceil((40 * daps).clamp(320, MOST_PROBES / 2));
        let sample = mesh.meter_count().div_ceil(stride);
        let room = likely_meters_per_dap(area.rules) as f64 / stride as f64;
        let mut medians =
            Self { mesh, depth_limit, probes: Vec::new(), is_probe, sample, room, cost };
        medians.add_probes(&Vec::from_iter(mesh.meters().step_by(stride)), effort);
        medians
    }

    fn add_probes(&mut self, meters: &[Meter], effort: &mut Effort) {
        let (mesh, mut wave) = (self.mesh, Wave::new(self.mesh));
        for batch in meters.chunks(64) {
            let first = self.probes.len();
            for &meter in batch {
                self.is_probe[meter] = true;
                self.probes.push(Probe { meter, weight: 1.0, hops: mesh.per_pole(u8::MAX) });
            }
            wave.spread_to_poles(batch, 2 * self.depth_limit + 2, |pole, sources, hops| {
                for source in ones(sources) {
                    self.probes[first + source as usize].hops[pole] = hops as u8;
                }
            });
            effort.spend(batch.len().min(12) * (mesh.neighbours.len() + mesh.uplinks.len()));
        }
    }

    /// Takes a spread of these meters into the sample, and says whether any was new.
    fn watch(
        &mut self,
        meters: impl Iterator<Item = Meter>,
        most: usize,
        effort: &mut Effort,
    ) -> bool {
        let new: Vec<Meter> = meters.filter(|&meter| !self.is_probe[meter]).collect();
        if new.is_empty() || self.probes.len() >= MOST_PROBES {
            return false;
        }
        self.add_probes(
            &Vec::from_iter(new.iter().copied().step_by(new.len().div_ceil(most))),
            effort,
        );
        true
    }

    /// Gives weight to the meters that failed in a routing.
    pub fn learn(&mut self, routing: &Routing, effort: &mut Effort) {
        if !routing.failing().any(|meter| self.is_probe[meter]) {
            self.watch(routing.failing(), 8, effort);
        }
        let failed = |probe: &Probe| routing.strain[probe.meter] > 1.0;
        // A few failures among many probes must grow fast to be heard at all.
        let growth =
            1.25 + 2.0 / self.probes.iter().filter(|probe| failed(probe)).count().max(1) as f32;
        for probe in &mut self.probes {
            probe.weight = if failed(probe) {
                (probe.weight * growth).min(1e3)
            } else {
                0.95 * probe.weight + 0.05
            };
        }
    }

    fn nearest(probe: &Probe, daps: &[Pole]) -> Nearest {
        let mut nearest = Nearest { place: 0, first: u8::MAX, second: u8::MAX };
        for (place, &dap) in daps.iter().enumerate() {
            let hops = probe.hops[dap];
            if hops < nearest.first {
                nearest = Nearest { place, first: hops, second: nearest.first };
            } else {
                nearest.second = nearest.second.min(hops);
            }
        }
        nearest
    }

    /// The DAPs without the one whose loss costs least, after passing over the `skip` cheapest.
    pub fn without_one(&self, daps: &[Pole], skip: usize) -> Vec<Pole> {
        let mut loss = vec![0.0_f64; daps.len()];
        for probe in &self.probes {
            let Nearest { place, first, second } = Self::nearest(probe, daps);
            loss[place] +=
                f64::from(probe.weight * (self.cost[second as usize] - self.cost[first as usize]));
        }
        let mut places: Vec<usize> = (0..daps.len()).collect();
        places.sort_by(|&a, &b| loss[a].total_cmp(&loss[b]));
        let mut fewer = daps.to_vec();
        fewer.remove(places[skip % daps.len()]);
        fewer
    }

    /// Adds the pole that gains most, or else one near the failing meter. False if there is none,
    /// or no time.
    pub fn add_one(&self, daps: &mut Vec<Pole>, failing: Meter, effort: &mut Effort) -> bool {
        if effort.is_late() {
            return false;
        }
        let mut gain = self.mesh.per_pole(0.0_f32);
        for probe in &self.probes {
            let now = self.cost[Self::nearest(probe, daps).first as usize];
            for (gain, &hops) in gain.iter_mut().zip(&probe.hops) {
                *gain += probe.weight * (now - self.cost[hops as usize]).max(0.0);
            }
        }
        effort.spend(self.probes.len() * gain.len());
        let free = || self.mesh.poles().filter(|pole| daps.binary_search(pole).is_err());
        let best = free().max_by(|&a, &b| gain[a].total_cmp(&gain[b]));
        let pole = best.filter(|&pole| gain[pole] > 0.0).or_else(|| {
            let hops = self.mesh.hops_to_poles(failing, self.depth_limit);
            free().filter(|&pole| hops[pole] != UNREACHED).min_by_key(|&it| hops[it])
        });
        daps.extend(pole);
        daps.sort_unstable();
        pole.is_some()
    }

    /// Swaps DAPs for other poles while that lowers the cost, and evens out those that are too full.
    /// It keeps all meters within the hop limit if they were.
    pub fn improve(&mut self, daps: &[Pole], effort: &mut Effort) -> Vec<Pole> {
        let covered_before = self.missed_by(daps).is_empty();
        let mut moved = daps.to_vec();
        for _ in 0..12 {
            while !effort.is_late() && self.swap_once(&mut moved, effort) {}
            self.even_out(&mut moved, effort);
            let missed = self.missed_by(&moved);
            effort.spend(self.mesh.neighbours.len());
            if missed.is_empty() {
                return moved;
            }
            if !self.watch(missed.into_iter(), NEW_PROBES, effort) {
                break;
            }
        }
        if covered_before { daps.to_vec() } else { moved }
    }

    /// The meters that are past the hop limit from all the DAPs.
    fn missed_by(&self, daps: &[Pole]) -> Vec<Meter> {
        let hops = self.mesh.hops_from(daps.iter().copied(), self.depth_limit);
        self.mesh.meters().filter(|&meter| hops[meter] == UNREACHED).collect()
    }

    /// Makes the best swap, weighing all pairs of a DAP and a pole in one pass over the sample.
    fn swap_once(&self, daps: &mut [Pole], effort: &mut Effort) -> bool {
        let poles = self.mesh.pole_count();
        // What adding each pole gains, and what each DAP's removal then takes back.
        let (mut gain, mut loss) = (vec![0.0_f32; poles], vec![0.0_f32; poles * daps.len()]);
        let mut total = 0.0;
        for probe in &self.probes {
            let Nearest { place, first, second } = Self::nearest(probe, daps);
            let (first, second) = (self.cost[first as usize], self.cost[second as usize]);
            total += probe.weight * first;
            let losses = &mut loss[place * poles..][..poles];
            for ((gain, loss), &hops) in gain.iter_mut().zip(losses).zip(&probe.hops) {
                let cost = self.cost[hops as usize];
                let nearer = if cost < first { cost } else { first };
                *gain += probe.weight * (first - nearer);
                *loss += probe.weight * (if cost < second { cost } else { second } - nearer);
            }
        }
        effort.spend(2 * poles * (self.probes.len() + daps.len()));
        let net = |entry: usize| gain[entry % poles] - loss[entry];
        let best = (0..loss.len()).max_by(|&a, &b| net(a).total_cmp(&net(b)));
        let Some(entry) = best.filter(|&entry| net(entry) > 1e-3 * total) else { return false };
        daps[entry / poles] = Pole::new(entry % poles);
        daps.sort_unstable();
        true
    }
}
