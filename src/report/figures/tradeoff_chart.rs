//! The share of the meters that is served, against the cost.

use super::axis::Axis;
use super::chart::{Chart, Series, Style, side_by_side, x_values};
use crate::model::problem::Problem;
use crate::tradeoff::TradeoffPoint;

/// With more points than this, their marks would hide the bound.
const MOST_MARKS: usize = 30;

pub(crate) fn draw_tradeoff(problem: &Problem, points: &[TradeoffPoint]) -> String {
    let curve = |meters: fn(&TradeoffPoint) -> usize| {
        let percent = |it| 100.0 * meters(it) as f64 / problem.required_count().max(1) as f64;
        let mut curve = Vec::from_iter(points.iter().map(|it| (it.cost, percent(it))));
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        curve
    };
    let style = if points.len() > MOST_MARKS { Style::Line } else { Style::MarkedLine };
    let bound_style = if points.len() > 1 { Style::Dashed } else { Style::Marks };
    let series = vec![
        Series::new("verified plans", 0, style, curve(|it| it.served)),
        Series::new("upper bound", 1, bound_style, curve(|it| it.served_bound)),
    ];
    let x = match problem.has_costs() {
        true => Axis::linear("Cost of the new DAPs", x_values(&series)),
        false => Axis::whole("DAPs", x_values(&series)),
    };
    let title = format!("{}, {}", problem.instance().name(), problem.scenario().name());
    side_by_side(&[Chart { title, x, y: Axis::percent("Required meters served"), series }])
}
