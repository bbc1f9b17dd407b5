//! What a branch costs under each parent: the derivatives of all meters' weighted losses.

use super::crowding::Crowding;
use super::estimate::{Flow, loss};
use crate::model::delay::shared_channel::{Hop, Situation};
use crate::model::ids::{Meter, PerMeter, PerPole};
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::routing::area::Area;
use crate::routing::standing::{Move, Pricing, Standing};

/// The change in a share of the time from which a slope is taken.
const NUDGE: f64 = 1e-4;
/// The same for a link's error rate.
const LOSSY: f64 = 0.05;
/// The most categories that have traffic.
const CATEGORIES: usize = 2;

/// A loss and a wait, or what a unit of each costs.
#[derive(Clone, Copy, Default)]
struct Pair {
    loss: f32,
    wait: f32,
}

impl Pair {
    fn of(hop: Hop) -> Self {
        Self { loss: loss(hop.delivered), wait: hop.wait as f32 }
    }

    /// What it costs when a hop changes a little.
    fn cost_of(self, before: Hop, after: Hop) -> f64 {
        let lost = (before.delivered - after.delivered) / before.delivered.max(1e-6);
        f64::from(self.loss) * lost + f64::from(self.wait) * (after.wait - before.wait)
    }
}

/// What sending to a receiver comes to, from there to the DAP.
#[derive(Clone, Copy, Default)]
struct Onward {
    route: [Pair; CATEGORIES],
    /// What one more meter's traffic along that route costs everyone.
    load: f32,
    /// How fast the hop to the receiver gets worse with its link's error rate.
    error: [Pair; CATEGORIES],
}

/// What a meter and those that it relays for care about.
#[derive(Clone, Copy, Default)]
struct Branch {
    weights: [Pair; CATEGORIES],
    per_hop: f32,
    per_error: f32,
}

pub(super) struct Prices<'a> {
    shape: &'a Shape,
    branches: PerMeter<Branch>,
    through_meter: PerMeter<Onward>,
    through_pole: PerPole<Onward>,
    crowding: Crowding<'a>,
    depth_limit: u32,
    attempts: i32,
}

impl<'a> Prices<'a> {
    pub fn new(
        area: &'a Area,
        flows: &[Flow],
        forest: &Forest,
        standing: &'a Standing,
        weight: &PerMeter<f32>,
    ) -> Self {
        let (mesh, shape) = (area.mesh, &standing.shape);
        let mut prices = Self {
            shape,
            branches: gather_branches(area, flows, forest, standing, weight),
            through_meter: mesh.per_meter(Onward::default()),
            through_pole: mesh.per_pole(Onward::default()),
            crowding: Crowding::new(mesh, shape),
            depth_limit: area.rules.depth_limit(),
            attempts: area.rules.attempts as i32,
        };
        let mut own_load = mesh.per_meter(0.0);
        for (place, flow) in flows.iter().enumerate() {
            prices.price_load(area, (place, flow), forest, &mut own_load);
            let entry = |receiver: Parent| {
                let (near_receiver, to_dap) =
                    (flow.air.airtime(receiver), matches!(receiver, Parent::Pole(_)));
                let clean = Situation { near_receiver, to_dap, ..Situation::default() };
                let [clean, lossy] =
                    [clean, Situation { error_rate: LOSSY, ..clean }].map(|it| flow.hop(&it));
                let (a, b) = (Pair::of(clean), Pair::of(lossy));
                (
                    clean,
                    Pair {
                        loss: (b.loss - a.loss) / LOSSY as f32,
                        wait: (b.wait - a.wait) / LOSSY as f32,
                    },
                )
            };
            for &meter in &shape.order {
                let (hop, error) = entry(Parent::Meter(meter));
                prices.through_meter[meter].route[place] = Pair::of(hop.then(flow.routes[meter]));
                prices.through_meter[meter].error[place] = error;
            }
            for pole in mesh.poles().filter(|&pole| flow.air.at_pole[pole] > 0.0) {
                let (hop, error) = entry(Parent::Pole(pole));
                prices.through_pole[pole].route[place] = Pair::of(hop);
                prices.through_pole[pole].error[place] = error;
            }
        }
        for &meter in &shape.order {
            let onward = forest[meter].map_or(0.0, |parent| prices.through(parent).load);
            prices.through_meter[meter].load = own_load[meter] + onward;
            prices.branches[meter].per_error += shape.size[meter] as f32 * own_load[meter];
        }
        prices
    }

    #[inline]
    fn through(&self, parent: Parent) -> &Onward {
        match parent {
            Parent::Meter(relay) => &self.through_meter[relay],
            Parent::Pole(pole) => &self.through_pole[pole],
        }
    }

