//! One category's losses and waits. It is the model itself, except that repeats are iterated only a
//! few times a round, and that strain goes on rising evenly where a route has long since failed.

use crate::model::delay::shared_channel::{Air, Hop, Senders, SharedChannel, Situation, slowdown};
use crate::model::hop::channel::Channel;
use crate::model::ids::{PerMeter, PerPole, Pole};
use crate::model::mesh::forest::{Forest, Parent};
use crate::routing::area::Area;
use crate::routing::standing::{STRANDED, Standing};
use std::sync::Arc;

/// Rounds of repeats from silence, and from the air of the last routing.
const COLD_ROUNDS: usize = 4;
const WARM_ROUNDS: usize = 2;

pub(super) struct Flow {
    pub channel: Arc<SharedChannel>,
    pub air: Air,
    pub situations: PerMeter<Situation>,
    pub hops: PerMeter<Hop>,
    /// From each meter to its DAP.
    pub routes: PerMeter<Hop>,
    pub strain: PerMeter<f32>,
    /// How fast each meter's strain grows with the wait on its route.
    pub strain_per_wait: PerMeter<f32>,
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
        earlier: Option<&Air>,
    ) -> Self {
        let (mesh, shape) = (area.mesh, &standing.shape);
        let channel = whole.shared.clone().expect("the shared-channel model is in use");
        let error_rates = &standing.error_rates.map(|&rate| rate.into());
        let senders = Senders { mesh, forest, shape, error_rates };
        let rounds = match (channel.has_collisions(), earlier) {
            (false, _) => 1,
            (true, Some(_)) => WARM_ROUNDS,
            (true, None) => COLD_ROUNDS,
        };
        let respond = |air: &Air| {
            let air = Air::of(mesh, senders.respond(&channel, air), daps);
            match area.outside_air.get(place) {
                Some(background) => air.with_background(background),
                None => air,
            }
        };
        let first = respond(earlier.unwrap_or(&Air::default()));
        let air = (1..rounds).fold(first, |air, _| respond(&air));
        let mut flow = Self {
            situations: mesh.in_parallel(|it| senders.situation(&air, it).unwrap_or_default()),
            hops: PerMeter::default(),
            routes: mesh.per_meter(Hop::NONE),
            strain: PerMeter::default(),
            strain_per_wait: PerMeter::default(),
            dap_load: mesh.per_pole(0.0),
            knee: 1.0 - 1.0 / (4.0 + 2.0 * channel.wait_budget(1)),
            channel,
            air,
        };
        flow.hops = mesh.in_parallel(|meter| flow.hop(&flow.situations[meter]));
        for &meter in &shape.order {
            let mut route = flow.hops[meter];
            match forest[meter] {
                Some(Parent::Meter(relay)) => route = route.then(flow.routes[relay]),
                _ => flow.dap_load[shape.pole[meter]] += flow.air.sent[meter] * whole.capacity(),
            }
            flow.routes[meter] = route;
        }
        let allowed_loss = area.allowed_loss;
        let strains = mesh.in_parallel(|meter| match shape.depth[meter] {
            0 => (STRANDED, 0.0),
            depth => flow.strain_of(depth, flow.routes[meter], allowed_loss),
        });
        (flow.strain, flow.strain_per_wait) = strains.into_iter().unzip();
        flow
    }

    pub fn hop(&self, situation: &Situation) -> Hop {
        self.channel.hop_with(situation, |share| {
            let at_knee = slowdown(share.min(self.knee));
            at_knee + at_knee * at_knee * (share - self.knee).max(0.0)
        })
    }

    /// The most wait with which a route of this depth can meet the target, though never quite 0.
    #[inline]
    pub fn budget(&self, depth: u32) -> f32 {
        (self.channel.wait_budget(depth) as f32).max(0.01)
    }

    /// A route's strain, and about how fast that grows with its wait. Lateness sets in too suddenly
    /// to steer by, so the share of the wait budget that is used counts as a strain too.
    fn strain_of(&self, depth: u32, route: Hop, allowed_loss: f32) -> (f32, f32) {
        let (budget, lost) = (self.budget(depth), loss(route.delivered) / allowed_loss);
        let used = route.wait as f32 / budget;
        if used > 1.0 || depth > self.channel.deepest() {
            let strain = lost + used.max(1.01);
            return (strain.min(STRANDED), 1.0 / budget);
        }
        let late = loss(self.channel.reliability(depth, Hop { delivered: 1.0, ..route }));
        let strain = (lost + late / allowed_loss).max(used);
        (strain, (used / strain.max(0.01)).powi(2) / budget)
    }
}

/// -ln of a chance.
#[inline]
pub(super) fn loss(chance: f64) -> f32 {
    let missed = (1.0 - chance) as f32;
    if missed < 0.05 {
        missed * (1.0 + missed * (0.5 + 0.35 * missed))
    } else {
        -(chance.max(1e-6) as f32).ln()
    }
}
