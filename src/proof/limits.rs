//! What is known of each meter in every plan under discussion.

use super::crossing::Crossing;
use crate::model::ids::{PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Forest;
use crate::model::rules::Rules;
use std::rc::Rc;

/// Keeps a floor below the true value where rounding could lift it over a step in a formula.
pub(super) const JUST_UNDER: f64 = 1.0 - 1e-10;

/// What holds for each meter in every plan under discussion.
#[derive(Clone)]
pub(super) struct Limits {
    /// It sends for at least so many meters.
    pub size: PerMeter<u32>,
    /// Its link is no better than this.
    pub error_rate: PerMeter<f64>,
    /// It is no deeper than this. The service time falls with depth, so a floor needs the greatest.
    pub deepest: PerMeter<u32>,
    /// The traffic that must pass it by. Empty if that is not known.
    pub crossings: Rc<PerMeter<Vec<Crossing>>>,
    /// The same for the poles under discussion.
    pub pole_crossings: Rc<PerPole<Vec<Crossing>>>,
}

impl Limits {
    /// What holds whatever the routing: every meter sends its own traffic.
    pub fn of_any_plan(mesh: &Mesh, rules: &Rules) -> Self {
        let count = mesh.meter_count();
        let deepest = mesh.depth_limit(rules).max(1);
        Self {
            size: PerMeter::filled(1, count),
            error_rate: PerMeter::filled(0.0, count),
            deepest: PerMeter::filled(deepest, count),
            crossings: Rc::default(),
            pole_crossings: Rc::default(),
        }
    }
}

/// A partial routing to some poles, with what follows from it.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub mesh: &'a Mesh,
    pub rules: &'a Rules,
    pub poles: &'a [Pole],
    /// `None` is an open choice. There is no ring.
    pub fixed: &'a Forest,
    pub limits: &'a Limits,
    pub shallowest: &'a PerMeter<u32>,
}
