//! The record of one run. Its JSON fields are a promise to users' scripts: add, never change.

use super::cautions::Cautions;
use super::limits::Limits;
use super::origin::Origin;
pub(crate) use super::words::{counted, printable};
use crate::model::plan::caution::{LoadWarning, RoutingWarning};
use crate::model::plan::verifier::Verification;
use crate::model::required::{Exclusion, Limit};
use crate::run::outcome::{Improvement, Status};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::{BTreeMap, HashMap};

pub(super) const FORMAT: u32 = 1;
/// The phase in which a user's program does its own work.
pub(super) const PROGRAM_PHASE: &str = "program";

/// What ended a run before its method had finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Stop {
    TimeLimit,
    MemoryLimit,
    Crash,
}

impl std::fmt::Display for Stop {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::TimeLimit => "time-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Crash => "crash",
        })
    }
}

/// Which run this is, in the user's names.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct RunName {
    pub instance: String,
    pub scenario: String,
    pub method: String,
    pub seed: u64,
}

impl std::fmt::Display for RunName {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} / {} / {}", self.instance, self.scenario, self.method)?;
        if self.seed != 0 {
            write!(out, " / seed {}", self.seed)?;
        }
        Ok(())
    }
}

/// The measures of one of several repeats.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Repeat {
    pub wall_s: f64,
    pub method_s: Option<f64>,
    pub cpu_s: f64,
    pub peak_memory_mb: f64,
    pub daps: Option<usize>,
    #[serde(default)]
    pub cost: Option<f64>,
}

/// What a valid plan delivered in the simulator. A plan that was simulated has `misses`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Simulated {
    #[serde(rename = "simulated_mc")]
    pub mc: Option<f64>,
    #[serde(rename = "simulated_nc")]
    pub nc: Option<f64>,
    #[serde(rename = "simulated_misses")]
    pub misses: Option<usize>,
}

/// One method on one problem with one seed. `docs/tables.md` explains each field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub format: u32,
    #[serde(flatten)]
    pub name: RunName,
    /// A short name for the scenario, if its suite has one.
    pub scenario_label: Option<String>,
    /// The method's own parameters in this run.
    #[serde(default)]
    pub params: BTreeMap<String, serde_json::Value>,
    /// Of a user's program.
    pub command: Option<String>,
    pub meters: usize,
    pub poles: usize,
    /// `None` if a limit ended the run before the required meters were known.
    pub required: Option<usize>,
    #[serde(default = "first_rule")]
    pub required_rule: u32,
    pub set_aside: BTreeMap<Exclusion, usize>,
    #[serde(default)]
    pub set_aside_by_limit: BTreeMap<Limit, usize>,

    pub status: Status,
    pub stopped_by: Option<Stop>,
    /// How long after the time limit the plan, or the bound that proves it, was handed in.
    pub late_s: Option<f64>,
    /// Why the run crashed, was declined or is invalid.
    pub message: Option<String>,
    /// What is amiss with a program's earlier answers.
    pub answer_warning: Option<String>,
    /// Of a valid or short plan.
    pub daps: Option<usize>,
    pub unserved: Option<usize>,
    /// Whether the problem has costs or existing DAPs. If not, each cost is the count.
    #[serde(default)]
    pub has_costs: bool,
    pub cost: Option<f64>,
    /// The method's own, on the cost and on the count.
    pub cost_bound: Option<f64>,
    pub lower_bound: Option<usize>,
    /// From all runs on this problem, as are the next four.
    pub best_cost_bound: Option<f64>,
    pub best_cost: Option<f64>,
    pub best_bound: Option<usize>,
    pub best_daps: Option<usize>,
    pub gap: Option<f64>,
    pub max_hops: Option<u32>,
    pub iterations: Option<u64>,
    /// Of a method whose name does not tell it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<String>,
    pub variables: Option<usize>,
    pub constraints: Option<usize>,
    pub nonzeros: Option<usize>,
    #[serde(flatten)]
    pub simulated: Simulated,
    /// These two are `None`, and absent from the JSON, if the plan has not had its second look.
    #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
    pub load_warning: Option<Option<LoadWarning>>,
    #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
    pub routing_warning: Option<Option<RoutingWarning>>,

    pub wall_s: f64,
    /// The method's own time. `None` if the run ended before the method began.
    pub method_s: Option<f64>,
    pub cpu_s: f64,
    pub peak_memory_mb: f64,
    /// What a program says that its memory includes.
    pub memory_note: Option<String>,
    pub load_s: Option<f64>,
    pub build_s: Option<f64>,
    pub solve_s: Option<f64>,
    pub phases: BTreeMap<String, f64>,
    pub improvements: Vec<Improvement>,
    /// The sample standard deviations over the repeats.
    pub wall_stddev_s: Option<f64>,
    pub method_stddev_s: Option<f64>,
    /// Empty unless the run was repeated.
    pub repeats: Vec<Repeat>,

    #[serde(flatten)]
    pub limits: Limits,
    #[serde(flatten)]
    pub origin: Origin,
    /// The hash of the sites, the settings and the required meters.
    pub problem: String,
    /// The hash of all that decides the run. It names the run's files.
    pub id: String,
    /// Tells one version of the method from another.
    pub code_id: Option<String>,
    pub instance_id: String,
    pub scenario_id: String,
    /// The run's place in its suite.
    pub position: usize,
    /// When it finished, or last took the place of another run of its name; since 1970.
    pub saved_at_s: f64,
}

