//! A quick estimate of a forest's mission-critical losses, with what the router needs to lower them.
//!
//! It follows the full model, except that the many barely busy neighbours of a meter are taken
//! together as a Poisson count, which errs a little on the safe side. A loss is -ln(reliability),
//! so losses add up along a route.

use crate::model::hop::channel::Channel;
use crate::model::hop::tdma;
use crate::model::ids::{Id, Meter, PerMeter};
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::mesh::links::Links;
use crate::routing::area::{Activity, Area};
use crate::routing::standing::Standing;

/// Neighbours busier than this are counted one by one.
const HEAVY: f64 = 0.02;
/// The loss of a hop that delivers next to nothing.
pub(super) const LOST: f32 = 4.0;
/// How many hops deeper than the deepest meter a move may be weighed.
const HEADROOM: u32 = 4;

/// A value for each meter and each class of source. Sources of one class have the same allowance.
pub(super) struct ByClass {
    classes: usize,
    values: Vec<f32>,
}

impl ByClass {
    fn zeros(meters: usize, classes: usize) -> Self {
        Self { classes, values: vec![0.0; meters * classes] }
    }

    pub fn of(&self, meter: Meter) -> &[f32] {
        &self.values[meter.index() * self.classes..][..self.classes]
    }

    fn of_mut(&mut self, meter: Meter) -> &mut [f32] {
        &mut self.values[meter.index() * self.classes..][..self.classes]
    }
}

pub(super) struct TdmaEstimate {
    pub(super) activity: Activity,
    /// The class of a source at each depth.
    pub class: Vec<usize>,
    /// The slots that each class has for a hop, which is 0 past the hop limit.
    pub allowance: Vec<usize>,
    pub(super) hop_loss: ByClass,
    /// How fast the hop's loss grows with the mean number of busy neighbours.
    pub(super) hazard: ByClass,
    /// The loss from a meter to its DAP.
    pub(super) route_loss: ByClass,
    pub busy_neighbours: PerMeter<f32>,
    pub wait: PerMeter<f32>,
    /// The lambda of each meter and its neighbours.
    pub offered: PerMeter<f64>,
    /// The paper's E\[Y^2\], in the category's own slots.
    pub second_moment: PerMeter<f32>,
    pub heavy_neighbours: Links<Meter, Meter>,
}

impl TdmaEstimate {
    pub(super) fn of(area: &Area, forest: &Forest, standing: &mut Standing) -> Self {
        let (mesh, rules, shape) = (area.mesh, area.rules, &standing.shape);
        let (mut class, mut allowance) = (vec![0], Vec::new());
        for depth in 1..=shape.max_hops() + HEADROOM {
            let slots = area.channel().map_or(usize::MAX, |channel| channel.allowance(depth));
            let slots = if depth > rules.depth_limit() { 0 } else { slots };
            if allowance.last() != Some(&slots) {
                allowance.push(slots);
            }
            class.push(allowance.len() - 1);
        }
        let zeros = || ByClass::zeros(forest.len(), allowance.len());
        let (activity, offered) = area.activity(&standing.error_rates, shape);
        let mut estimate = Self {
            activity,
            offered,
            second_moment: mesh.per_meter(0.0),
            heavy_neighbours: Links::default(),
            hop_loss: zeros(),
            hazard: zeros(),
            route_loss: zeros(),
            busy_neighbours: PerMeter::filled(0.0, forest.len()),
            wait: PerMeter::filled(0.0, forest.len()),
            class,
            allowance,
        };
        match area.channel() {
            Some(channel) => estimate.weigh_hops(area, channel, standing),
            None if estimate.allowance.last() == Some(&0) => {
                mesh.meters().for_each(|meter| estimate.hop_loss.of_mut(meter)[1] = LOST);
            }
            None => {}
        }
        estimate.add_up(area, forest, standing);
        estimate
    }

    pub(super) fn is_heavy(&self, meter: Meter) -> bool {
        self.activity.busy[meter] > HEAVY
    }

