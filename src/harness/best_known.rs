//! The best plans and bounds known for the built-in suites, by the hash of the problem.

use super::files::{check_format, parse_json, write_versioned_list};
use super::record::{Record, as_cost, first_rule};
use super::results::Results;
use super::standing::{Claim, Costs, Standings};
use crate::error::{Error, Result};
use crate::instance::{MeterIndex, PoleIndex};
use crate::model::plan::{Plan, Route};
use crate::model::problem::Problem;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::path::Path;

const FORMAT: u32 = 1;
const BUILT_IN: &[u8] = include_bytes!("../../instances/best-known.json");

#[derive(Default, Deserialize)]
pub(crate) struct BestKnown {
    problems: Vec<Entry>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub problem: String,
    instance: String,
    scenario: String,
    #[serde(default = "first_rule")]
    required_rule: u32,
    lower_bound: Option<usize>,
    daps: Option<usize>,
    /// These two are there only for a problem with costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cost_bound: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cost: Option<f64>,
    /// The bound of a certificate that VeriPB has accepted: a cost, or else a count of DAPs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certified_bound: Option<f64>,
    /// The ids of the plan's poles.
    poles: Vec<String>,
    /// A word for each required meter, in the instance's order: its parent's place among the
    /// instance's meters, or `p` and its pole's place in `poles`. Places count from 0.
    next_hops: String,
}

impl BestKnown {
    pub fn built_in() -> Self {
        serde_json::from_slice(BUILT_IN).expect("the built-in file is valid")
    }

    /// A file that does not exist yet is empty.
    pub fn read(file: &Path) -> Result<Self> {
        if !file.exists() {
            return Ok(Self::default());
        }
        let json = std::fs::read(file).map_err(Error::io(file))?;
        check_format(&json, FORMAT, file)?;
        parse_json(&json, "a best-known file", file)
    }

    pub fn entries(&self) -> &[Entry] {
        &self.problems
    }

    pub fn entry_mut(&mut self, problem: &str) -> Option<&mut Entry> {
        self.problems.iter_mut().find(|entry| entry.problem == problem)
    }

    pub fn keep_only(&mut self, records: &[Record]) {
        let may_be = |run: &Record, entry: &Entry| match run.required {
            Some(_) => run.problem == entry.problem,
            None => run.name.instance == entry.instance && run.name.scenario == entry.scenario,
        };
        self.problems.retain(|entry| records.iter().any(|run| may_be(run, entry)));
    }

    /// Takes every better bound and plan from the results.
    pub fn update(&mut self, results: &Results) -> Result<()> {
        // A run that ended while it loaded has nothing to add, and may not know its problem.
        for record in results.records.iter().filter(|run| run.required.is_some()) {
            let known = self.problems.iter().position(|entry| entry.problem == record.problem);
            let place = known.unwrap_or_else(|| {
                self.problems.push(Entry { problem: record.problem.clone(), ..Entry::default() });
                self.problems.len() - 1
            });
            let entry = &mut self.problems[place];
            entry.instance.clone_from(&record.name.instance);
            entry.scenario.clone_from(&record.name.scenario);
            entry.required_rule = record.required_rule;
            entry.lower_bound = entry.lower_bound.max(record.lower_bound);
            if record.has_costs && record.cost_bound > entry.cost_bound {
                entry.cost_bound = record.cost_bound;
            }
            let best = entry.costs().plan;
            if record.valid_cost().is_some_and(|cost| best.is_none_or(|best| cost < best)) {
                entry.take_plan(results, record)?;
            }
        }
        self.problems.sort_by(|a, b| (&a.instance, &a.scenario).cmp(&(&b.instance, &b.scenario)));
        Ok(())
    }

    pub fn write(&self, file: &Path) -> Result<()> {
        write_versioned_list(file, FORMAT, "problems", &self.problems)
    }
}

impl Standings {
    pub fn best_known() -> Self {
        Self::of(&BestKnown::built_in())
    }

    pub fn of(known: &BestKnown) -> Self {
        let mut standings = Self::default();
        for entry in known.entries() {
            let (lower_bound, daps, costs) = (entry.lower_bound, entry.daps, entry.costs());
            standings.add(
                &entry.problem,
                Claim { lower_bound, daps, costs },
                &"the best-known file",
            );
        }
        standings
    }
}

impl Entry {
    fn costs(&self) -> Costs {
        Costs {
            bound: self.cost_bound.or(as_cost(self.lower_bound)),
            plan: self.cost.or(as_cost(self.daps)),
        }
    }

    pub fn is_proven(&self) -> bool {
        let Costs { bound, plan } = self.costs();
        plan.is_some() && plan == bound
    }

    /// Whether a certificate shows the best plan to be optimal.
    pub fn is_certified(&self) -> bool {
        self.certified_bound.is_some() && self.certified_bound == self.costs().plan
    }

    /// The best plan, if there is one and it is valid for this problem.
    pub fn valid_plan(&self, problem: &Problem) -> Option<Plan> {
        let ids = problem.instance().poles().iter().map(|pole| pole.id.as_str());
        let places: HashMap<_, _> = ids.zip((0..).map(PoleIndex::new)).collect();
        let daps: Vec<_> =
            self.poles.iter().map(|id| places.get(id.as_str()).copied()).collect::<Option<_>>()?;
        let next: HashMap<_, _> = problem.required().zip(self.next_hops.split(' ')).collect();
        let parent = |meter: &MeterIndex| next.get(meter)?.parse().ok().map(MeterIndex::new);
        let route = |meter| {
            let root = std::iter::successors(Some(meter), parent).take(next.len()).last()?;
            let place: usize = next.get(&root)?.strip_prefix('p')?.parse().ok()?;
            Some(Route::new(meter, parent(&meter), *daps.get(place)?))
        };
        let routes = problem.required().map(route).collect::<Option<_>>()?;
        Some(Plan::new(daps, routes)).filter(|plan| problem.verify(plan).is_valid())
    }

    fn take_plan(&mut self, results: &Results, record: &Record) -> Result<()> {
        let lost = || Error::Usage(format!("no valid plan is stored for {}", record.name));
        let problem = Problem::new(results.instance(record)?, results.scenario(record)?)?;
        let (mut plan, verification) =
            problem.read_plan(results.plan_file(record).ok_or_else(lost)?)?;
        if !verification.is_valid() {
            return Err(lost());
        }
        plan.daps.sort_unstable();
        plan.routes.sort_unstable_by_key(|route| route.meter);
        let words = plan.routes.iter().map(|route| match route.parent {
            Some(parent) => parent.get().to_string(),
            None => format!("p{}", plan.daps.partition_point(|&pole| pole < route.pole)),
        });
        self.next_hops = words.collect::<Vec<_>>().join(" ");
        self.poles = plan.daps.iter().map(|&pole| problem.instance()[pole].id.clone()).collect();
        self.daps = Some(verification.daps());
        self.cost = problem.has_costs().then(|| verification.cost());
        Ok(())
    }
}
