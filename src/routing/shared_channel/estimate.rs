//! One category's losses and waits. It is the model itself, except that repeats are iterated only a
//! few times a round, and that an overloaded channel gives a long wait and not an endless one.

use crate::model::delay::shared_channel::{Air, Hop, Senders, SharedChannel, Situation, slowdown};
use crate::model::hop::channel::Channel;
use crate::model::ids::{PerMeter, PerPole, Pole};
use crate::model::mesh::forest::{Forest, Parent};
use crate::routing::area::Area;
use crate::routing::standing::{STRANDED, Standing};
use std::sync::Arc;

/// Rounds of repeats from silence, and from the air of the last routing.
const COLD_ROUNDS: usize = 6;
const WARM_ROUNDS: usize = 2;

pub(super) struct Flow {
    pub channel: Arc<SharedChannel>,
    pub air: Air,
    pub situations: PerMeter<Situation>,
    /// From each meter to its DAP.
    pub routes: PerMeter<Hop>,
    pub strain: PerMeter<f32>,
    pub dap_load: PerPole<f64>,
    /// Past this share of the time, the slowdown only grows along its tangent.
    knee: f64,
}

impl Flow {
    /// `place` is the channel's among those of the rules.
    pub fn new(
        area: &Area,
        (place, whole): (usize, &Channel),
        forest: &Forest,
        daps: &[Pole],
        standing: &Standing,
        earlier: Option<Air>,
    ) -> Self {
        let (mesh, shape) = (area.mesh, &standing.shape);
        let channel = whole.shared.clone().expect("the shared-channel model is in use");
        let error_rates = &standing.error_rates.map(|&rate| rate.into());
        let senders = Senders { mesh, forest, shape, error_rates };
        let rounds = match (channel.has_collisions(), &earlier) {
            (false, _) => 1,
            (true, Some(_)) => WARM_ROUNDS,
            (true, None) => COLD_ROUNDS,
        };
        let mut air = earlier.unwrap_or_default();
        for _ in 0..rounds {
            air = Air::of(mesh, senders.respond(&channel, &air), daps);
            if let Some(background) = area.outside_air.get(place) {
                air = air.with_background(background);
            }
        }
        let mut flow = Self {
            situations: mesh
                .meters()
                .map(|it| senders.situation(&air, it).unwrap_or_default())
                .collect(),
            routes: mesh.per_meter(Hop::NONE),
            strain: mesh.per_meter(STRANDED),
            dap_load: mesh.per_pole(0.0),
            knee: 1.0 - 1.0 / (4.0 + 2.0 * channel.wait_budget(1)),
            channel,
            air,
        };
        for &meter in &shape.order {
            let mut route = flow.hop(&flow.situations[meter]);
            match forest[meter] {
                Some(Parent::Meter(relay)) => route = route.then(flow.routes[relay]),
                _ => flow.dap_load[shape.pole[meter]] += flow.air.sent[meter] * whole.capacity(),
            }
            let loss = -flow.channel.reliability(shape.depth[meter], route).ln() as f32;
            (flow.routes[meter], flow.strain[meter]) =
                (route, (loss / area.allowed_loss).min(STRANDED));
        }
        flow
    }

    pub fn hop(&self, situation: &Situation) -> Hop {
        self.channel.hop_with(situation, |share| {
            let at_knee = slowdown(share.min(self.knee));
            at_knee + at_knee * at_knee * (share - self.knee).max(0.0)
        })
    }
}