    fn weigh_hops(&mut self, area: &Area, channel: &Channel, standing: &Standing) {
        let (mesh, busy) = (area.mesh, &self.activity.busy);
        // A Poisson count with mean -ln(1 - p) is never below a coin that shows heads with chance p.
        let light = |&busy: &f64| if busy > HEAVY { 0.0 } else { busy * (1.0 + 0.51 * busy) };
        let light = mesh.neighbours.sums(&busy.map(light));
        let heavy: Vec<Meter> = mesh.meters().filter(|&it| self.is_heavy(it)).collect();
        self.heavy_neighbours = mesh.neighbours.towards(&heavy);
        let (mut counts, mut delay, mut scratch) = (Vec::new(), Vec::new(), Vec::new());
        for (meter, &error_rate) in mesh.meters().zip(&standing.error_rates) {
            let depth = standing.shape.depth[meter].max(1);
            let poisson = light[meter] + area.outside.busy.get(meter).unwrap_or(&0.0);
            let coins = self.heavy_neighbours.targets(meter).map(|it| busy[it].min(1.0));
            let mean = poisson + coins.clone().sum::<f64>();
            busy_counts(poisson, coins, likely_counts(mean, channel.allowance(1)), &mut counts);
            with_retries(&counts, error_rate.into(), area.rules.attempts, &mut delay, &mut scratch);
            let own_slots = delay.iter().take(channel.allowance(depth)).zip(1_u32..);
            let second_moment: f64 = own_slots.map(|(chance, k)| chance * f64::from(k * k)).sum();
            let wait = channel.queue_wait(self.activity.arrival[meter], second_moment, busy[meter]);
            (self.wait[meter], self.busy_neighbours[meter]) = (wait as f32, mean as f32);
            self.second_moment[meter] = second_moment as f32;
            let queued = (wait.ceil() as usize).max(1);
            let (losses, hazards) = (self.hop_loss.of_mut(meter), self.hazard.of_mut(meter));
            let (mut on_time, mut counted) = (0.0, 0);
            for (class, allowance) in self.allowance.iter().enumerate().rev() {
                let slots = allowance.saturating_sub(queued);
                while counted < slots.min(delay.len()) {
                    on_time += delay[counted];
                    counted += 1;
                }
                losses[class] = loss(on_time);
                let last_chance =
                    slots.checked_sub(1).map_or(0.0, |last| *delay.get(last).unwrap_or(&0.0));
                hazards[class] = (last_chance / on_time.max(1e-30)) as f32;
            }
        }
    }

    fn add_up(&mut self, area: &Area, forest: &Forest, standing: &mut Standing) {
        let classes = self.allowance.len();
        let mut load = area.mesh.per_pole(0.0);
        for &meter in &standing.shape.order {
            match forest[meter] {
                Some(Parent::Meter(relay)) => {
                    let onward = relay.index() * classes;
                    self.route_loss
                        .values
                        .copy_within(onward..onward + classes, meter.index() * classes);
                }
                Some(Parent::Pole(pole)) => load[pole] += self.activity.arrival[meter],
                None => {}
            }
            let (route, hop) = (self.route_loss.of_mut(meter), self.hop_loss.of(meter));
            route.iter_mut().zip(hop).for_each(|(route, hop)| *route += hop);
            standing.strain[meter] =
                route[self.class[standing.shape.depth[meter] as usize]] / area.allowed_loss;
        }
        if let Some(channel) = area.channel() {
            standing.limit_room(channel, &load);
        }
    }
}

fn loss(reliability: f64) -> f32 {
    let missed = (1.0 - reliability).max(0.0) as f32;
    if missed < 0.01 {
        missed * (1.0 + 0.51 * missed)
    } else {
        (-(reliability as f32).ln()).min(LOST)
    }
}

/// How many counts, from 0, hold all but a tail of about 1e-7.
fn likely_counts(mean: f64, most: usize) -> usize {
    (4 + (mean + 6.0 * mean.sqrt()) as usize).min(most.max(1))
}

/// The chances of 0, 1, ... busy neighbours: a Poisson count and some coins.
fn busy_counts(
    poisson: f64,
    coins: impl Iterator<Item = f64>,
    length: usize,
    counts: &mut Vec<f64>,
) {
    counts.clear();
    let mut chance = (-poisson).exp();
    counts.extend((1..=length).map(|next| {
        let this = chance;
        chance *= poisson / next as f64;
        this
    }));
    coins.for_each(|coin| tdma::add_neighbour(counts, coin));
}

/// `delay[k]` becomes the chance of crossing the hop in exactly k + 1 slots.
fn with_retries(
    counts: &[f64],
    error_rate: f64,
    attempts: usize,
    delay: &mut Vec<f64>,
    later: &mut Vec<f64>,
) {
    delay.clear();
    delay.extend(counts.iter().map(|chance| chance * (1.0 - error_rate)));
    let mut weight = error_rate;
    for _ in 1..attempts {
        if weight < 1e-6 {
            break;
        }
        weight *= error_rate;
        // A first attempt succeeds, or it fails and the attempts so far follow it.
        std::mem::swap(delay, later);
        delay.clear();
        delay.extend(counts.iter().map(|chance| chance * (1.0 - error_rate)));
        delay.resize(later.len() + counts.len() / 2 + 1, 0.0);
        for (first, chance) in counts.iter().enumerate() {
            for (total, rest) in delay[first + 1..].iter_mut().zip(later.iter()) {
                *total += error_rate * chance * rest;
            }
        }
    }
}
