//! What load costs. The router lowers the sum of all meters' losses, each weighted by how near it
//! is to failing; these are that sum's derivatives.

use super::estimate::TdmaEstimate;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::routing::area::Area;
use crate::routing::standing::Move;

pub(super) struct Prices {
    /// For each meter, the summed weight of its sources at each depth, from its own to the deepest.
    weights: Vec<f32>,
    spans: PerMeter<std::ops::Range<usize>>,
    /// The weighted loss of the hops within a meter's branch, were it a hop nearer, as it is, and a
    /// hop farther.
    branch_loss: PerMeter<[f32; 3]>,
    /// The loss of the branch's deepest source up to and including the meter, were it a hop farther.
    worst_if_deeper: PerMeter<f32>,
    /// The cost of sending for one more meter.
    own_load: PerMeter<f32>,
    /// That cost, summed from a meter to its DAP.
    route_load: PerMeter<f32>,
    /// What it costs when a meter is busier by 1, and when its hop has one slot less.
    steps: PerMeter<(f64, f64)>,
}

impl Prices {
    pub fn new(
        area: &Area,
        estimate: &TdmaEstimate,
        forest: &Forest,
        shape: &Shape,
        weight: &PerMeter<f32>,
    ) -> Self {
        let count = forest.len();
        let mut end = 0;
        let span = |meter: Meter| {
            let start = end;
            end += (shape.deepest[meter] - shape.depth[meter]) as usize + 1;
            start..end
        };
        let spans = forest.ids().map(span).collect();
        let mut prices = Self {
            weights: vec![0.0; end],
            spans,
            branch_loss: PerMeter::filled([0.0; 3], count),
            worst_if_deeper: PerMeter::filled(0.0, count),
            steps: PerMeter::filled((0.0, 0.0), count),
            own_load: PerMeter::filled(0.0, count),
            route_load: PerMeter::filled(0.0, count),
        };
        prices.gather_branches(estimate, forest, shape, weight);
        prices.price_load(area, estimate, shape);
        for &meter in &shape.order {
            let onward = forest[meter].map_or(0.0, |parent| prices.load_through(parent));
            prices.route_load[meter] = prices.own_load[meter] + onward;
        }
        prices
    }

    /// What a meter's branch costs under a parent, or `None` if going deeper would make it fail.
    #[inline]
    pub fn cost(
        &self,
        area: &Area,
        estimate: &TdmaEstimate,
        shape: &Shape,
        it: &Move,
    ) -> Option<f32> {
        let Move { meter, parent, error_rate, depth, deepest } = *it;
        let (size, hop) = (shape.size[meter] as f32, estimate.hop_loss.of(meter));
        let class = *estimate.class.get(deepest as usize)?;
        let onward = match parent {
            Parent::Pole(_) => None,
            Parent::Meter(relay) => Some(estimate.route_loss.of(relay)),
        };
        if depth > shape.depth[meter] {
            let within = self.worst_if_deeper[meter].max(hop[class]);
            let worst = within + onward.map_or(0.0, |onward| onward[class]);
            let now = estimate.route_loss.of(meter)[estimate.class[shape.deepest[meter] as usize]];
            if estimate.allowance[class] == 0
                || worst > area.allowed_loss && now <= area.allowed_loss
            {
                return None;
            }
        }
        let mut cost = match shape.size[meter] {
            1 => self.weigh(estimate, meter, depth, hop),
            _ => self.branch_loss[meter][(depth + 1).saturating_sub(shape.depth[meter]) as usize],
        };
        cost += onward.map_or(0.0, |onward| self.weigh(estimate, meter, depth, onward));
        cost += size * (self.load_through(parent) + error_rate * self.own_load[meter]);
        // A small charge for each hop settles ties, and steers where the estimate sees no loss.
        let mut each_source = 1e-3 * area.allowed_loss * depth as f32;
        if error_rate > 1e-5 * area.allowed_loss {
            let tries = estimate.allowance[class].saturating_sub(1).clamp(1, area.rules.attempts);
            let retry_is_late = (0.01 + 3.0 * hop[class].sqrt()).min(1.0);
            each_source += error_rate.powi(tries as i32) + error_rate * retry_is_late;
        }
        cost += each_source * self.branch_weight(meter);
        Some(cost)
    }

    pub fn of_steps(&self, meter: Meter) -> (f64, f64) {
        self.steps[meter]
    }

    /// The summed weight of a meter's sources.
    pub fn branch_weight(&self, meter: Meter) -> f32 {
        self.weights(meter).iter().sum()
    }

