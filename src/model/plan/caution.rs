//! What a valid plan leaves unsaid: how it fares under load, and which limits set meters aside.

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
        let Self { failing, worst_reliability } = self;
        let meters = if *failing == 1 { "meter" } else { "meters" };
        write!(
            out,
            "{failing} {meters} would fail under the shared-channel model, the worst with a \
             reliability of {:.3}",
            (worst_reliability * 1e3).floor() / 1e3
        )
    }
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
