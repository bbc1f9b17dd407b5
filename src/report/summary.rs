//! Statistics for each method over many runs.

use crate::harness::record::Record;
use crate::run::outcome::Status;
use serde::Serialize;
use std::collections::HashMap;

/// The shifts keep runs that take next to nothing from ruling the means.
pub(crate) const TIME_SHIFT_S: f64 = 1.0;
pub(crate) const MEMORY_SHIFT_MB: f64 = 10.0;

/// One method's runs, summed up. `docs/tables.md` explains each field.
#[derive(Debug, Serialize)]
pub(crate) struct MethodSummary {
    pub method: String,
    pub runs: usize,
    /// Runs with a valid plan.
    pub solved: usize,
    /// Runs whose plan meets their own bound.
    pub proven: usize,
    pub at_optimum: usize,
    /// Runs on a problem whose optimum is proven.
    pub with_known_optimum: usize,
    pub mean_gap: Option<f64>,
    pub worst_gap: Option<f64>,
    /// Some gap is against a bound that no plan meets.
    pub gaps_are_upper_limits: bool,
    /// Shifted geometric means.
    pub time_s: f64,
    pub memory_mb: f64,
    pub time_shift_s: f64,
    pub memory_shift_mb: f64,
    /// Runs that failed, with or without a plan.
    pub crashed: usize,
    /// Runs that answered after their time limit.
    pub late: usize,
    /// As `time_s`, of the methods' own times.
    pub method_s: f64,
}

/// A summary for each method, in the order of their first runs.
pub(crate) fn summarise(records: &[Record]) -> Vec<MethodSummary> {
    grouped(records, |record| &record.name.method).iter().map(|runs| summary(runs)).collect()
}

/// The runs of each problem, as tables name it.
pub(crate) fn by_problem(records: &[Record]) -> Vec<Vec<&Record>> {
    grouped(records, |run| (&run.name.instance, &run.name.scenario, &run.problem))
}

/// The records with equal keys together, in the order of the first of each.
pub(crate) fn grouped<'a, Key: Eq + std::hash::Hash>(
    records: impl IntoIterator<Item = &'a Record>,
    key: impl Fn(&'a Record) -> Key,
) -> Vec<Vec<&'a Record>> {
    let (mut places, mut groups) = (HashMap::new(), Vec::<Vec<_>>::new());
    for record in records {
        let place = *places.entry(key(record)).or_insert(groups.len());
        groups.resize_with(places.len(), Vec::new);
        groups[place].push(record);
    }
    groups
}

fn summary(runs: &[&Record]) -> MethodSummary {
    let count = |test: fn(&Record) -> bool| runs.iter().filter(|run| test(run)).count();
    let gaps: Vec<f64> = runs.iter().filter_map(|run| run.gap).collect();
    let mean_time = |of: fn(&Record) -> f64| {
        shifted_geometric_mean(runs.iter().map(|run| charged(run, of(run))), TIME_SHIFT_S)
    };
    MethodSummary {
        method: runs[0].name.method.clone(),
        runs: runs.len(),
        solved: count(|run| run.valid_daps().is_some()),
        proven: count(|run| run.status == Status::Optimal),
        at_optimum: count(Record::is_at_optimum),
        with_known_optimum: count(|run| run.optimum().is_some()),
        mean_gap: (!gaps.is_empty()).then(|| gaps.iter().sum::<f64>() / gaps.len() as f64),
        worst_gap: gaps.iter().copied().reduce(f64::max),
        gaps_are_upper_limits: count(gap_is_upper_limit) > 0,
        time_s: mean_time(|run| run.wall_s),
        memory_mb: shifted_geometric_mean(
            runs.iter().map(|run| run.peak_memory_mb),
            MEMORY_SHIFT_MB,
        ),
        time_shift_s: TIME_SHIFT_S,
        memory_shift_mb: MEMORY_SHIFT_MB,
        crashed: count(Record::crashed),
        late: count(|run| run.late_s.is_some()),
        method_s: mean_time(|run| run.method_s.unwrap_or(0.0)),
    }
}

pub(crate) fn gap_is_upper_limit(record: &Record) -> bool {
    record.gap.is_some_and(|gap| gap > 0.0) && record.optimum().is_none()
}

/// A run without a valid plan is charged its whole time limit, so that failing fast never pays.
fn charged(record: &Record, seconds: f64) -> f64 {
    let limit = record.limits.time_limit_s.filter(|_| record.valid_daps().is_none());
    seconds.max(limit.unwrap_or(0.0))
}

fn shifted_geometric_mean(values: impl ExactSizeIterator<Item = f64>, shift: f64) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| (value + shift).ln()).sum::<f64>() / count).exp() - shift
}
