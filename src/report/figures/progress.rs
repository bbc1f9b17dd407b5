//! Plan and bound over time on one problem, and the primal integral.

use super::axis::Axis;
use super::chart::{Chart, Series, Style, x_values, y_values};
use super::figure::Figure;
use super::run_charts::{self, SHORTEST_S};
use crate::harness::record::{Record, as_cost};
use crate::report::summary::by_problem;
use crate::run::outcome::Improvement;

/// All runs on one instance under one scenario.
pub(crate) struct ProblemRuns<'a> {
    pub name: String,
    pub runs: Vec<Trace<'a>>,
}

/// One run, timed from the start of its method.
pub(crate) struct Trace<'a> {
    pub record: &'a Record,
    /// The method, with its seed if that is not 0.
    pub name: String,
    colour: usize,
    /// When each better valid plan was found, and its cost.
    pub plans: Vec<(f64, f64)>,
    pub bounds: Vec<(f64, f64)>,
    end_s: f64,
}

impl<'a> Trace<'a> {
    fn new(record: &'a Record, colour: usize) -> Self {
        let last = record.improvements.last().map_or(0.0, |improvement| improvement.seconds);
        let end_s = record.method_s.unwrap_or(0.0).max(last);
        // An older record of a program has no improvements.
        let end = Improvement {
            seconds: end_s,
            daps: record.valid_daps(),
            lower_bound: record.lower_bound,
            cost: record.valid_cost(),
            cost_bound: record.cost_bound,
        };
        let changes = |of: fn(&Improvement) -> Option<f64>| {
            let moments = record.improvements.iter().chain([&end]);
            let mut points = Vec::from_iter(moments.filter_map(|it| Some((it.seconds, of(it)?))));
            points.dedup_by_key(|point| point.1);
            points
        };
        let name = match record.name.seed {
            0 => record.name.method.clone(),
            seed => format!("{}, seed {seed}", record.name.method),
        };
        let (plans, bounds) = (
            changes(|it| it.cost.or(as_cost(it.daps))),
            changes(|it| it.cost_bound.or(as_cost(it.lower_bound))),
        );
        Self { record, name, colour, plans, bounds, end_s }
    }
}

impl<'a> ProblemRuns<'a> {
    pub fn group(records: &'a [Record]) -> Vec<Self> {
        let methods = run_charts::by_method(records);
        let trace = |record: &'a Record| {
            let colour = methods.iter().position(|it| it[0].name.method == record.name.method);
            Trace::new(record, colour.unwrap_or(0))
        };
        let problem = |runs: Vec<&'a Record>| Self {
            name: format!("{} / {}", runs[0].name.instance, runs[0].name.scenario),
            runs: runs.into_iter().map(trace).collect(),
        };
        by_problem(records).into_iter().map(problem).collect()
    }

    fn end_s(&self) -> f64 {
        self.runs.iter().map(|run| run.end_s).fold(0.0, f64::max)
    }

    /// In seconds, until the slowest run ends. `None` if no run has a valid plan.
    pub fn primal_integral(&self, run: &Trace) -> Option<f64> {
        Some(primal_integral(&run.plans, run.record.best_cost?, self.end_s()))
    }

    pub fn progress_figure(&self, file_name: &str) -> Figure {
        let mut series = Vec::new();
        for run in &self.runs {
            let visible = |&(seconds, cost): &(f64, f64)| (seconds.max(SHORTEST_S), cost);
            let until_end = |points: &[(f64, f64)]| {
                let end = points.last().map(|&(_, cost)| (run.end_s, cost));
                points.iter().chain(&end).map(visible).collect()
            };
            let mut add = |name: &str, style, points| {
                series.push(Series::new(name, run.colour, style, points));
            };
            add("", Style::Steps, until_end(&run.plans));
            // The seeds of a method share its key in the legend.
            let method = &run.record.name.method;
            add(method, Style::Marks, run.plans.iter().map(visible).collect());
            if !run.bounds.is_empty() {
                add(&format!("{method} bound"), Style::DashedSteps, until_end(&run.bounds));
            }
        }
        let x = Axis::logarithmic("Method time (s)", x_values(&series));
        let Record { best_cost, has_costs, .. } = *self.runs[0].record;
        let (best, what) = (best_cost.unwrap_or(0.0), if has_costs { "Cost" } else { "DAPs" });
        let has_zero = has_costs && y_values(&series).any(|cost| cost == 0.0);
        let y = if !has_zero && y_values(&series).any(|cost| cost > 10.0 * best) {
            Axis::logarithmic(what, y_values(&series))
        } else if has_costs {
            Axis::linear(what, y_values(&series))
        } else {
            Axis::whole(what, y_values(&series))
        };
        Chart { title: format!("Plan and bound: {}", self.name), x, y, series }.figure(file_name)
    }
}

/// The area under the primal gap, which is 1 before the first plan and then (cost - best) / cost.
fn primal_integral(plans: &[(f64, f64)], best: f64, end_s: f64) -> f64 {
    let (mut area, mut since, mut gap) = (0.0, 0.0, 1.0);
    for &(seconds, cost) in plans {
        area += gap * (seconds - since);
        (since, gap) = (seconds, if cost > best { (cost - best) / cost } else { 0.0 });
    }
    area + gap * (end_s - since)
}

#[cfg(test)]
mod tests {
    use super::primal_integral;

    #[test]
    fn the_primal_integral_is_the_area_under_the_gap() {
        assert_eq!(primal_integral(&[(1.0, 8.0), (3.0, 4.0)], 4.0, 10.0), 1.0 + 2.0 * 0.5);
        assert_eq!(primal_integral(&[(2.0, 4.0)], 3.0, 10.0), 2.0 + 8.0 * 0.25);
        assert_eq!(primal_integral(&[], 3.0, 10.0), 10.0);
        assert_eq!(primal_integral(&[(0.5, 0.0)], 0.0, 10.0), 0.5);
    }
}
