//! Upper limits on hops under the paper's model, from a floor on the contention.

use crate::model::hop::channel::Channel;
use crate::model::hop::csma::{self, Access};
use crate::model::hop::tdma;
use crate::model::ids::{Id, Meter, PerMeter};
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;
use crate::model::scenario::Category;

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
    /// What each meter that it relays for adds to a meter's p. It is 0 if `busy` counts any of them.
    pub busy_per_source: f64,
}

impl ContentionFloor {
    /// A guess at the meter whose hop is the worst.
    pub fn busiest(&self, mesh: &Mesh) -> Option<Meter> {
        mesh.meters().max_by_key(|&meter| match self.busy.is_empty() {
            true => mesh.neighbours.count(meter) as u64,
            false => self.busy_around(mesh, meter).sum::<f64>().to_bits(),
        })
    }

    /// The p of each of a meter's neighbours.
    pub fn busy_around(&self, mesh: &Mesh, meter: Meter) -> impl Iterator<Item = f64> + Clone {
        let raised = self.raised.get(meter).map_or(&[][..], Vec::as_slice);
        mesh.neighbours.targets(meter).map(move |other| {
            raised.iter().find(|(relay, _)| *relay == other).map_or(self.busy[other], |it| it.1)
        })
    }
}

/// Upper limits on the reliability of hops, for one category and sources of at least some depth.
pub(crate) struct Ceiling {
    attempts: usize,
    /// For 1, 2, ... attempts, the chance that they fit: one row for all meters, or one each.
    attempts_fit: Vec<f64>,
    /// A limit for each meter that holds on any link, or none.
    caps: PerMeter<f64>,
    /// The least depth of the sources.
    depth: u32,
    /// The floor's `busy_per_source` if a hop has a single slot, and else 0.
    loss_per_source: f64,
}

impl Ceiling {
    pub fn new(
        mesh: &Mesh,
        rules: &Rules,
        channel: &Channel,
        floor: &ContentionFloor,
        depth: u32,
        meters: impl Iterator<Item = Meter>,
    ) -> Self {
        let (attempts, slots) = (rules.attempts, channel.slots_after_wait(depth, 0.0));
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
                delays.first_attempts(channel, access, attempts, slots, &mut delay);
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
        let single_slot = channel.category == Category::MissionCritical && slots == 1;
        let loss_per_source = if single_slot { floor.busy_per_source } else { 0.0 };
        Self { attempts, attempts_fit, caps, depth, loss_per_source }
    }

    /// With a single slot, any busy neighbour makes a hop late, and a route's own relays are its
    /// neighbours. Each hop hears the relay before it and the one after, which send for more and
    /// more meters: (H - 1)^2 in all. This is the factor for that, on a route of at least these hops.
    pub fn own_relays(&self, hops: u32) -> f64 {
        if self.loss_per_source == 0.0 {
            return 1.0;
        }
        (-self.loss_per_source * f64::from(hops.max(self.depth) - 1).powi(2)).exp()
    }

    #[inline]
    pub fn hop(&self, sender: Meter, error_rate: f32) -> f64 {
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

/// The last depth of the band that starts at `first`.
pub(crate) fn band_end(rules: &Rules, first: u32, limit: u32) -> u32 {
    let Some(tightest) = rules.channels().min_by_key(|channel| channel.allowance(1)) else {
        return limit;
    };
    let coarse = if first > FINE_DEPTHS { first + first / 8 } else { first };
    let alike = |depth: &u32| tightest.allowance(*depth) == tightest.allowance(coarse);
    (coarse..=limit).take_while(alike).last().unwrap_or(limit)
}
