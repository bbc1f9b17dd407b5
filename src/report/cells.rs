//! How tables spell a run's figures and its status.

use crate::harness::record::{Record, Stop, any_costs, counted};
use crate::run::outcome::Status;

pub(super) const NOTHING: &str = "-";
/// Follows the status of a plan that would fail under the shared-channel model.
pub(super) const LOAD_MARK: &str = "(!)";

pub(super) fn or_nothing(figure: Option<impl ToString>) -> String {
    figure.map_or_else(|| NOTHING.to_owned(), |figure| figure.to_string())
}

/// What the methods of these runs make least, as a word within a sentence.
pub(super) fn objective(records: &[Record]) -> &'static str {
    if any_costs(records) { "cost" } else { "DAPs" }
}

/// A gap as a table shows it. One above zero never rounds to zero.
pub(crate) fn percent(gap: Option<f64>, is_upper_limit: bool) -> String {
    let Some(percent) = gap.map(|gap| 100.0 * gap) else { return NOTHING.to_owned() };
    let decimals =
        if percent > 0.0 && percent < 0.1 { -percent.log10().floor() as usize } else { 1 };
    format!("{}{percent:.decimals$}%", if is_upper_limit { "≤" } else { "" })
}

/// A time as a table shows it.
pub(crate) fn seconds(time: f64) -> String {
    let decimals = match time {
        ..0.001 => 5,
        ..1.0 => 3,
        ..100.0 => 2,
        _ => 0,
    };
    format!("{time:.decimals$}")
}

/// What stopped a run, unless its status says so already.
pub(super) fn stop_of(run: &Record) -> Option<&'static str> {
    let is_told = matches!(run.status, Status::Timeout | Status::OutOfMemory | Status::Crashed);
    run.stopped_by.filter(|_| !is_told).map(|stop| match stop {
        Stop::TimeLimit => "time limit",
        Stop::MemoryLimit => "memory limit",
        Stop::Crash => "crashed",
    })
}

/// Such as `optimal`, `short by 2` or `feasible, time limit, late`.
pub(super) fn status_of(run: &Record) -> String {
    let unserved = run.unserved.filter(|&count| count > 0).map(|count| format!(" by {count}"));
    let status = format!("{}{}", run.status, unserved.unwrap_or_default());
    let parts = [Some(&*status), stop_of(run), run.late_s.and(Some("late"))];
    let mark = run.fails_under_load().map(|_| format!(" {LOAD_MARK}")).unwrap_or_default();
    Vec::from_iter(parts.into_iter().flatten()).join(", ") + &mark
}

/// The lines that describe the problem of these runs.
pub(super) fn problem_label(runs: &[&Record]) -> Vec<String> {
    let known = runs.iter().find(|run| run.required.is_some()).unwrap_or(&runs[0]);
    let mut label = vec![
        format!("{} / {}", known.name.instance, known.name.scenario),
        format!("{}, {}", counted(known.meters, "meter"), counted(known.poles, "pole")),
    ];
    label.extend(known.set_aside.iter().map(|(why, count)| format!("{count} set aside: {why}")));
    label
}