/// The rule for required meters of a stored result that names none.
pub(super) fn first_rule() -> u32 {
    1
}

/// Tells a `null` from a field that is not there.
fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(json: D) -> Result<Option<T>, D::Error> {
    T::deserialize(json).map(Some)
}

/// Gives each run that ended while it loaded the hash that another found for the same input.
pub(super) fn share_hashes(records: &mut [Record]) {
    let input = |run: &Record| (run.instance_id.clone(), run.scenario_id.clone());
    let loaded = records.iter().filter(|run| run.required.is_some());
    let hashes: HashMap<_, _> = loaded.map(|run| (input(run), run.problem.clone())).collect();
    for run in records.iter_mut().filter(|run| run.required.is_none()) {
        if let Some(hash) = hashes.get(&input(run)) {
            run.problem.clone_from(hash);
        }
    }
}

impl Record {
    /// How the plan would fail under the shared-channel model, if it is known to.
    pub fn fails_under_load(&self) -> Option<LoadWarning> {
        self.load_warning.flatten()
    }

    /// How the plan would fail if the mesh routed itself, if it is known to.
    pub fn fails_if_self_routed(&self) -> Option<RoutingWarning> {
        self.routing_warning.flatten()
    }

    /// `None` if the second look failed.
    pub(super) fn set_cautions(&mut self, cautions: Option<Cautions>) {
        self.load_warning = cautions.map(|it| it.load);
        self.routing_warning = cautions.map(|it| it.routing);
    }

    /// The DAP count, if the plan is valid.
    pub fn valid_daps(&self) -> Option<usize> {
        self.daps.filter(|_| matches!(self.status, Status::Optimal | Status::Feasible))
    }

    /// The cost, if the plan is valid.
    pub fn valid_cost(&self) -> Option<f64> {
        self.valid_daps().and(self.cost)
    }

    /// The problem's least cost, if some plan meets some bound.
    pub fn optimum(&self) -> Option<f64> {
        self.best_cost.filter(|_| self.best_cost == self.best_cost_bound)
    }

    pub fn is_at_optimum(&self) -> bool {
        self.optimum().is_some() && self.valid_cost() == self.optimum()
    }

    /// Whether a stored plan's verdict is the one on record.
    pub fn agrees_with(&self, verification: &Verification) -> bool {
        let found = verification.is_valid().then(|| (verification.daps(), verification.cost()));
        found == self.valid_daps().zip(self.cost)
    }

    /// The method's name without its parameters.
    pub fn method_family(&self) -> &str {
        let method = self.name.method.as_str();
        let first = self.params.keys().next().map(|key| format!("+{key}="));
        first.and_then(|first| method.split_once(&first)).map_or(method, |(family, _)| family)
    }

    /// Whether the method failed, with or without a plan to its name.
    pub fn crashed(&self) -> bool {
        self.status == Status::Crashed || self.stopped_by == Some(Stop::Crash)
    }

    /// The status, the counts and what went wrong, in a line.
    pub fn describe(&self) -> String {
        let parts = [
            Some(self.status.to_string()),
            self.daps.map(|daps| counted(daps, "DAP")),
            self.cost.filter(|_| self.has_costs).map(|cost| format!("cost {cost}")),
            self.unserved.filter(|&count| count > 0).map(|count| format!("{count} unserved")),
            self.cost_bound.map(|bound| format!("bound {bound}")),
            self.stopped_by.filter(|_| self.daps.is_some()).map(|it| format!("stopped by {it}")),
            self.late_s.map(|late_s| format!("answered {late_s:.3} s late")),
            self.message.clone(),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// A count of DAPs as a cost, on a problem where each costs 1.
pub(crate) fn as_cost(count: Option<usize>) -> Option<f64> {
    count.map(|count| count as f64)
}

/// Whether tables and charts of these runs speak of cost.
pub(crate) fn any_costs(records: &[Record]) -> bool {
    records.iter().any(|run| run.has_costs)
}

/// That of a sample, which takes two values or more.
pub(crate) fn standard_deviation(values: &[f64]) -> Option<f64> {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
    (values.len() > 1).then(|| (squares / (count - 1.0)).sqrt())
}

pub(super) fn now_s() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}
