//! DAPs against each swept setting, and against each parameter of a method.

use super::axis::Axis;
use super::chart::{Chart, Series, Style, x_values, y_values};
use super::run_charts::by_method;
use crate::harness::record::Record;
use std::collections::{BTreeMap, BTreeSet};

pub(super) const CAPTION: &str = "Means over the seeds with a valid plan, and then over the \
    problems that were run at every value. A mark is missing where one of those problems has no \
    valid plan.";

/// A run's place in a sweep.
struct Observation<'a> {
    run: &'a Record,
    value: String,
    /// The name and colour of its line.
    line: (String, usize),
}

/// The runs on each problem, named without what is swept.
type Sweep<'a> = BTreeMap<(&'a str, String), Vec<Observation<'a>>>;

/// Each chart, with what it is drawn against. The records must have their scenarios' full names.
pub(super) fn charts(records: &[Record]) -> Vec<(String, Chart)> {
    let mut sweeps = BTreeMap::<(Option<String>, String), Sweep>::new();
    for (place, runs) in by_method(records).into_iter().enumerate() {
        for run in runs {
            let (instance, scenario, method) =
                (&*run.name.instance, &run.name.scenario, &run.name.method);
            for Change { key, value, rest, .. } in changes(scenario) {
                let runs = sweeps.entry((None, key)).or_default().entry((instance, rest));
                runs.or_default().push(Observation { run, value, line: (method.clone(), place) });
            }
            let parameters = changes(method).into_iter();
            for it in parameters.filter(|it| run.params.contains_key(&it.key)) {
                let sweep = sweeps.entry((Some(it.base), it.key)).or_default();
                let observation = Observation { run, value: it.value, line: (it.rest, place) };
                sweep.entry((instance, scenario.clone())).or_default().push(observation);
            }
        }
    }
    let titled = |((method, key), sweep): ((Option<String>, String), Sweep)| {
        let subject = method.map_or(key.clone(), |method| format!("{key} of {method}"));
        Some((subject.clone(), chart(&subject, &key, sweep)?))
    };
    sweeps.into_iter().filter_map(titled).collect()
}

/// One `key=value` of a name such as `base+key=value+other=value`.
struct Change {
    base: String,
    key: String,
    value: String,
    /// The name without it.
    rest: String,
}

fn changes(name: &str) -> Vec<Change> {
    let mut parts: Vec<String> = Vec::new();
    for piece in name.split('+') {
        match parts.last_mut().filter(|_| !piece.contains('=')) {
            Some(part) => *part += &format!("+{piece}"),
            None => parts.push(piece.to_owned()),
        }
    }
    // A later change of a key overrides an earlier one.
    let values = BTreeMap::from_iter(parts[1..].iter().filter_map(|part| part.split_once('=')));
    let change = |(key, value): (&str, &str)| {
        let others = parts.iter().filter(|it| it.split_once('=').is_none_or(|it| it.0 != key));
        let rest = Vec::from_iter(others.cloned()).join("+");
        let value = value.trim_matches('"').to_owned();
        Change { base: parts[0].clone(), key: key.to_owned(), value, rest }
    };
    values.into_iter().map(change).collect()
}

/// `None` unless some problem was run at two values.
fn chart(subject: &str, key: &str, sweep: Sweep) -> Option<Chart> {
    let values_of =
        |runs: &[Observation]| BTreeSet::from_iter(runs.iter().map(|it| it.value.clone()));
    let all = sweep.values().map(|runs| values_of(runs)).max_by_key(BTreeSet::len)?;
    let problems = Vec::from_iter(sweep.values().filter(|runs| values_of(runs) == all));
    let mut values = Vec::from_iter(all.iter().map(String::as_str));
    let number = |value: &str| value.parse::<f64>().ok().filter(|it| it.is_finite());
    values.sort_by(|a, b| number(a).unwrap_or(f64::MAX).total_cmp(&number(b).unwrap_or(f64::MAX)));
    let first = problems.first().filter(|_| values.len() > 1)?;

    // For each value, the mean over the problems of the mean over the runs that have a figure.
    let means = |figure: &dyn Fn(&Observation) -> Option<f64>| {
        let at = |value: &&str| {
            let on_problem = |runs: &&Vec<Observation>| {
                mean(&Vec::from_iter(runs.iter().filter(|it| it.value == *value).flat_map(figure)))
            };
            mean(&problems.iter().map(on_problem).collect::<Option<Vec<_>>>()?)
        };
        Vec::from_iter(values.iter().map(at))
    };
    let mut lines: Vec<Line> = Vec::new();
    for Observation { line: (name, place), .. } in first.iter() {
        if lines.iter().all(|line| line.name != *name) {
            let means = means(&|it| it.run.valid_cost().filter(|_| it.line.0 == *name));
            lines.push(Line { name: name.clone(), place: Some(*place), means });
        }
    }
    let means = means(&|it| it.run.best_cost_bound);
    lines.push(Line { name: "best bound".to_owned(), place: None, means });

    let has_costs = problems.iter().any(|runs| runs[0].run.has_costs);
    let (what, label) = if has_costs { ("Cost", "Mean cost") } else { ("DAPs", "Mean DAPs") };
    let title = format!("{what} against {subject}");
    Some(match values.iter().map(|it| number(it)).collect::<Option<Vec<f64>>>() {
        Some(numbers) => {
            let series = series(lines, None, |_, at, mean| (numbers[at], mean));
            let y = Axis::around(label, y_values(&series));
            Chart { title, x: Axis::spanning(key, &numbers), y, series }
        }
        None => {
            let (count, top) = (lines.len() as f64, values.len() - 1);
            let lift = |line: usize| 0.7 * (0.5 - (line as f64 + 0.5) / count);
            let point = |line, at, mean| (mean, (top - at) as f64 + lift(line));
            let series = series(lines, Some(Style::Bars), point);
            let y = Axis::named(&Vec::from_iter(values.iter().rev().copied()));
            Chart { title, x: Axis::linear(label, x_values(&series)), y, series }
        }
    })
}

struct Line {
    name: String,
    /// `None` for the bound.
    place: Option<usize>,
    means: Vec<Option<f64>>,
}

/// `point` gets the places of the line and of the value, and the mean there.
fn series(
    lines: Vec<Line>,
    style: Option<Style>,
    point: impl Fn(usize, usize, f64) -> (f64, f64),
) -> Vec<Series> {
    let spare = lines.iter().filter_map(|line| line.place).max().map_or(0, |last| last + 1);
    let series = |(line, Line { name, place, means }): (usize, Line)| {
        let points = means.iter().enumerate().filter_map(|(at, &it)| Some(point(line, at, it?)));
        let usual = if place.is_some() { Style::MarkedLine } else { Style::Dashed };
        Series::new(name, place.unwrap_or(spare), style.unwrap_or(usual), points.collect())
    };
    lines.into_iter().enumerate().map(series).filter(|it| !it.points.is_empty()).collect()
}

fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}
