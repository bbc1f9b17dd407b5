//! On-time delivery against the deadline, simulated and analytic.

use super::axis::Axis;
use super::chart::{Chart, Series, Style, side_by_side};
use crate::simulation::comparison::{CategoryResult, Comparison, Estimate};

/// One chart for each category.
pub(crate) fn draw_simulation(comparison: &Comparison) -> String {
    let chart = |result: &CategoryResult| {
        let (curve, deadline_s) = (&result.curve, result.delivery.deadline_s);
        let simulated = |part: fn(Estimate) -> f64| {
            curve.iter().filter_map(move |at| Some((at.deadline_s, 100.0 * part(at.simulated?))))
        };
        let interval = simulated(|it| it.low).chain(simulated(|it| it.high).rev());
        let analytic = curve.iter().map(|at| (at.deadline_s, 100.0 * at.analytic));
        let span = [curve[0].deadline_s, deadline_s];
        let target = span.map(|at| (at, 100.0 * comparison.target));
        let Comparison { instance, scenario, .. } = comparison;
        Chart {
            title: format!("{} traffic: {instance}, {scenario}", result.category),
            x: Axis::logarithmic("Deadline (s)", span),
            y: Axis::percent("Packets on time"),
            series: vec![
                Series::new("", 0, Style::Band, interval.collect()),
                Series::new(
                    "simulated, 95% interval",
                    0,
                    Style::Line,
                    simulated(|it| it.on_time).collect(),
                ),
                Series::new("analytic", 1, Style::Line, analytic.collect()),
                Series::new("target", 3, Style::Dashed, target.to_vec()),
            ],
        }
    };
    side_by_side(&Vec::from_iter(comparison.categories.iter().map(chart)))
}
