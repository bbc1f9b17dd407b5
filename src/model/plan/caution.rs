//! What a valid plan leaves unsaid: how it fares under load or on the mesh's own routes, and which
//! limits set meters aside.

use super::Plan;
use crate::model::delay::evaluate::Evaluation;
use crate::model::problem::Problem;
use crate::model::required::Limit;
use crate::model::rules::Rules;
use crate::model::scenario::{DelayModel, Settings};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A plan that the paper's model accepts would fail under the shared-channel model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LoadWarning {
    /// The meters that would not be served.
    pub failing: usize,
    /// The lowest chance of on-time delivery, over all meters and both categories.
    pub worst_reliability: f64,
}

impl LoadWarning {
    /// What to do about it, on the command line.
    pub(crate) const REMEDY: &str = "plan with --set delay_model=shared-channel";
}

impl std::fmt::Display for LoadWarning {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let when = "under the shared-channel model";
        out.write_str(&sentence(self.failing, when, self.worst_reliability))
    }
}

/// A plan that is valid on its own routes would fail on those that the mesh takes by itself.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RoutingWarning {
    /// The meters that would not be served.
    pub failing: usize,
    /// The lowest chance of on-time delivery, over all meters and both categories. It is 0 if a meter
    /// would find no parent.
    pub worst_reliability: f64,
}

impl RoutingWarning {
    /// What to do about it, on the command line.
    pub(crate) const REMEDY: &str = "plan with --set routing=self";
}

impl std::fmt::Display for RoutingWarning {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&sentence(self.failing, "if the mesh routed itself", self.worst_reliability))
    }
}

fn sentence(failing: usize, when: &str, worst_reliability: f64) -> String {
    let meters = if failing == 1 { "meter" } else { "meters" };
    let worst = (worst_reliability * 1e3).floor() / 1e3;
    format!("{failing} {meters} would fail {when}, the worst with a reliability of {worst:.3}")
}

impl Problem {
    /// Whether a plan that is valid under the paper's delay model would fail under the
    /// shared-channel model. It costs one evaluation, and is `None` if that model is in use.
    pub fn load_warning(&self, plan: &Plan) -> Option<LoadWarning> {
        (self.rules.delay_model == DelayModel::Paper).then_some(())?;
        let rules = self.shared_channel_rules();
        let evaluation = Evaluation::new(&self.mesh, &rules, &self.forest_of(plan));
        let routed = || evaluation.shape.order.iter().copied();
        let failing = routed().filter(|&meter| !evaluation.is_served(&rules, meter)).count();
        let worst_reliability =
            routed().map(|it| evaluation.least_reliability(it)).fold(1.0, f64::min);
        (failing > 0).then_some(LoadWarning { failing, worst_reliability })
    }

    /// Whether the DAPs of a valid plan would fail if the mesh routed itself, under the delay model
    /// in use. It costs one routing and one evaluation, and is `None` under `routing = "self"`.
    pub fn routing_warning(&self, plan: &Plan) -> Option<RoutingWarning> {
        let (mesh, rules) = (&self.mesh, &self.rules);
        (!rules.routes_itself).then_some(())?;
        let evaluation = Evaluation::new(mesh, rules, &self.self_routes(&plan.daps));
        let failing = mesh.meters().filter(|&meter| !evaluation.is_served(rules, meter)).count();
        let reliability = |meter| match evaluation.shape.is_routed(meter) {
            true => evaluation.least_reliability(meter),
            false => 0.0,
        };
        let worst_reliability = mesh.meters().map(reliability).fold(1.0, f64::min);
        (failing > 0).then_some(RoutingWarning { failing, worst_reliability })
    }

    /// How many meters each limit set aside.
    pub(crate) fn set_aside_by_limit(&self) -> BTreeMap<Limit, usize> {
        let mut counts = BTreeMap::new();
        for limit in self.excluded().iter().filter_map(|&(meter, _)| self.limit_on(meter)) {
            *counts.entry(limit).or_default() += 1;
        }
        counts
    }

    pub(super) fn shared_channel_rules(&self) -> Rules {
        let settings = self.scenario().settings().clone();
        Rules::new(&Settings { delay_model: DelayModel::SharedChannel, ..settings })
    }
}
