//! One run, before it is made.

use super::files::hash_of;
use super::limits::Limits;
use super::program::Program;
use super::record::RunName;
use serde::{Deserialize, Serialize};

/// What makes the plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Runner {
    /// A [`crate::Method`] of this program, by its name.
    Method(String),
    Program(Box<Program>),
}

impl Runner {
    pub fn program(program: Program) -> Self {
        Self::Program(Box::new(program))
    }
}

/// A run to make. Its instance and scenario are in the store.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub name: RunName,
    pub scenario_label: Option<String>,
    pub runner: Runner,
    pub limits: Limits,
    pub repeat: usize,
    pub meters: usize,
    pub poles: usize,
    pub has_costs: bool,
    /// The problem's hash under rule 1. Under a later rule, only a worker can tell the hash.
    pub first_rule_hash: String,
    pub required_rule: u32,
    pub instance_id: String,
    pub scenario_id: String,
    pub position: usize,
}

impl Job {
    pub(super) fn program(&self) -> Option<&Program> {
        match &self.runner {
            Runner::Program(program) => Some(program),
            Runner::Method(_) => None,
        }
    }

    pub(super) fn shares_problem(&self, other: &Self) -> bool {
        self.name.instance == other.name.instance && self.name.scenario == other.name.scenario
    }

    /// The hash for a run that ended before the required meters were known. Where it cannot be
    /// told, it is that of no problem, so that the run is never counted with the wrong one.
    pub(super) fn stand_in_hash(&self) -> String {
        match self.required_rule {
            1 => self.first_rule_hash.clone(),
            rule => hash_of(&(&self.first_rule_hash, rule)),
        }
    }
}

/// Part `number` of `count`, counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Deals the jobs out in turn. All methods of a problem and seed stay together, so that
    /// their times come from one machine.
    pub fn select(self, mut jobs: Vec<Job>) -> Vec<Job> {
        let mut turns = std::collections::HashMap::new();
        jobs.retain(|Job { name, .. }| {
            let next = turns.len();
            let key = (name.instance.clone(), name.scenario.clone(), name.seed);
            *turns.entry(key).or_insert(next) % self.count + 1 == self.number
        });
        jobs
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.split_once('/')
            .and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)))
            .filter(|&(number, count)| (1..=count).contains(&number))
            .map(|(number, count)| Self { number, count })
            .ok_or("write it as I/N with I from 1 to N, such as 2/8")
    }
}
