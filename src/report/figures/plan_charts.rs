//! The paper's distributions for one plan.

use super::axis::Axis;
use super::chart::{Chart, Series, x_values};
use super::figure::Figure;
use super::plan_view::PlanView;
use crate::model::plan::verifier::Service;

/// Meters per DAP, hops and queueing delay.
pub(crate) fn plan_charts(view: &PlanView) -> [Figure; 3] {
    let slot_ms = view.problem.scenario().settings().slot_ms;
    let waits = |wait: fn(Service) -> Option<f64>| {
        view.services().filter_map(wait).map(|slots| slots * slot_ms).collect()
    };
    let sizes = curves([("", view.daps.iter().map(|dap| dap.meters as f64).collect())]);
    let hops = curves([("", view.services().map(|service| service.hops.into()).collect())]);
    let queues = curves([
        ("MC, ", waits(|service| service.queue_wait_mc)),
        ("NC, ", waits(|service| service.queue_wait_nc)),
    ]);
    let chart = |title: &str, x: Axis, counted: &str, series| {
        let y = Axis::percent(&format!("{counted} at or below"));
        Chart { title: title.to_owned(), x, y, series }
    };
    let wait_axis = Axis::logarithmic("Mean wait in the meter's queue (ms)", x_values(&queues));
    [
        chart("Meters per DAP", Axis::whole("Meters", x_values(&sizes)), "DAPs", sizes)
            .figure("meters-per-dap"),
        chart("Hops to the DAP", Axis::whole("Hops", x_values(&hops)), "Meters", hops)
            .figure("hops"),
        chart("Queueing delay", wait_axis, "Meters", queues).figure("queueing-delay"),
    ]
}

fn curves(samples: impl IntoIterator<Item = (&'static str, Vec<f64>)>) -> Vec<Series> {
    let samples = samples.into_iter().enumerate().filter(|(_, (_, values))| !values.is_empty());
    let curve = |(place, (prefix, values)): (usize, (&str, Vec<f64>))| {
        let name = match values.iter().sum::<f64>() / values.len() as f64 {
            f64::INFINITY => format!("{prefix}some queues unstable"),
            mean @ 1e-9..1.0 => format!("{prefix}mean {mean:.*}", 2 + -mean.log10() as usize),
            mean => format!("{prefix}mean {mean:.1}"),
        };
        Series::cumulative(name, place, values)
    };
    samples.map(curve).collect()
}
