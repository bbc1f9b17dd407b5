//! What a suite holds, and the checks that suite files and the command line share.

use super::source::Source;
use super::variation::{Changes, Variation};
use crate::harness::gate::Tolerances;
use crate::harness::job::Runner;
use crate::harness::labels::Labels;
use crate::harness::record::RunName;
use crate::methods::left_out;
use crate::model::scenario::Scenario;
use serde::Deserialize;
use std::collections::{BTreeSet, HashMap};

/// How to make runs. What is `None` falls back on the next wider level.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RunSettings {
    pub time_limit_s: Option<f64>,
    pub memory_limit_mb: Option<f64>,
    pub threads: Option<usize>,
    pub repeat: Option<usize>,
}

/// A time or memory limit, as a suite file gives it.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Limit(f64);

impl TryFrom<f64> for Limit {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        positive(value).map(Self).map_err(|cause| format!("a limit {cause}"))
    }
}

/// A number of threads or repeats, likewise.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "i64")]
pub(super) struct Count(usize);

impl TryFrom<i64> for Count {
    type Error = String;

    fn try_from(value: i64) -> Result<Self, String> {
        modest_count(value).map(Self).map_err(|cause| format!("a count {cause}"))
    }
}

impl RunSettings {
    /// From the time and memory limits, the threads and the repeats of a suite file.
    pub(super) fn of(limits: [Option<Limit>; 2], counts: [Option<Count>; 2]) -> Self {
        let [time_limit_s, memory_limit_mb] = limits.map(|limit| limit.map(|it| it.0));
        let [threads, repeat] = counts.map(|count| count.map(|it| it.0));
        Self { time_limit_s, memory_limit_mb, threads, repeat }
    }

    pub(super) fn or(self, wider: Self) -> Self {
        Self {
            time_limit_s: self.time_limit_s.or(wider.time_limit_s),
            memory_limit_mb: self.memory_limit_mb.or(wider.memory_limit_mb),
            threads: self.threads.or(wider.threads),
            repeat: self.repeat.or(wider.repeat),
        }
    }
}

/// A method under the name that tables show.
#[derive(Clone, Debug)]
pub(crate) struct Entrant {
    pub name: String,
    /// The name without the parameters.
    pub family: String,
    pub runner: Runner,
    pub settings: RunSettings,
}

impl Entrant {
    pub fn method(name: &str) -> Self {
        let runner = Runner::Method(name.to_owned());
        let (name, family) = (name.to_owned(), name.to_owned());
        Self { name, family, runner, settings: RunSettings::default() }
    }

    pub(super) fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.family == name
    }
}

/// An instance of a suite, with what holds for it alone.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub source: Source,
    /// If there are any, they take the place of the suite's.
    pub scenarios: Vec<Scenario>,
    /// Applied after the suite's own.
    pub(super) changes: Option<Changes>,
    /// The names of the suite's methods that are not run on it.
    pub skipped: Vec<String>,
    /// A word by which `--grade` picks it.
    pub grade: Option<String>,
}

/// An empty list of scenarios, methods or seeds stands for the default ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Suite {
    pub cases: Vec<Case>,
    pub scenarios: Vec<Scenario>,
    pub variations: Vec<Variation>,
    pub labels: Labels,
    pub entrants: Vec<Entrant>,
    /// The methods of a built-in suite that this build cannot run.
    pub left_out: Vec<String>,
    pub seeds: Vec<u64>,
    pub settings: RunSettings,
    pub tolerances: Tolerances,
}

impl Suite {
    /// Keeps only the instances of these grades. With no grades it keeps all.
    pub fn keep_grades(&mut self, grades: &[String]) -> Result<(), String> {
        let known = BTreeSet::from_iter(self.cases.iter().filter_map(|it| it.grade.as_deref()));
        if let Some(grade) = grades.iter().find(|&it| !known.contains(it.as_str())) {
            return Err(match Vec::from_iter(known) {
                known if known.is_empty() => "it has no grades, so leave out --grade".to_owned(),
                known => format!("nothing has the grade {grade:?}; the grades are {known:?}"),
            });
        }
        self.cases.retain(|it| grades.is_empty() || it.grade.iter().any(|it| grades.contains(it)));
        Ok(())
    }
}

/// What the command line says. It takes the place of what a suite says.
#[derive(Default)]
pub(crate) struct Choices {
    pub scenarios: Vec<Scenario>,
    /// Applied after a suite's own changes.
    pub changes: Vec<String>,
    pub methods: Vec<String>,
    /// Methods to add to each suite.
    pub programs: Vec<Entrant>,
    /// Globs for the problems to run. With none, all are.
    pub only: Vec<String>,
    pub seeds: Vec<u64>,
    pub settings: RunSettings,
    /// Runs to make under another rule for the required meters than their scenario's.
    pub required_rules: HashMap<RunName, u32>,
}

/// The one check of a limit, for the command line and for suites.
pub(crate) fn positive(value: f64) -> Result<f64, String> {
    const MOST: f64 = 1e9;
    if value > 0.0 && value <= MOST {
        Ok(value)
    } else {
        Err(format!("must be above 0 and at most {MOST:e}, and is {value}"))
    }
}

/// The one check of a count of threads, repeats or jobs.
pub(crate) fn modest_count(value: i64) -> Result<usize, String> {
    const MOST: i64 = 10_000;
    match value {
        1..=MOST => Ok(value as usize),
        _ => Err(format!("must be from 1 to {MOST}, and is {value}")),
    }
}

pub(crate) fn unknown_method(name: &str, known: &[&str]) -> String {
    match left_out().find(|(missing, _)| missing == name) {
        Some((_, solver)) => format!("{name} {}", solver.how_to_get()),
        None => format!("no method is called {name:?}; the methods are {}", known.join(", ")),
    }
}
