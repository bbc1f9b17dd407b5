//! What load costs. The router lowers the sum of all meters' losses, each weighted by how near it
//! is to failing; these are that sum's derivatives.

use super::area::Area;
use super::estimate::Estimate;
use crate::model::forest::Parent;

pub(super) struct Prices {
    /// For each meter, the summed weight of its sources at each depth, from its own to the deepest.
    weights: Vec<f32>,
    starts: Vec<usize>,
    /// The weighted loss of the hops within a meter's branch, were it a hop nearer, as it is, and a
    /// hop farther.
    pub branch_loss: Vec<[f32; 3]>,
    /// The loss of the branch's deepest source up to and including the meter, were it a hop farther.
    pub worst_if_deeper: Vec<f32>,
    /// The cost of sending for one more meter.
    pub own_load: Vec<f32>,
    /// That cost, summed from a meter to its DAP.
    pub route_load: Vec<f32>,
}

impl Prices {
    pub fn new(
        area: &Area,
        estimate: &Estimate,
        forest: &[Option<Parent>],
        weight: &[f32],
    ) -> Self {
        let (shape, count) = (&estimate.shape, forest.len());
        let mut starts = vec![0; count + 1];
        for at in 0..count {
            starts[at + 1] = starts[at] + (shape.deepest[at] - shape.depth[at]) as usize + 1;
        }
        let mut prices = Self {
            weights: vec![0.0; starts[count]],
            starts,
            branch_loss: vec![[0.0; 3]; count],
            worst_if_deeper: vec![0.0; count],
            own_load: vec![0.0; count],
            route_load: vec![0.0; count],
        };
        prices.gather_branches(estimate, forest, weight);
        prices.price_load(area, estimate);
        for &meter in &shape.order {
            let onward = forest[meter as usize].map_or(0.0, |parent| prices.load_through(parent));
            prices.route_load[meter as usize] = prices.own_load[meter as usize] + onward;
        }
        prices
    }

    pub fn load_through(&self, parent: Parent) -> f32 {
        match parent {
            Parent::Pole(_) => 0.0,
            Parent::Meter(relay) => self.route_load[relay as usize],
        }
    }

    pub fn weights(&self, meter: u32) -> &[f32] {
        &self.weights[self.starts[meter as usize]..self.starts[meter as usize + 1]]
    }

    /// Sums a value by class over a meter's sources, with the meter at `depth`.
    pub fn weigh(&self, estimate: &Estimate, meter: u32, depth: u32, by_class: &[f32]) -> f32 {
        let classes = &estimate.class[depth as usize..];
        self.weights(meter)
            .iter()
            .zip(classes)
            .map(|(weight, &class)| weight * by_class[class])
            .sum()
    }

    fn gather_branches(&mut self, estimate: &Estimate, forest: &[Option<Parent>], weight: &[f32]) {
        let shape = &estimate.shape;
        for &meter in shape.order.iter().rev() {
            let (at, hop) = (meter as usize, estimate.hop_loss.of(meter));
            self.weights[self.starts[at]] = weight[at];
            for shift in 0..3 {
                self.branch_loss[at][shift as usize] +=
                    self.weigh(estimate, meter, shape.depth[at] + shift - 1, hop);
            }
            self.worst_if_deeper[at] += hop[estimate.class[shape.deepest[at] as usize + 1]];
            let Some(Parent::Meter(relay)) = forest[at] else { continue };
            let relay = relay as usize;
            for (from, to) in (self.starts[at]..self.starts[at + 1]).zip(self.starts[relay] + 1..) {
                self.weights[to] += self.weights[from];
            }
            for shift in 0..3 {
                self.branch_loss[relay][shift] += self.branch_loss[at][shift];
            }
            if shape.deepest[at] == shape.deepest[relay] {
                self.worst_if_deeper[relay] =
                    self.worst_if_deeper[relay].max(self.worst_if_deeper[at]);
            }
        }
    }

    fn price_load(&mut self, area: &Area, estimate: &Estimate) {
        let Some(channel) = area.channel() else { return };
        let (mesh, shape, activity) = (area.mesh, &estimate.shape, &estimate.activity);
        let count = mesh.meter_count();
        let (mut harm, mut crowding) = (vec![0.0; count], vec![0.0; count]);
        for &meter in &shape.order {
            let at = meter as usize;
            let sensitivity =
                self.weigh(estimate, meter, shape.depth[at], estimate.hazard.of(meter));
            let slots = estimate.allowance[estimate.class[shape.deepest[at] as usize]];
            harm[at] = f64::from(sensitivity);
            crowding[at] = harm[at] * slots.saturating_sub(2).min(8) as f64
                / f64::from(estimate.busy_neighbours[at]).max(1e-9);
        }
        // What a meter's being busier costs its neighbours, and its own queue.
        let busy_price = |meter: u32| {
            let (at, around) = (meter as usize, mesh.neighbours.sum(meter, &harm).max(1e-30));
            let busy = activity.busy[at];
            // A hop is late only when several neighbours are busy at once, and one cannot be several.
            let alone = match busy > 0.02 {
                true => (-busy.min(1.0) * mesh.neighbours.sum(meter, &crowding) / around).exp(),
                false => 1.0,
            };
            let wait = f64::from(estimate.wait[at]).min(10.0);
            if wait < 0.5 {
                return around * alone;
            }
            let own = self.weigh(estimate, meter, shape.depth[at], estimate.hop_loss.of(meter));
            around * alone + 2.0 * f64::from(own) * wait / (busy * (1.0 - busy).max(0.1))
        };
        let busy_price: Vec<f64> = mesh.meters().map(busy_price).collect();
        // Traffic also lengthens the neighbours' service times.
        let slowing = |at: usize| {
            let slope = 0.5 * channel.deadline / f64::from(shape.depth[at].max(1));
            let long_backlog = activity.busy[at] > activity.arrival[at] * channel.frame() / 2.0;
            busy_price[at] * activity.arrival[at] * slope
                / if long_backlog { channel.capacity() } else { 1.0 }
        };
        let slowing: Vec<f64> = (0..count).map(slowing).collect();
        for &meter in &shape.order {
            let at = meter as usize;
            let service = activity.busy[at] / activity.arrival[at];
            let price =
                busy_price[at] * service + slowing[at] + mesh.neighbours.sum(meter, &slowing);
            self.own_load[at] = (channel.rate * price) as f32;
        }
    }
}
