//! What a table must say about itself: its marks, its limits and its means.

use super::cells::{LOAD_MARK, objective, stop_of};
use super::extras::deliveries;
use super::summary::{MEMORY_SHIFT_MB, TIME_SHIFT_S, gap_is_upper_limit, grouped};
use crate::harness::limits::Limits;
use crate::harness::record::{Record, counted};
use crate::model::plan::caution::{LoadWarning, RoutingWarning};
use std::collections::HashMap;

/// Why runs crashed, were declined or are invalid: each cause once, with its number.
pub(super) struct Causes<'a>(HashMap<&'a str, usize>);

impl<'a> Causes<'a> {
    pub fn of(records: &'a [Record]) -> Self {
        let mut numbers = HashMap::new();
        for cause in records.iter().filter_map(|run| run.message.as_deref()) {
            let next = numbers.len() + 1;
            numbers.entry(cause).or_insert(next);
        }
        Self(numbers)
    }

    /// What follows a run's status, to point to its note.
    pub fn mark(&self, run: &Record) -> String {
        run.message.as_deref().map(|cause| format!(" [{}]", self.0[cause])).unwrap_or_default()
    }

    pub fn notes(&self) -> Vec<String> {
        let mut causes = Vec::from_iter(&self.0);
        causes.sort_by_key(|&(_, number)| number);
        causes.into_iter().map(|(cause, number)| format!("[{number}] {cause}")).collect()
    }
}

pub(crate) fn gaps(records: &[Record]) -> String {
    let mut note = format!("Gap = ({} - best bound) / best bound.", objective(records));
    if records.iter().any(gap_is_upper_limit) {
        note += " ≤ marks an upper limit, where the optimum is not proven.";
    }
    note
}

/// What the columns of time and memory cover.
pub(crate) fn measures(records: &[Record]) -> Vec<String> {
    let times = "Method (s) is the method's own time. Time (s) is the whole run's, with loading.";
    let memory = |run: &Record| {
        Some(format!(
            "{}: {}.",
            run.method_family(),
            run.memory_note.as_ref()?.trim_end_matches('.')
        ))
    };
    distinct([times.to_owned()].into_iter().chain(records.iter().filter_map(memory)))
}

/// What the rows of single runs need explained.
pub(crate) fn marks(records: &[Record]) -> Vec<String> {
    let mut notes = Vec::new();
    if records.iter().any(|run| run.daps.is_some() && stop_of(run).is_some()) {
        notes.push("A run that a limit or a crash stopped shows its best plan so far.".to_owned());
    }
    if records.iter().any(|run| run.late_s.is_some()) {
        notes
            .push("Late: the answer came this long after the time limit, within the grace.".into());
    }
    if records.iter().any(|record| record.wall_stddev_s.is_some()) {
        notes.push(
            "A time with ± is the median of the repeats, and their standard deviation.".into(),
        );
    }
    if !deliveries(records).is_empty() {
        notes.push(
            "Sim.: the share of mission-critical (MC) and non-critical (NC) packets that came on \
             time in a simulation, and the meters whose whole 95% interval is below the target."
                .to_owned(),
        );
    }
    if records.iter().any(|run| run.fails_under_load().is_some()) {
        notes.push(format!(
            "{LOAD_MARK} Valid under the paper's delay model, but would fail under load by the \
             shared-channel model: {}.",
            LoadWarning::REMEDY
        ));
    }
    notes.extend(unequal_service(records));
    notes
}

/// Counts the plans that would fail under the shared-channel model, and names the worst.
pub(crate) fn load_warning(records: &[Record]) -> Option<String> {
    let warned = || records.iter().filter_map(|run| Some((&run.name, run.fails_under_load()?)));
    let (name, worst) =
        warned().min_by(|a, b| a.1.worst_reliability.total_cmp(&b.1.worst_reliability))?;
    let plans = counted(warned().count(), "valid plan");
    Some(format!("{plans} may not work under load. In {name}, {worst}; {}", LoadWarning::REMEDY))
}

/// The same for the plans that hold only on their planned routes.
pub(crate) fn routing_warning(records: &[Record]) -> Option<String> {
    let warned = || records.iter().filter_map(|run| Some((&run.name, run.fails_if_self_routed()?)));
    let (name, worst) = warned().max_by_key(|(_, warning)| warning.failing)?;
    let (plans, remedy) = (counted(warned().count(), "valid plan"), RoutingWarning::REMEDY);
    Some(format!("{plans} may work only on planned routes. In {name}, {worst}; {remedy}."))
}

/// Names the instances on which one plan may have fewer DAPs only because it serves fewer meters.
pub(super) fn unequal_service(records: &[Record]) -> Option<String> {
    const MOST_NAMED: usize = 5;
    let range = |runs: Vec<&Record>| {
        let served =
            || runs.iter().filter_map(|it| Some(it.required?.saturating_sub(it.unserved?)));
        let (least, most) = (served().min()?, served().max()?);
        (least < most).then(|| format!("{} ({least} to {most})", runs[0].name.instance))
    };
    let instances = grouped(records, |run| (&run.name.instance, &run.instance_id));
    let mut unequal = Vec::from_iter(instances.into_iter().filter_map(range));
    if unequal.len() > MOST_NAMED {
        let rest = unequal.split_off(MOST_NAMED);
        unequal.push(format!("and {} more", rest.len()));
    }
    let named = unequal.join(", ");
    (!unequal.is_empty()).then(|| {
        format!("Rows serve different numbers of meters, so compare their DAPs with care: {named}.")
    })
}

pub(crate) fn means() -> Vec<String> {
    vec![
        "Solved: has a valid plan. Proven: meets the method's own bound. At optimum: of the runs \
         on problems with a proven optimum."
            .to_owned(),
        format!(
            "Times and memory are shifted geometric means (shifts {TIME_SHIFT_S} s and \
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

pub(super) fn describe(limits: Limits) -> String {
    let time = limits.time_limit_s.map_or("no time limit".to_owned(), |it| format!("{it} s"));
    let memory = limits.memory_limit_mb.map_or("no memory limit".into(), |it| format!("{it} MB"));
    format!("{time}, {memory}, {}", counted(limits.threads, "thread"))
}

fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    items.filter(|item| seen.insert(item.clone())).collect()
}