    fn load_through(&self, parent: Parent) -> f32 {
        match parent {
            Parent::Pole(_) => 0.0,
            Parent::Meter(relay) => self.route_load[relay],
        }
    }

    fn weights(&self, meter: Meter) -> &[f32] {
        &self.weights[self.spans[meter].clone()]
    }

    /// Sums a value by class over a meter's sources, with the meter at `depth`.
    fn weigh(&self, estimate: &TdmaEstimate, meter: Meter, depth: u32, by_class: &[f32]) -> f32 {
        let classes = &estimate.class[depth as usize..];
        self.weights(meter)
            .iter()
            .zip(classes)
            .map(|(weight, &class)| weight * by_class[class])
            .sum()
    }

    fn gather_branches(
        &mut self,
        estimate: &TdmaEstimate,
        forest: &Forest,
        shape: &Shape,
        weight: &PerMeter<f32>,
    ) {
        for &meter in shape.order.iter().rev() {
            let hop = estimate.hop_loss.of(meter);
            self.weights[self.spans[meter].start] = weight[meter];
            for shift in 0..3 {
                self.branch_loss[meter][shift as usize] +=
                    self.weigh(estimate, meter, shape.depth[meter] + shift - 1, hop);
            }
            self.worst_if_deeper[meter] += hop[estimate.class[shape.deepest[meter] as usize + 1]];
            let Some(Parent::Meter(relay)) = forest[meter] else { continue };
            for (from, to) in self.spans[meter].clone().zip(self.spans[relay].start + 1..) {
                self.weights[to] += self.weights[from];
            }
            for shift in 0..3 {
                self.branch_loss[relay][shift] += self.branch_loss[meter][shift];
            }
            if shape.deepest[meter] == shape.deepest[relay] {
                self.worst_if_deeper[relay] =
                    self.worst_if_deeper[relay].max(self.worst_if_deeper[meter]);
            }
        }
    }

    fn price_load(&mut self, area: &Area, estimate: &TdmaEstimate, shape: &Shape) {
        let Some(channel) = area.channel() else { return };
        let (mesh, activity) = (area.mesh, &estimate.activity);
        let count = mesh.meter_count();
        let (mut harm, mut crowding) = (PerMeter::filled(0.0, count), PerMeter::filled(0.0, count));
        for &meter in &shape.order {
            let sensitivity =
                self.weigh(estimate, meter, shape.depth[meter], estimate.hazard.of(meter));
            let slots = estimate.allowance[estimate.class[shape.deepest[meter] as usize]];
            harm[meter] = f64::from(sensitivity);
            crowding[meter] = harm[meter] * slots.saturating_sub(2).min(8) as f64
                / f64::from(estimate.busy_neighbours[meter]).max(1e-9);
        }
        let harm_around = mesh.neighbours.sums(&harm);
        // What a meter's being busier costs its neighbours, and its own queue.
        let busy_price = |meter: Meter| {
            let around = harm_around[meter].max(1e-30);
            let busy = activity.busy[meter];
            // A hop is late only when several neighbours are busy at once, and one cannot be several.
            let alone = match busy > 0.02 {
                true => (-busy.min(1.0) * mesh.neighbours.sum(meter, &crowding) / around).exp(),
                false => 1.0,
            };
            let wait = f64::from(estimate.wait[meter]).min(10.0);
            if wait < 0.5 {
                return around * alone;
            }
            let own = self.weigh(estimate, meter, shape.depth[meter], estimate.hop_loss.of(meter));
            around * alone + 2.0 * f64::from(own) * wait / (busy * (1.0 - busy).max(0.1))
        };
        let busy_price: PerMeter<f64> = mesh.meters().map(busy_price).collect();
        // Traffic also lengthens the neighbours' service times.
        let slowing = |meter: Meter| {
            let slope = 0.5 * channel.deadline / f64::from(shape.depth[meter].max(1));
            let long_backlog =
                activity.busy[meter] > activity.arrival[meter] * channel.frame() / 2.0;
            busy_price[meter] * activity.arrival[meter] * slope
                / if long_backlog { channel.capacity() } else { 1.0 }
        };
        let slowing: PerMeter<f64> = mesh.meters().map(slowing).collect();
        let slowing_around = mesh.neighbours.sums(&slowing);
        for &meter in &shape.order {
            let service = activity.busy[meter] / activity.arrival[meter];
            let price = busy_price[meter] * service + slowing[meter] + slowing_around[meter];
            self.own_load[meter] = (channel.rate * price) as f32;
            self.steps[meter] = (busy_price[meter], harm[meter]);
        }
    }
}
