//! The full model: load, contention, queues and reliability for every meter of a forest.

use super::paper::network::Network;
use super::shared_channel::{self, Senders};
use super::traffic::Traffic;
use crate::model::ids::{Meter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Shape};
use crate::model::rules::Rules;
use crate::model::scenario::Category;

#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub shape: Shape,
    /// The categories that have traffic.
    pub traffic: Vec<Traffic>,
    /// For each pole, the meters that it serves.
    pub served: PerPole<u32>,
}

impl Evaluation {
    pub fn new(mesh: &Mesh, rules: &Rules, forest: &Forest) -> Self {
        let shape = Shape::of(forest);
        let error_rates = &mesh.packet_error_rates(rules, forest);
        let network = Network { mesh, rules, shape: &shape, error_rates };
        let senders = Senders { mesh, forest, shape: &shape, error_rates };
        let traffic = rules.channels().map(|channel| match (&channel.shared, channel.category) {
            (Some(formulas), _) => shared_channel::network::traffic(senders, channel, formulas),
            (None, Category::MissionCritical) => network.mission_critical(channel),
            (None, Category::NonCritical) => network.non_critical(channel),
        });
        let traffic = traffic.collect();
        let mut served = mesh.per_pole(0);
        for &meter in &shape.order {
            served[shape.pole[meter]] += 1;
        }
        Self { shape, traffic, served }
    }

    pub fn of(&self, category: Category) -> Option<&Traffic> {
        self.traffic.iter().find(|traffic| traffic.channel.category == category)
    }

    /// The lower of a meter's reliabilities.
    pub fn least_reliability(&self, meter: Meter) -> f64 {
        self.traffic.iter().map(|it| it.reliability[meter]).fold(1.0, f64::min)
    }

    pub fn is_overloaded(&self, rules: &Rules, pole: Pole) -> bool {
        let over = |traffic: &Traffic| traffic.dap_load[pole] > traffic.channel.capacity();
        self.served[pole] > rules.max_meters_per_dap || self.traffic.iter().any(over)
    }

    /// Whether a routed meter is too deep or misses a reliability target.
    pub fn falls_short(&self, rules: &Rules, meter: Meter) -> bool {
        let misses = |traffic: &Traffic| traffic.reliability[meter] < rules.target;
        self.shape.depth[meter] > rules.max_hops || self.traffic.iter().any(misses)
    }

    /// Whether a meter is routed, meets its targets, and has a DAP that is not overloaded.
    pub fn is_served(&self, rules: &Rules, meter: Meter) -> bool {
        self.shape.is_routed(meter)
            && !self.falls_short(rules, meter)
            && !self.is_overloaded(rules, self.shape.pole[meter])
    }

    pub fn serves_all(&self, rules: &Rules) -> bool {
        self.shape.depth.ids().all(|meter| self.is_served(rules, meter))
    }
}
