//! The steps in the paper's formulas, which prices cannot see.
//!
//! A relay's service time jumps when its backlog fills another frame, its queue takes whole slots,
//! and at p = 1 it delivers nothing. Good routings lie just short of such steps, so the busy relays
//! are followed exactly, move by move.

use super::estimate::{LOST, TdmaEstimate};
use super::prices::Prices;
use crate::model::hop::channel::Channel;
use crate::model::hop::tdma;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::forest::{Forest, Parent, Shape};

/// A relay this busy is as good as unstable.
const SATURATED: f64 = 0.97;
/// A source that is far from failing weighs next to nothing, but not if it would lose everything.
const LEAST_WEIGHT: f32 = 0.3;

pub(super) struct Cliffs<'a> {
    channel: &'a Channel,
    estimate: &'a TdmaEstimate,
    shape: &'a Shape,
    /// Each meter's lambda, and the lambda around it, after the moves so far.
    load: PerMeter<Load>,
    /// What the move under study would add to those, and where.
    change: PerMeter<Load>,
    changed: Vec<Meter>,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Load {
    arrival: f64,
    offered: f64,
}

impl<'a> Cliffs<'a> {
    pub fn new(channel: &'a Channel, estimate: &'a TdmaEstimate, shape: &'a Shape) -> Self {
        let loads = estimate.activity.arrival.iter().zip(&estimate.offered);
        let load: PerMeter<Load> =
            loads.map(|(&arrival, &offered)| Load { arrival, offered }).collect();
        Self {
            channel,
            estimate,
            shape,
            change: load.map(|_| Load::default()),
            load,
            changed: Vec::new(),
        }
    }

    /// Books the move of a meter's branch to a parent, unless the steps that it causes cost more than it gains.
    pub fn book(
        &mut self,
        prices: &Prices,
        forest: &Forest,
        (meter, to): (Meter, Parent),
        gain: f32,
    ) -> bool {
        let traffic = self.channel.rate * f64::from(self.shape.size[meter]);
        self.send(forest, forest[meter], -traffic);
        self.send(forest, Some(to), traffic);
        self.changed.sort_unstable();
        self.changed.dedup();
        let moved_weight = prices.branch_weight(meter);
        let cost = |&relay: &Meter| {
            let (before, change) = (self.load[relay], self.change[relay]);
            let after = Load {
                arrival: before.arrival + change.arrival,
                offered: before.offered + change.offered,
            };
            let weight =
                prices.branch_weight(relay) + if change.arrival > 0.0 { moved_weight } else { 0.0 };
            self.steps(prices, relay, after, weight) - self.steps(prices, relay, before, weight)
        };
        let worthwhile = self.changed.iter().map(cost).sum::<f64>() < f64::from(gain);
        for relay in self.changed.drain(..) {
            let change = std::mem::take(&mut self.change[relay]);
            if worthwhile {
                self.load[relay].arrival += change.arrival;
                self.load[relay].offered += change.offered;
            }
        }
        worthwhile
    }

    fn send(&mut self, forest: &Forest, mut next: Option<Parent>, traffic: f64) {
        while let Some(Parent::Meter(relay)) = next {
            self.change[relay].arrival += traffic;
            // A relay that is not yet busy will hear the traffic arrive and go on.
            let is_followed = self.estimate.is_heavy(relay);
            self.change[relay].offered += if is_followed { traffic } else { 3.0 * traffic };
            self.changed.push(relay);
            for listener in self.estimate.heavy_neighbours.targets(relay) {
                self.change[listener].offered += traffic;
                self.changed.push(listener);
            }
            next = forest[relay];
        }
    }

    /// The cost of the steps that a relay has passed at this load.
    fn steps(&self, prices: &Prices, relay: Meter, load: Load, weight: f32) -> f64 {
        let (channel, estimate, depth) = (self.channel, self.estimate, self.shape.depth[relay]);
        let busy = load.arrival * tdma::mean_service(channel, load.offered, depth);
        let frames =
            (tdma::backlog(channel, load.offered, depth.into()) / channel.own_slots).floor();
        // More traffic around the relay makes its neighbours both more and longer busy.
        let at_first = (estimate.offered[relay] - estimate.activity.arrival[relay]).max(1e-12);
        let growth = ((load.offered - load.arrival) / at_first).clamp(0.0, 10.0);
        let neighbours = f64::from(estimate.busy_neighbours[relay]);
        let slowing = (1.0 + neighbours * growth * growth) / (1.0 + neighbours);
        let second_moment = f64::from(estimate.second_moment[relay]) * slowing * slowing;
        let wait = channel.queue_wait(load.arrival, second_moment, busy.min(SATURATED));
        let more_slots =
            wait.ceil().max(1.0) - f64::from(estimate.wait[relay]).ceil().clamp(1.0, 50.0);
        let all_lost =
            f64::from(LOST * weight.max(LEAST_WEIGHT * (load.arrival / channel.rate) as f32));
        let (by_busy, by_slot) = prices.of_steps(relay);
        let queue = match busy >= SATURATED {
            true => all_lost * busy,
            // Each slot that the queue takes costs several times the last.
            false => (0.5 * by_slot * 3.0_f64.powi(more_slots.min(20.0) as i32)).min(all_lost),
        };
        by_busy * load.arrival * frames * channel.other_slots + queue
    }
}
