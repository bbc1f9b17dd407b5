//! Problems solved against time, also known as a cactus plot.

use super::axis::Axis;
use super::chart::{Chart, Series, Style, x_values};
use super::progress::{ProblemRuns, Trace};
use super::run_charts::{SHORTEST_S, by_method};
use crate::harness::record::Record;
use crate::run::outcome::Status;

pub(super) const CAPTION: &str = "A problem counts from when the method had the best plan of any \
    run, and on the dashed line from when it had proven that plan optimal. Each of several seeds \
    counts for its share.";

pub(super) fn chart(records: &[Record]) -> Chart {
    let problems = ProblemRuns::group(records);
    let mut series = Vec::new();
    for (place, runs) in by_method(records).iter().enumerate() {
        let method = &runs[0].name.method;
        let found = curve(&problems, method, |run| {
            let best = run.record.valid_cost().filter(|&it| Some(it) == run.record.best_cost)?;
            Some(run.plans.iter().find(|plan| plan.1 <= best)?.0)
        });
        series.push(Series::new(method, place, Style::MarkedSteps, found));
        let proven = curve(&problems, method, |run| {
            let last = run.plans.last()?.0.max(run.bounds.last()?.0);
            (run.record.status == Status::Optimal).then_some(last)
        });
        if !proven.is_empty() {
            let name = format!("{method}, proven");
            series.push(Series::new(name, place, Style::DashedSteps, proven));
        }
    }
    let x = Axis::logarithmic("Method time (s)", x_values(&series));
    let y =
        Axis::spanning(&format!("Problems, of {}", problems.len()), &[0.0, problems.len() as f64]);
    Chart { title: "Problems solved to the best plan, against time".into(), x, y, series }
}

/// How many problems the method had solved by each time.
fn curve(
    problems: &[ProblemRuns],
    method: &str,
    solved_at: fn(&Trace) -> Option<f64>,
) -> Vec<(f64, f64)> {
    let mut steps = Vec::new();
    for problem in problems {
        let runs = || problem.runs.iter().filter(|run| run.record.name.method == method);
        let share = 1.0 / runs().count() as f64;
        steps.extend(runs().filter_map(solved_at).map(|at| (at.max(SHORTEST_S), share)));
    }
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut points, mut solved) = (Vec::from_iter(steps.first().map(|it| (it.0, 0.0))), 0.0);
    for (seconds, share) in steps {
        solved += share;
        points.push((seconds, solved));
    }
    points.extend(points.last().map(|_| (f64::INFINITY, solved)));
    points
}
