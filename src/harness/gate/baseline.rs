//! The file that says what each heuristic achieved when it was last accepted.

use super::tolerances::Tolerances;
use crate::error::{Error, Result};
use crate::harness::files::{check_format, parse_json, write_versioned_list};
use crate::harness::record::{Record, RunName, as_cost, first_rule};
use crate::harness::standing::{Claim, Costs, Standings};
use serde::{Deserialize, Serialize};
use std::path::Path;

const FORMAT: u32 = 1;

#[derive(Default, Deserialize)]
pub(crate) struct Baseline {
    pub runs: Vec<Accepted>,
}

/// One run. Time and memory are there only when gated, since they differ at every update.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Accepted {
    #[serde(flatten)]
    pub name: RunName,
    pub daps: usize,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub unserved: usize,
    /// The best proven bound on the count.
    pub bound: Option<usize>,
    /// The fewest DAPs of any verified plan for the problem.
    pub best: Option<usize>,
    /// The same three figures in cost, only for a problem with costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost_bound: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_cost: Option<f64>,
    pub problem: String,
    #[serde(default = "first_rule")]
    pub required_rule: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wall_s: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_memory_mb: Option<f64>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Accepted {
    /// What the gate compares: the cost, which is the count on a problem without costs.
    pub(super) fn objective(&self) -> f64 {
        self.cost.unwrap_or(self.daps as f64)
    }

    /// The best that is known of the problem, by that measure.
    pub(super) fn known(&self) -> Costs {
        match self.cost {
            Some(_) => Costs { bound: self.cost_bound, plan: self.best_cost },
            None => Costs { bound: as_cost(self.bound), plan: as_cost(self.best) },
        }
    }

    /// `None` if the run crashed, or has no plan that is valid or short.
    pub fn of(record: &Record, tolerances: &Tolerances) -> Option<Self> {
        Some(Self {
            name: record.name.clone(),
            daps: record.daps.filter(|_| !record.crashed())?,
            unserved: record.unserved?,
            bound: record.best_bound,
            best: record.best_daps,
            cost: record.cost.filter(|_| record.has_costs),
            cost_bound: record.best_cost_bound.filter(|_| record.has_costs),
            best_cost: record.best_cost.filter(|_| record.has_costs),
            problem: record.problem.clone(),
            required_rule: record.required_rule,
            wall_s: tolerances.time_factor.map(|_| (record.wall_s * 1e3).ceil() / 1e3),
            peak_memory_mb: tolerances.memory_factor.map(|_| record.peak_memory_mb.ceil()),
        })
    }
}

impl Baseline {
    pub fn read(file: &Path) -> Result<Self> {
        if !file.exists() {
            return Err(Error::in_file(file, "there is no such baseline; --update writes one"));
        }
        let text = crate::formats::text::read(file)?;
        check_format(text.as_bytes(), FORMAT, file)?;
        parse_json(text.as_bytes(), "a baseline", file)
    }

    /// Sorted by name, so that reordering a suite changes nothing.
    pub fn write(mut self, file: &Path) -> Result<()> {
        self.runs.sort_by(|a, b| a.name.cmp(&b.name));
        write_versioned_list(file, FORMAT, "runs", &self.runs)
    }

    /// Its bounds and best counts, with the built-in ones.
    pub fn standings(&self) -> Standings {
        let mut standings = Standings::best_known();
        for run in &self.runs {
            let claim = Claim { lower_bound: run.bound, daps: run.best, costs: run.known() };
            standings.add(&run.problem, claim, &"the baseline");
        }
        standings
    }
}
