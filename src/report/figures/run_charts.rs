//! Charts over all runs of a results folder.

use super::axis::Axis;
use super::chart::{Chart, Series, Style, x_values, y_values};
use super::figure::Figure;
use crate::harness::record::{Record, any_costs};
use crate::report::cells::objective;
use crate::report::summary::grouped;
use std::collections::{BTreeMap, HashMap};

/// Shorter times are drawn as this one.
pub(super) const SHORTEST_S: f64 = 1e-4;

/// The runs of each method, in the order that gives each its colour.
pub(super) fn by_method(records: &[Record]) -> Vec<Vec<&Record>> {
    grouped(records, |record| &record.name.method)
}

/// Each chart, with a caption that says how to read it.
pub(super) fn run_charts(records: &[Record]) -> Vec<(Figure, &'static str)> {
    let mean_gaps = "Means over the runs that have a gap. Where the optimum is not proven, a gap \
                     is an upper limit.";
    let each_run = "One mark for each run, failed ones too. Methods are shifted sideways a little.";
    vec![
        (
            quality_profile(records).figure("profile-daps"),
            "Higher is better. The left edge is the share of runs that match the best plan. A run \
             with no valid plan never counts.",
        ),
        (
            time_profile(records).figure("profile-time"),
            "Only a run that matches the best plan counts. It is set against the fastest such run \
             on its problem.",
        ),
        (gap_by_scenario(records).figure("gap-by-scenario"), mean_gaps),
        (gap_by_size(records).figure("gap-by-size"), mean_gaps),
        (by_size(records, "Method time", "s", |run| run.method_s).figure("time-by-size"), each_run),
        (
            by_size(records, "Peak memory", "MB", |run| Some(run.peak_memory_mb))
                .figure("memory-by-size"),
            each_run,
        ),
    ]
}

fn per_method(
    records: &[Record],
    series: impl Fn(&str, usize, &[&Record]) -> Series,
) -> Vec<Series> {
    let methods = by_method(records).into_iter().enumerate();
    methods.map(|(place, runs)| series(&runs[0].name.method, place, &runs)).collect()
}

/// A cumulative curve for each method. A run with no value counts against its method.
fn profiles(records: &[Record], value: impl Fn(&Record) -> Option<f64>) -> Vec<Series> {
    per_method(records, |method, place, runs| {
        let values = runs.iter().map(|run| value(run).unwrap_or(f64::INFINITY));
        Series { style: Style::MarkedSteps, ..Series::cumulative(method, place, values.collect()) }
    })
}

fn quality_profile(records: &[Record]) -> Chart {
    let series = profiles(records, |run| {
        let (cost, best) = (run.valid_cost()?, run.best_cost?);
        Some(if cost == best { 0.0 } else { 100.0 * (cost - best) / best })
    });
    let what = if any_costs(records) { "Cost" } else { "DAPs" };
    let x = Axis::linear(&format!("{what} above the best plan (%)"), x_values(&series));
    Chart {
        title: format!("Performance profile: {}", objective(records)),
        x,
        y: Axis::percent("Runs within"),
        series,
    }
}

fn time_profile(records: &[Record]) -> Chart {
    let time = |run: &Record| {
        (run.valid_cost()? == run.best_cost?).then_some(run.method_s?.max(SHORTEST_S))
    };
    let mut fastest = HashMap::new();
    for (run, seconds) in records.iter().filter_map(|run| Some((run, time(run)?))) {
        fastest.entry(&run.problem).and_modify(|it| *it = seconds.min(*it)).or_insert(seconds);
    }
    let series = profiles(records, |run| Some(time(run)? / fastest[&run.problem]));
    let x = Axis::logarithmic("Method time, as a multiple of the fastest", x_values(&series));
    let title = "Performance profile: time to the best plan".into();
    Chart { title, x, y: Axis::percent("Runs within"), series }
}

/// The mean gap in percent, for each group that has a run with a gap.
fn mean_gaps<Group: Ord>(runs: &[&Record], group: impl Fn(&Record) -> Group) -> Vec<(Group, f64)> {
    let mut gaps = BTreeMap::<_, Vec<f64>>::new();
    for run in runs {
        run.gap.into_iter().for_each(|gap| gaps.entry(group(run)).or_default().push(100.0 * gap));
    }
    let mean = |gaps: Vec<f64>| gaps.iter().sum::<f64>() / gaps.len() as f64;
    gaps.into_iter().map(|(group, gaps)| (group, mean(gaps))).collect()
}

fn gap_by_scenario(records: &[Record]) -> Chart {
    let scenarios = grouped(records, |record| &record.name.scenario);
    let scenarios = Vec::from_iter(scenarios.iter().rev().map(|runs| &runs[0].name.scenario[..]));
    let count = by_method(records).len() as f64;
    let series = per_method(records, |method, place, runs| {
        // Each method has its own height in a row, so that equal gaps stay visible.
        let lift = 0.7 * (0.5 - (place as f64 + 0.5) / count);
        let row = |run: &Record| scenarios.iter().position(|&it| it == run.name.scenario);
        let rows = mean_gaps(runs, row).into_iter();
        let points = rows.filter_map(|(row, gap)| Some((gap, row? as f64 + lift)));
        Series::new(method, place, Style::Bars, points.collect())
    });
    let x = Axis::linear("Mean gap (%)", x_values(&series));
    Chart { title: "Gap by scenario".into(), x, y: Axis::named(&scenarios), series }
}

fn gap_by_size(records: &[Record]) -> Chart {
    let series = per_method(records, |method, place, runs| {
        let doublings = |run: &Record| (run.meters.max(1) as f64).log2().round() as i32;
        let points = mean_gaps(runs, doublings).into_iter().map(|(n, gap)| (2_f64.powi(n), gap));
        Series::new(method, place, Style::MarkedLine, points.collect())
    });
    let x = Axis::logarithmic("Meters, to the nearest power of two", x_values(&series));
    let y = Axis::linear("Mean gap (%)", y_values(&series));
    Chart { title: "Gap by size".into(), x, y, series }
}

fn by_size(records: &[Record], what: &str, unit: &str, value: fn(&Record) -> Option<f64>) -> Chart {
    let series = per_method(records, |method, place, runs| {
        let points = runs.iter().filter_map(|run| Some((run.meters as f64, value(run)?)));
        Series::new(method, place, Style::Swarm, points.collect())
    });
    // With room for the shift, so that no mark covers a label.
    let x = Axis::logarithmic("Meters", x_values(&series).flat_map(|it| [it / 1.3, it * 1.3]));
    let y = Axis::logarithmic(&format!("{what} ({unit})"), y_values(&series));
    Chart { title: format!("{what} against size"), x, y, series }
}