    /// Adds what it costs when each meter sends for one more: at its own queue, and wherever it is heard.
    fn price_load(
        &mut self,
        area: &Area,
        (place, flow): (usize, &Flow),
        forest: &Forest,
        own_load: &mut PerMeter<f32>,
    ) {
        let (mesh, rate) = (area.mesh, flow.channel.rate);
        let slopes = mesh.in_parallel(|meter| {
            let (now, weights) = (flow.situations[meter], self.branches[meter].weights[place]);
            let slope = |after| weights.cost_of(flow.hops[meter], flow.hop(&after)) / NUDGE;
            let at_receiver = slope(Situation { near_receiver: now.near_receiver + NUDGE, ..now });
            let at_sender = slope(Situation { near_sender: now.near_sender + NUDGE, ..now });
            // Under TDMA a sender's own packets count as all others at its receiver do.
            let own = match flow.channel.has_collisions() {
                true if now.size > 1.0 => slope(Situation { size: now.size + NUDGE / rate, ..now }),
                true => 0.0,
                false => at_receiver,
            };
            [at_receiver, at_sender, rate * own]
        });
        let (mut heard_by_meter, mut heard_by_pole) = (mesh.per_meter(0.0), mesh.per_pole(0.0));
        let mut per_transmission = mesh.per_meter(0.0);
        for &meter in &self.shape.order {
            let [at_receiver, at_sender, _] = slopes[meter];
            heard_by_meter[meter] += at_sender;
            // A sender is not in its own way.
            per_transmission[meter] -= at_receiver;
            match forest[meter] {
                Some(Parent::Meter(relay)) => {
                    heard_by_meter[relay] += at_receiver;
                    per_transmission[relay] += at_receiver;
                }
                _ => heard_by_pole[self.shape.pole[meter]] += at_receiver,
            }
        }
        let mut at_daps = mesh.per_meter(0.0);
        for (pole, &price) in heard_by_pole.pairs().filter(|(_, price)| **price > 0.0) {
            mesh.downlinks.targets(pole).for_each(|meter| at_daps[meter] += price);
            self.crowding.price_dap(pole, rate * price, flow.air.at_pole[pole] / rate);
        }
        let heard_around = mesh.neighbours.sums(&heard_by_meter);
        for &meter in &self.shape.order {
            let (nearby, now) =
                (per_transmission[meter] + heard_around[meter], flow.situations[meter]);
            let each = flow.air.sent[meter] / now.size;
            own_load[meter] +=
                (slopes[meter][2] + each * (nearby + at_daps[meter]).max(0.0)) as f32;
            let around = rate * heard_around[meter] + slopes[meter][2];
            self.crowding.price_relay(meter, around, now.near_sender / rate + now.size);
        }
    }
}

impl Pricing for Prices<'_> {
    #[inline]
    fn cost(&self, it: &Move) -> Option<f32> {
        if it.depth > self.shape.depth[it.meter] && it.deepest > self.depth_limit {
            return None;
        }
        let (branch, onward) = (&self.branches[it.meter], self.through(it.parent));
        let weighed = |pairs: &[Pair; CATEGORIES]| -> f32 {
            let each = branch.weights.iter().zip(pairs);
            each.map(|(weight, it)| weight.loss * it.loss + weight.wait * it.wait).sum()
        };
        let load = self.shape.size[it.meter] as f32 * onward.load;
        let mut cost = weighed(&onward.route) + load + branch.per_hop * it.depth as f32;
        if it.error_rate > 1e-6 {
            let lost = it.error_rate.powi(self.attempts);
            cost += it.error_rate * (branch.per_error + weighed(&onward.error))
                + lost * (branch.weights[0].loss + branch.weights[1].loss);
        }
        Some(cost)
    }

    fn book(&mut self, forest: &Forest, it: (Meter, Parent), gain: f32) -> bool {
        self.crowding.book(forest, it, gain)
    }
}

/// A meter's weight goes to the category that is nearest to failing it.
fn gather_branches(
    area: &Area,
    flows: &[Flow],
    forest: &Forest,
    standing: &Standing,
    weight: &PerMeter<f32>,
) -> PerMeter<Branch> {
    let (mut branches, shape) = (area.mesh.per_meter(Branch::default()), &standing.shape);
    for &meter in shape.order.iter().rev() {
        let (depth, mut branch) = (shape.depth[meter], branches[meter]);
        branch.per_hop += weight[meter] * 1e-3 * area.allowed_loss;
        for (flow, total) in flows.iter().zip(&mut branch.weights) {
            let share = (0.1 + flow.strain[meter]) / (0.1 + standing.strain[meter]);
            let loss = weight[meter] * share.powi(4);
            let wait = loss * area.allowed_loss * flow.strain_per_wait[meter];
            *total = Pair { loss: total.loss + loss, wait: total.wait + wait };
            branch.per_hop += wait * (flow.budget(depth) - flow.budget(depth + 1)).max(0.01);
        }
        branches[meter] = branch;
        if let Some(Parent::Meter(relay)) = forest[meter] {
            let above = &mut branches[relay];
            above.per_hop += branch.per_hop;
            for (total, more) in above.weights.iter_mut().zip(branch.weights) {
                *total = Pair { loss: total.loss + more.loss, wait: total.wait + more.wait };
            }
        }
    }
    branches
}
