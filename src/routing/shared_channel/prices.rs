//! What a branch costs under each parent: the derivatives of all meters' weighted losses.

use super::estimate::Flow;
use crate::model::delay::shared_channel::{Hop, Situation};
use crate::model::ids::{PerMeter, PerPole};
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::routing::area::Area;
use crate::routing::standing::{Move, Pricing, Standing};

/// The change in a share of the time from which a slope is taken.
const NUDGE: f64 = 1e-4;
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
        Self { loss: -hop.delivered.max(1e-6).ln() as f32, wait: hop.wait as f32 }
    }

    fn cost_of(self, hop: Hop) -> f64 {
        -f64::from(self.loss) * hop.delivered.max(1e-6).ln() + f64::from(self.wait) * hop.wait
    }
}

/// What sending to a receiver comes to, from there to the DAP.
#[derive(Clone, Copy, Default)]
struct Onward {
    route: [Pair; CATEGORIES],
    /// What one more meter's traffic along that route costs everyone.
    load: f32,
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
    depth_limit: u32,
    attempts: i32,
}

impl<'a> Prices<'a> {
    pub fn new(
        area: &Area,
        flows: &[Flow],
        forest: &Forest,
        standing: &'a Standing,
        weight: &PerMeter<f32>,
    ) -> Self {
        let (mesh, shape) = (area.mesh, &standing.shape);
        let mut prices = Self {
            shape,
            branches: gather_branches(area, flows, forest, shape, weight),
            through_meter: mesh.per_meter(Onward::default()),
            through_pole: mesh.per_pole(Onward::default()),
            depth_limit: area.rules.depth_limit(),
            attempts: area.rules.attempts as i32,
        };
        let mut own_load = mesh.per_meter(0.0);
        for (place, flow) in flows.iter().enumerate() {
            prices.price_load(area, (place, flow), forest, &mut own_load);
            let entry = |receiver: Parent| {
                let (near_receiver, to_dap) =
                    (flow.air.airtime(receiver), matches!(receiver, Parent::Pole(_)));
                flow.hop(&Situation { near_receiver, to_dap, ..Situation::default() })
            };
            for &meter in &shape.order {
                prices.through_meter[meter].route[place] =
                    Pair::of(entry(Parent::Meter(meter)).then(flow.routes[meter]));
            }
            for pole in mesh.poles().filter(|&pole| flow.air.at_pole[pole] > 0.0) {
                prices.through_pole[pole].route[place] = Pair::of(entry(Parent::Pole(pole)));
            }
        }
        for &meter in &shape.order {
            let onward = forest[meter].map_or(0.0, |parent| prices.through(parent).load);
            prices.through_meter[meter].load = own_load[meter] + onward;
            prices.branches[meter].per_error += shape.size[meter] as f32 * own_load[meter];
        }
        prices
    }

    fn through(&self, parent: Parent) -> &Onward {
        match parent {
            Parent::Meter(relay) => &self.through_meter[relay],
            Parent::Pole(pole) => &self.through_pole[pole],
        }
    }

