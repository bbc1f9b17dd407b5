//! What a plan delivers, without the analytic figures that [`super::comparison`] sets beside it.

use super::network::Network;
use super::{CURVE_POINTS, Experiment, classes_of, hours_to_run};
use crate::budget::Stop;
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::model::scenario::Category;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Delivered {
    /// The share of packets within the category's tightest deadline, if any was sent.
    pub mc: Option<f64>,
    pub nc: Option<f64>,
    /// Meters whose whole interval lies below the target, in either category.
    pub misses: usize,
}

/// Simulates a valid plan as `dapbench simulate` does by default.
pub(crate) fn delivered(problem: &Problem, plan: &Plan) -> Delivered {
    let forest = problem.forest_of(plan);
    let network = Network::new(problem, &forest);
    // The default length is refused only where there is no traffic.
    let hours = hours_to_run(&network, None).ok().filter(|_| !network.senders.is_empty());
    let Some(hours) = hours else { return Delivered { mc: None, nc: None, misses: 0 } };
    let watched = problem.mesh.per_meter(true);
    let experiment =
        Experiment { network: &network, hours, seed: 0, watched: &watched, stop: &Stop::default() };
    let mut missing = BTreeSet::new();
    let [mc, nc] = [Category::MissionCritical, Category::NonCritical].map(|category| {
        classes_of(network.settings, category).next()?;
        let tally = experiment.measure(category);
        for (meter, share) in tally.meters.iter().enumerate() {
            if share.estimate().is_some_and(|it| it.high < network.settings.reliability) {
                missing.insert(meter);
            }
        }
        Some(tally.curve[CURVE_POINTS - 1].estimate()?.on_time)
    });
    Delivered { mc, nc, misses: missing.len() }
}
