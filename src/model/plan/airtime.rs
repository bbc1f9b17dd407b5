//! How busy the air is at each receiver of a plan.

use super::Plan;
use crate::instance::{MeterIndex, PoleIndex};
use crate::model::delay::shared_channel::{Air, Senders};
use crate::model::mesh::forest::{Parent, Shape};
use crate::model::problem::Problem;
use crate::model::scenario::Category;
use std::collections::HashMap;

/// The share of the TDMA slots in which each receiver of a plan hears or sends a packet, were no
/// two sent at once. Near 1, mission-critical packets are late.
#[derive(Clone, Debug, Default)]
pub(crate) struct Airtime {
    pub relays: HashMap<MeterIndex, f64>,
    pub daps: HashMap<PoleIndex, f64>,
}

impl Problem {
    /// The same under either delay model. `None` if there is no mission-critical traffic.
    pub(crate) fn airtime(&self, plan: &Plan) -> Option<Airtime> {
        let (mesh, rules, forest) =
            (&self.mesh, self.shared_channel_rules(), &self.forest_of(plan));
        let channel = rules.channels().find(|it| it.category == Category::MissionCritical)?;
        let (shape, error_rates) = (&Shape::of(forest), &mesh.packet_error_rates(&rules, forest));
        let sent = Senders { mesh, forest, shape, error_rates }
            .respond(channel.shared.as_ref()?, &Air::default());
        let daps = Vec::from_iter(plan.daps.iter().filter_map(|&pole| self.mesh_pole(pole)));
        let air = Air::of(mesh, sent, &daps);
        let relays = mesh.meters().filter(|&meter| shape.size[meter] > 1);
        let at_dap = |pole| (self.pole_at(pole), air.airtime(Parent::Pole(pole)));
        Some(Airtime {
            relays: relays.map(|it| (self.meter_at(it), air.airtime(Parent::Meter(it)))).collect(),
            daps: daps.into_iter().map(at_dap).collect(),
        })
    }
}