    /// Adds what it costs when each meter sends for one more: at its own queue, and wherever it is heard.
    fn price_load(
        &self,
        area: &Area,
        (place, flow): (usize, &Flow),
        forest: &Forest,
        own_load: &mut PerMeter<f32>,
    ) {
        let (mesh, rate) = (area.mesh, flow.channel.rate);
        let (mut heard_by_meter, mut heard_by_pole) = (mesh.per_meter(0.0), mesh.per_pole(0.0));
        let (mut per_transmission, mut per_source) = (mesh.per_meter(0.0), mesh.per_meter(0.0));
        for &meter in &self.shape.order {
            let (now, weights) = (flow.situations[meter], self.branches[meter].weights[place]);
            let before = weights.cost_of(flow.hop(&now));
            let slope = |after: Situation| (weights.cost_of(flow.hop(&after)) - before) / NUDGE;
            let at_receiver = slope(Situation { near_receiver: now.near_receiver + NUDGE, ..now });
            heard_by_meter[meter] +=
                slope(Situation { near_sender: now.near_sender + NUDGE, ..now });
            per_source[meter] = rate * slope(Situation { size: now.size + NUDGE / rate, ..now });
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
        for (pole, &price) in heard_by_pole.pairs().filter(|(_, price)| **price > 0.0) {
            mesh.downlinks.targets(pole).for_each(|meter| per_transmission[meter] += price);
        }
        let heard_around = mesh.neighbours.sums(&heard_by_meter);
        for &meter in &self.shape.order {
            let heard = per_transmission[meter] + heard_around[meter];
            let each = flow.air.sent[meter] / flow.situations[meter].size;
            own_load[meter] += (per_source[meter] + each * heard.max(0.0)) as f32;
        }
    }
}

impl Pricing for Prices<'_> {
    fn cost(&self, it: &Move) -> Option<f32> {
        if it.depth > self.shape.depth[it.meter] && it.deepest > self.depth_limit {
            return None;
        }
        let (branch, onward) = (&self.branches[it.meter], self.through(it.parent));
        let lost = if it.error_rate > 0.0 { it.error_rate.powi(self.attempts) } else { 0.0 };
        let own = branch.weights.iter().zip(&onward.route);
        let own: f32 = own
            .map(|(weight, route)| weight.loss * (route.loss + lost) + weight.wait * route.wait)
            .sum();
        let load = self.shape.size[it.meter] as f32 * onward.load;
        Some(own + load + branch.per_hop * it.depth as f32 + branch.per_error * it.error_rate)
    }
}

/// A meter's weight goes to the category, and to the loss or the wait, that is nearest to failing it.
fn gather_branches(
    area: &Area,
    flows: &[Flow],
    forest: &Forest,
    shape: &Shape,
    weight: &PerMeter<f32>,
) -> PerMeter<Branch> {
    let mut branches = area.mesh.per_meter(Branch::default());
    for &meter in shape.order.iter().rev() {
        let depth = shape.depth[meter];
        let budget = |flow: &Flow, depth: u32| (flow.channel.wait_budget(depth) as f32).max(0.01);
        let used = |flow: &Flow| flow.routes[meter].wait as f32 / budget(flow, depth);
        // Lateness sets in so suddenly that the share of the wait budget is the better guide.
        let strain = |flow: &Flow| {
            let lost = Pair::of(flow.routes[meter]).loss / area.allowed_loss;
            (0.05 + lost + used(flow).powi(3)).min(2.0)
        };
        let worst = flows.iter().map(strain).fold(0.0, f32::max);
        let mut branch = branches[meter];
        branch.per_hop += weight[meter] * 1e-3 * area.allowed_loss;
        for (flow, total) in flows.iter().zip(&mut branch.weights) {
            let loss = weight[meter] * (strain(flow) / worst).powi(2);
            let per_budget = loss * area.allowed_loss * 3.0 * used(flow).clamp(0.1, 1.5).powi(2);
            let wait = per_budget / budget(flow, depth);
            *total = Pair { loss: total.loss + loss, wait: total.wait + wait };
            branch.per_hop +=
                per_budget * (1.0 - budget(flow, depth + 1) / budget(flow, depth)).max(0.02);
            branch.per_error += wait * flow.channel.idle_hop() as f32;
        }
        branches[meter] = branch;
        if let Some(Parent::Meter(relay)) = forest[meter] {
            let above = &mut branches[relay];
            (above.per_hop, above.per_error) =
                (above.per_hop + branch.per_hop, above.per_error + branch.per_error);
            for (total, more) in above.weights.iter_mut().zip(branch.weights) {
                *total = Pair { loss: total.loss + more.loss, wait: total.wait + more.wait };
            }
        }
    }
    branches
}
