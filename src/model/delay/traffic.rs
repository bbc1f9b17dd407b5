//! What a delay model says of one traffic category on a forest.

use crate::model::hop::channel::Channel;
use crate::model::ids::{PerMeter, PerPole};
use crate::model::mesh::Mesh;

/// Contention has settled when no meter's share in it moves by this much in a round.
pub(super) const SETTLED: f64 = 1e-12;
/// Meters that have not settled by then fail.
pub(super) const MOST_ROUNDS: usize = 5000;

/// Meters outside the plan have zeros.
#[derive(Clone, Debug)]
pub(crate) struct Traffic {
    pub channel: Channel,
    /// The paper's p.
    #[cfg(test)]
    pub busy: PerMeter<f64>,
    /// The wait on each meter's own hop in slots, the paper's T_Q. Infinite for an unstable queue.
    pub wait: PerMeter<f64>,
    /// The chance of on-time delivery, the paper's R_n.
    pub reliability: PerMeter<f64>,
    /// For each pole, its direct children's transmissions per slot.
    pub dap_load: PerPole<f64>,
}

impl Traffic {
    pub(super) fn none(mesh: &Mesh, channel: &Channel) -> Self {
        Self {
            channel: channel.clone(),
            #[cfg(test)]
            busy: PerMeter::default(),
            wait: mesh.per_meter(0.0),
            reliability: mesh.per_meter(0.0),
            dap_load: mesh.per_pole(0.0),
        }
    }
}
