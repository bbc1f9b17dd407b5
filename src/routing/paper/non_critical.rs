//! A quick estimate of non-critical losses, and their prices, for routings in which those bind.

use crate::model::hop::csma::Access;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::forest::{Forest, Parent, Shape, route_of};
use crate::routing::area::Area;
use crate::routing::contention::{ContentionTable, Place, loss};
use crate::routing::standing::{Move, Standing};

const CONTENTION_ROUNDS: usize = 4;
/// The estimate is lowered by this factor, so that the full model gets to see the near misses.
const HOPE: f32 = 0.98;

#[derive(Clone, Copy)]
struct Hop {
    place: Place,
    queued: usize,
    /// How much one more source adds to the meter's sensing chance and to its wait.
    sensing_per_source: f64,
    wait_per_source: f32,
}

impl Hop {
    fn loss(&self, table: &ContentionTable, slots: usize) -> f32 {
        loss(table.late(self.place, slots.saturating_sub(self.queued)))
    }
}

pub(super) struct NonCritical {
    hops: PerMeter<Hop>,
    pub strain: PerMeter<f32>,
}

impl NonCritical {
    pub fn new(area: &Area, forest: &Forest, standing: &Standing) -> Option<Self> {
        let (mesh, shape) = (area.mesh, &standing.shape);
        let (channel, table) = area.contention_table()?;
        let activity = |meter: Meter, contention: &PerMeter<f64>| {
            let access = Access::new(contention[meter], standing.error_rates[meter].into());
            access.activity(channel, shape.size[meter])
        };
        let mut contention = mesh.per_meter(0.0);
        for _ in 0..CONTENTION_ROUNDS {
            let quiet = mesh.meters().map(|it| 1.0 - activity(it, &contention).sensing).collect();
            contention = mesh.neighbours.products(&quiet).map(|all_quiet| 1.0 - all_quiet);
        }
        let hop = |meter: Meter| {
            let (activity, size) =
                (activity(meter, &contention), f64::from(shape.size[meter].max(1)));
            let place = Place::new(contention[meter] as f32, standing.error_rates[meter]);
            let busy = activity.busy.min(0.98);
            let wait =
                channel.queue_wait(activity.arrival, table.second_moment(place).into(), busy);
            Hop {
                place,
                queued: (wait.ceil() as usize).max(1),
                sensing_per_source: activity.sensing / size / (1.0 + busy),
                wait_per_source: (wait / size / (1.0 - busy)) as f32,
            }
        };
        let hops: PerMeter<Hop> = mesh.meters().map(hop).collect();
        let strain = |source: Meter| {
            let slots = channel.allowance(shape.depth[source].max(1));
            let losses = route_of(forest, source).map(|it| hops[it].loss(table, slots));
            HOPE * losses.sum::<f32>() / area.allowed_loss
        };
        let strain = mesh.meters().map(strain).collect();
        Some(Self { hops, strain })
    }
}

/// What a meter's branch cares about, and what sending through the meter comes to.
#[derive(Clone, Copy, Default)]
struct Price {
    weight: f32,
    per_hop: f32,
    per_contention: f32,
    route_loss: f32,
    route_load: f32,
}

pub(super) struct NonCriticalPrices(PerMeter<Price>);

impl NonCriticalPrices {
    pub fn new(
        area: &Area,
        estimate: &NonCritical,
        forest: &Forest,
        shape: &Shape,
        weight: &PerMeter<f32>,
    ) -> Option<Self> {
        let (mesh, (channel, table), hops) = (area.mesh, area.contention_table()?, &estimate.hops);
        let (mut prices, mut per_slot) = (mesh.per_meter(Price::default()), mesh.per_meter(0.0));
        let (mut weighted_depth, mut total_weight) = (0.0, 1e-30);
        for &source in &shape.order {
            let (depth, weight) = (shape.depth[source], weight[source]);
            let (slots, mut deeper) = (channel.allowance(depth), 0.0);
            for meter in route_of(forest, source) {
                let (hop, loss) = (&hops[meter], hops[meter].loss(table, slots));
                let (slope, _) = table.slopes(hop.place, slots.saturating_sub(hop.queued));
                prices[meter].per_contention += weight * slope * (1.0 + loss);
                per_slot[meter] += weight * (hop.loss(table, slots.saturating_sub(1)) - loss);
                deeper += hop.loss(table, channel.allowance(depth + 1)) - loss;
            }
            for meter in route_of(forest, source) {
                prices[meter].weight += weight;
                prices[meter].per_hop += weight * deeper;
            }
            (weighted_depth, total_weight) =
                (weighted_depth + weight * depth as f32, total_weight + weight);
        }
        // Routes are compared at the depth of the sources that matter most.
        let slots = channel.allowance(((weighted_depth / total_weight).round() as u32).max(1));
        let harm = mesh.neighbours.sums(&prices.map(|it| f64::from(it.per_contention)));
        for &meter in &shape.order {
            let hop = &hops[meter];
            let onward = match forest[meter] {
                Some(Parent::Meter(relay)) => prices[relay],
                _ => Price::default(),
            };
            let load = (hop.sensing_per_source * harm[meter]) as f32
                + hop.wait_per_source * per_slot[meter];
            prices[meter].route_load = onward.route_load + load;
            prices[meter].route_loss = onward.route_loss + hop.loss(table, slots);
        }
        Some(Self(prices))
    }

    pub fn cost(&self, it: &Move, size: u32) -> f32 {
        let branch = &self.0[it.meter];
        let onward = match it.parent {
            Parent::Meter(relay) => {
                branch.weight * self.0[relay].route_loss + size as f32 * self.0[relay].route_load
            }
            Parent::Pole(_) => 0.0,
        };
        onward + branch.per_hop * it.depth as f32 + branch.per_contention * it.error_rate
    }
}
