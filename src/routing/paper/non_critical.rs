//! A quick estimate of non-critical losses, and their prices, for routings in which those bind.
//!
//! A hop's loss is read from a table over the contention and the slots, and a link's error rate
//! counts as that much more contention.

use crate::model::forest::{Forest, Parent, Shape, route_of};
use crate::model::ids::{Meter, PerMeter};
use crate::model::paper::csma::{Access, Delays};
use crate::model::paper::network::{accumulate, within};
use crate::model::rules::{Channel, Rules};
use crate::routing::area::Area;
use crate::routing::standing::{Move, Standing};
use std::rc::Rc;

/// The table has this many steps of contention, which widen up to 1.
const STEPS: usize = 80;
const CONTENTION_ROUNDS: usize = 4;
/// The estimate is lowered by this factor, so that the full model gets to see the near misses.
const HOPE: f32 = 0.97;

/// For each step of contention, the loss by the slots allowed, and the second moment of the delay.
struct Table(Vec<(Vec<f32>, f64)>);

/// A hop's place in the table: the step below, and how far it is towards the next.
#[derive(Clone, Copy, Default)]
struct Hop {
    step: usize,
    beyond: f32,
    queued: usize,
    /// How much one more source adds to the meter's sensing chance and to its wait.
    sensing_per_source: f64,
    wait_per_source: f32,
}

fn contention_at(step: usize) -> f64 {
    (step as f64 / STEPS as f64).powi(2)
}

impl Table {
    fn new(rules: &Rules, channel: &Channel) -> Self {
        let (mut delays, mut delay) = (Delays::default(), Vec::new());
        let row = |step| {
            delays.hop(
                rules,
                Access::new(contention_at(step), 0.0),
                channel.allowance(1),
                &mut delay,
            );
            let second_moment = accumulate(&mut delay);
            let loss = |slots| -within(&delay, slots).max(1e-2).ln() as f32;
            ((0..=delay.len()).map(loss).collect(), second_moment)
        };
        Self((0..=STEPS).map(row).collect())
    }

    /// The loss of a hop with so many slots, and its slope in the contention.
    fn loss(&self, hop: &Hop, slots: usize) -> (f32, f32) {
        let at = |step: usize| {
            let losses = &self.0[step].0;
            losses[slots.saturating_sub(hop.queued).min(losses.len() - 1)]
        };
        let (low, high) = (at(hop.step), at(hop.step + 1));
        let width = (contention_at(hop.step + 1) - contention_at(hop.step)) as f32;
        (low + hop.beyond * (high - low), (high - low) / width)
    }
}

pub(super) struct NonCritical {
    table: Rc<Table>,
    hops: PerMeter<Hop>,
    pub strain: PerMeter<f32>,
}

impl NonCritical {
    pub fn new(
        area: &Area,
        forest: &Forest,
        standing: &Standing,
        earlier: Option<&Self>,
    ) -> Option<Self> {
        let (mesh, rules, shape) = (area.mesh, area.rules, &standing.shape);
        let channel = rules.non_critical.as_ref()?;
        let table =
            earlier.map_or_else(|| Rc::new(Table::new(rules, channel)), |it| Rc::clone(&it.table));
        let activity = |meter: Meter, contention: &PerMeter<f64>| {
            let access = Access::new(contention[meter], standing.error_rates[meter].into());
            access.activity(rules, channel, shape.size[meter])
        };
        let mut contention = mesh.per_meter(0.0);
        for _ in 0..CONTENTION_ROUNDS {
            let quiet = mesh.meters().map(|it| 1.0 - activity(it, &contention).sensing).collect();
            contention = mesh.neighbours.products(&quiet).map(|all_quiet| 1.0 - all_quiet);
        }
        let hop = |meter: Meter| {
            let (activity, size) =
                (activity(meter, &contention), f64::from(shape.size[meter].max(1)));
            let level = (contention[meter] + f64::from(standing.error_rates[meter])).min(0.999);
            let step = (level.sqrt() * STEPS as f64) as usize;
            let beyond =
                (level - contention_at(step)) / (contention_at(step + 1) - contention_at(step));
            let second_moment = table.0[step].1 + beyond * (table.0[step + 1].1 - table.0[step].1);
            let busy = activity.busy.min(0.98);
            let wait = channel.queue_wait(activity.arrival, second_moment, busy);
            Hop {
                step,
                beyond: beyond as f32,
                queued: (wait.ceil() as usize).max(1),
                sensing_per_source: activity.sensing / size / (1.0 + busy),
                wait_per_source: (wait / size / (1.0 - busy)) as f32,
            }
        };
        let hops: PerMeter<Hop> = mesh.meters().map(hop).collect();
        let strain = |source: Meter| {
            let slots = channel.allowance(shape.depth[source].max(1));
            let losses = route_of(forest, source).map(|it| table.loss(&hops[it], slots).0);
            HOPE * losses.sum::<f32>() / area.allowed_loss
        };
        let strain = mesh.meters().map(strain).collect();
        Some(Self { table, hops, strain })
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
        let (mesh, channel, NonCritical { table, hops, .. }) =
            (area.mesh, area.rules.non_critical.as_ref()?, estimate);
        let (mut prices, mut per_slot) = (mesh.per_meter(Price::default()), mesh.per_meter(0.0));
        let (mut weighted_depth, mut total_weight) = (0.0, 1e-30);
        for &source in &shape.order {
            let (depth, weight) = (shape.depth[source], weight[source]);
            let (slots, mut deeper) = (channel.allowance(depth), 0.0);
            for meter in route_of(forest, source) {
                let ((loss, slope), hop) = (table.loss(&hops[meter], slots), &hops[meter]);
                prices[meter].per_contention += weight * slope;
                per_slot[meter] += weight * (table.loss(hop, slots.saturating_sub(1)).0 - loss);
                deeper += table.loss(hop, channel.allowance(depth + 1)).0 - loss;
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
            prices[meter].route_loss = onward.route_loss + table.loss(hop, slots).0;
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
