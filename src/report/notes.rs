//! What a table must say about itself: its marks, its limits and its means.

use super::summary::{MEMORY_SHIFT_MB, TIME_SHIFT_S, gap_is_upper_limit, grouped};
use crate::harness::limits::Limits;
use crate::harness::record::{Record, counted};

/// Marks a run that has a plan, but did not get to finish.
pub(super) const STOPPED_MARK: char = '*';

pub(crate) fn marks(records: &[Record]) -> Vec<String> {
    let mut notes = vec!["Gap = (DAPs - best bound) / best bound.".to_owned()];
    if records.iter().any(gap_is_upper_limit) {
        notes[0] += " ≤ marks an upper limit, where the optimum is not proven.";
    }
    let stops = records.iter().filter(|it| it.daps.is_some()).filter_map(|it| it.stopped_by);
    let stops = distinct(stops.map(|stop| stop.to_string()));
    if !stops.is_empty() {
        let causes = stops.join(" or ");
        notes.push(format!(
            "{STOPPED_MARK} Stopped early ({causes}); its best plan so far is shown."
        ));
    }
    if records.iter().any(|record| record.wall_stddev_s.is_some()) {
        notes.push(
            "A time with ± is the median of the repeats, and their standard deviation.".into(),
        );
    }
    notes
}

pub(crate) fn means() -> Vec<String> {
    vec![
        "Solved: has a valid plan. Proven: meets the method's own bound. At optimum: of the runs \
         on problems with a proven optimum."
            .to_owned(),
        format!(
            "Time and memory are shifted geometric means (shifts {TIME_SHIFT_S} s and \
             {MEMORY_SHIFT_MB} MB). A run without a valid plan has no gap, and enters with its \
             peak memory and with its time limit, or its own time if that is longer or there is \
             no limit."
        ),
    ]
}

/// The limits, the software and the machines.
pub(crate) fn conditions(records: &[Record]) -> Vec<String> {
    let groups = grouped(records, |record| describe(record.limits));
    let limits = groups.iter().map(|runs| {
        let methods = distinct(runs.iter().map(|run| run.name.method.clone())).join(", ");
        let whose = if groups.len() > 1 { format!(" ({methods})") } else { String::new() };
        describe(runs[0].limits) + &whose
    });
    let origins = distinct(records.iter().map(|Record { origin, .. }| {
        let solvers = origin.solvers.iter().map(|(name, version)| format!(", {name} {version}"));
        let (solvers, machine) = (solvers.collect::<String>(), &origin.machine);
        let cores = counted(machine.cores, "core");
        format!("dapbench {}{solvers} on {}, {cores}", origin.version, machine.processor)
    }));
    vec![
        format!("Limits: {}.", limits.collect::<Vec<_>>().join("; ")),
        format!("Run with {}.", origins.join("; ")),
    ]
}

fn describe(limits: Limits) -> String {
    let time = limits.time_limit_s.map_or("no time limit".to_owned(), |it| format!("{it} s"));
    let memory = limits.memory_limit_mb.map_or("no memory limit".into(), |it| format!("{it} MB"));
    format!("{time}, {memory}, {}", counted(limits.threads, "thread"))
}

fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    items.filter(|item| seen.insert(item.clone())).collect()
}
