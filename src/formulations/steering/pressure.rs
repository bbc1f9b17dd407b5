//! The costs and limits of the routing program, tightened wherever its last solution failed.

use crate::model::delay::evaluate::Evaluation;
use crate::model::hop::channel::Channel;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::rules::Rules;

/// The hops that a link which loses every packet would count for. No one value suits both lossy
/// and crowded routes, so they take turns.
const ERROR_WEIGHTS: [f64; 4] = [8.0, 40.0, 2.0, 200.0];
/// What a failing hop adds to the cost of each transmission that it hears.
const HEAT: f64 = 0.3;
/// The share of its meters that a relay with a long queue is to keep.
const RELIEF: f64 = 0.7;

pub(crate) struct Pressure {
    rounds: usize,
    /// The cost of a transmission by each meter.
    costs: PerMeter<f64>,
    /// Whether each meter must take a link on a route of fewest hops.
    pub(super) direct: PerMeter<bool>,
    /// The most meters that each meter should send for.
    pub(super) size_limits: PerMeter<Option<f64>>,
    /// Whether a DAP has been overloaded, so that meters need ways to others.
    pub(super) overloaded: bool,
}

impl Pressure {
    pub fn new(mesh: &Mesh) -> Self {
        Self {
            rounds: 0,
            costs: mesh.per_meter(1.0),
            direct: mesh.per_meter(true),
            size_limits: mesh.per_meter(None),
            overloaded: false,
        }
    }

    /// The cost of one meter's traffic on a link.
    pub(super) fn cost(&self, sender: Meter, error_rate: f64) -> f64 {
        self.costs[sender] * (1.0 + ERROR_WEIGHTS[self.rounds % ERROR_WEIGHTS.len()] * error_rate)
    }

    /// Learns from a forest that is not valid. `fewest_hops` are to its DAPs.
    pub fn tighten(
        &mut self,
        mesh: &Mesh,
        rules: &Rules,
        forest: &Forest,
        evaluation: &Evaluation,
        fewest_hops: &PerMeter<u32>,
    ) {
        if self.rounds == 0 {
            self.direct = mesh.per_meter(false);
        }
        self.rounds += 1;
        self.overloaded |= mesh.poles().any(|pole| evaluation.is_overloaded(rules, pole));
        let shape = &evaluation.shape;
        let wait = |it: Meter| evaluation.traffic.iter().map(|of| of.wait[it]).fold(0.0, f64::max);
        let (mut heat, mut too_deep) = (mesh.per_meter(0.0), mesh.per_meter(false));
        for source in mesh.meters().filter(|&meter| evaluation.falls_short(rules, meter)) {
            let route = std::iter::successors(Some(source), |&meter| match forest[meter] {
                Some(Parent::Meter(relay)) => Some(relay),
                _ => None,
            });
            let (depth, fewest) = (shape.depth[source], fewest_hops[source]);
            let has_fewer_slots = |channel: &Channel| {
                channel.shared.is_none() && channel.allowance(depth) < channel.allowance(fewest)
            };
            let by_detour = depth > rules.depth_limit() || rules.channels().any(has_fewer_slots);
            for meter in route.clone() {
                heat[meter] = HEAT;
                too_deep[meter] |= by_detour;
                self.direct[meter] = too_deep[meter];
            }
            let slowest = route.max_by(|&a, &b| wait(a).total_cmp(&wait(b)));
            if let Some(relay) = slowest.filter(|&relay| wait(relay) > 1.0) {
                let limit = (RELIEF * f64::from(shape.size[relay])).ceil();
                self.size_limits[relay] = Some(limit);
            }
        }
        for meter in mesh.meters() {
            self.costs[meter] += mesh.neighbours.sum(meter, &heat);
        }
    }
}
