//! From suites, and what the command line changes in them, to a list of runs.

use super::contents::{Case, Entrant, RunSettings, Suite, unknown_method};
use super::variation::Variation;
use crate::error::{Error, Result};
use crate::harness::job::{Job, Runner};
use crate::harness::limits::Limits;
use crate::harness::record::{RunName, printable};
use crate::harness::store::Store;
use crate::harness::user_program::DEFAULT_TIME_LIMIT;
use crate::methods::left_out;
use crate::model::problem::costs::has_costs;
use crate::model::problem::hash::first_rule_hash;
use crate::model::scenario::{DelayModel, Scenario};
use crate::run::Method;
use std::collections::{HashMap, HashSet};

const DEFAULT_METHODS: [&str; 4] = ["greedy", "search", "exact-highs", "exact-cbc"];
const MOST_RUNS: usize = 1_000_000;

/// What the command line says. It takes the place of what a suite says.
#[derive(Default)]
pub(crate) struct Choices {
    pub scenarios: Vec<Scenario>,
    /// Applied after a suite's own changes.
    pub changes: Vec<String>,
    pub methods: Vec<String>,
    /// Methods to add to each suite.
    pub programs: Vec<Entrant>,
    pub seeds: Vec<u64>,
    pub settings: RunSettings,
    /// Runs to make under another rule for the required meters than their scenario's.
    pub required_rules: HashMap<RunName, u32>,
}

/// Loads each instance in turn and puts it in the store, so that bad input shows before any run.
pub(crate) fn expand(
    suites: &[Suite],
    choices: &Choices,
    methods: &[Box<dyn Method>],
    store: &Store,
) -> Result<Vec<Job>> {
    let (mut jobs, mut taken, mut last_region) = (Vec::new(), HashSet::new(), None);
    let (mut instance_names, mut scenario_names) = (Names::default(), Names::default());
    if choices.methods.is_empty() {
        note_left_out(suites);
    }
    for suite in suites {
        let entrants = entrants(suite, choices, methods)?;
        let seeds = first_filled([&choices.seeds, &suite.seeds, &[0]]);
        let stored = |own: Option<&Case>| -> Result<Vec<(Scenario, String)>> {
            let with_id = |it: Scenario| store.add_scenario(&it).map(|id| (it, id));
            scenarios(suite, own, choices)?.into_iter().map(with_id).collect()
        };
        let listed = |case: &Case| {
            first_filled([&choices.scenarios, &case.scenarios, &suite.scenarios]).len().max(1)
        };
        let problems = suite.cases.iter().map(listed).sum();
        let sizes = [problems, suite.variations.len().max(1), entrants.len(), seeds.len()];
        if sizes.into_iter().fold(1, usize::saturating_mul) > MOST_RUNS {
            return Err(Error::TooLarge(format!("a suite may have at most {MOST_RUNS} runs")));
        }
        let usual = stored(None)?;
        for case @ Case { source, scenarios, changes, skipped, .. } in &suite.cases {
            let has_own = !scenarios.is_empty() || changes.is_some();
            let own = has_own.then(|| stored(Some(case))).transpose()?;
            let runs = |it: &&Entrant| !choices.methods.is_empty() || !skipped.contains(&it.name);
            let instance = source.load(&mut last_region)?;
            let instance_id = store.add_instance(&instance)?;
            let has_costs = has_costs(&instance);
            let instance_name = instance_names.distinct(instance.name(), &instance_id);
            for (scenario, scenario_id) in own.as_ref().unwrap_or(&usual) {
                crate::model::problem::warnings::tell_once(&instance, scenario);
                let hash = first_rule_hash(&instance, scenario);
                let settings = scenario.settings();
                let scenario_name = scenario_names.distinct(scenario.name(), scenario_id);
                for (entrant, &seed) in entrants
                    .iter()
                    .filter(runs)
                    .flat_map(|it| seeds.iter().map(move |seed| (it, seed)))
                {
                    let name = RunName {
                        instance: instance_name.clone(),
                        scenario: scenario_name.clone(),
                        method: entrant.name.clone(),
                        seed,
                    };
                    if !taken.insert(name.clone()) {
                        continue;
                    }
                    let RunSettings { time_limit_s, memory_limit_mb, threads, repeat } =
                        entrant.settings;
                    let required_rule =
                        *choices.required_rules.get(&name).unwrap_or(&settings.required_rule);
                    let scenario_id = if required_rule == settings.required_rule {
                        scenario_id.clone()
                    } else {
                        store.add_scenario(&scenario.clone().under_rule(required_rule))?
                    };
                    jobs.push(Job {
                        name,
                        runner: entrant.runner.clone(),
                        limits: Limits {
                            time_limit_s,
                            memory_limit_mb,
                            threads: threads.unwrap_or(1),
                        },
                        repeat: repeat.unwrap_or(1),
                        meters: instance.meters().len(),
                        poles: instance.poles().len(),
                        has_costs,
                        first_rule_hash: hash.clone(),
                        required_rule,
                        checks_load: settings.delay_model == DelayModel::Paper,
                        instance_id: instance_id.clone(),
                        scenario_id,
                        position: jobs.len(),
                    });
                }
            }
        }
    }
    Ok(jobs)
}

fn note_left_out(suites: &[Suite]) {
    for (name, solver) in left_out() {
        let lists_it = |suite: &Suite| {
            suite.left_out.contains(&name)
                || suite.entrants.is_empty() && DEFAULT_METHODS.contains(&name.as_str())
        };
        if suites.iter().any(lists_it) {
            eprintln!("note: skipping {name}: it {}", solver.how_to_get());
        }
    }
}

fn first_filled<T>(lists: [&[T]; 3]) -> &[T] {
    lists.into_iter().find(|list| !list.is_empty()).unwrap_or_default()
}

/// Those of one instance, or the usual ones.
fn scenarios(suite: &Suite, case: Option<&Case>, choices: &Choices) -> Result<Vec<Scenario>> {
    let own = case.map_or(&[][..], |it| &it.scenarios);
    let (default, unchanged) = ([Scenario::default()], [Variation::default()]);
    let mut scenarios = Vec::new();
    let listed = first_filled([own, &suite.scenarios, &default]);
    for scenario in first_filled([&choices.scenarios, listed, &[]]) {
        for variation in first_filled([&[], &suite.variations, &unchanged]) {
            let mut variation = variation.clone();
            variation.0.extend(case.and_then(|it| it.changes.clone()));
            scenarios.push(variation.apply(scenario, &choices.changes)?);
        }
    }
    Ok(scenarios)
}

/// The methods to run, each with its final settings.
fn entrants(suite: &Suite, choices: &Choices, methods: &[Box<dyn Method>]) -> Result<Vec<Entrant>> {
    let built_in: Vec<Entrant> = methods.iter().map(|it| Entrant::method(it.name())).collect();
    let known = || choices.programs.iter().chain(&suite.entrants).chain(&built_in);
    let mut names: Vec<&str> = match (&choices.methods[..], &suite.entrants[..]) {
        ([], []) => DEFAULT_METHODS
            .into_iter()
            .filter(|&name| built_in.iter().any(|it| it.name == name))
            .collect(),
        ([], listed) => listed.iter().map(|it| it.name.as_str()).collect(),
        (chosen, _) => chosen.iter().map(|name| name.trim()).collect(),
    };
    names.extend(choices.programs.iter().map(|it| it.name.as_str()));
    let settle = |name: &str| {
        let Some(entrant) = known().find(|it| it.name == name) else {
            let mut seen = HashSet::new();
            let names = known().map(|it| it.name.as_str()).filter(|&name| seen.insert(name));
            return Err(Error::Usage(unknown_method(name, &Vec::from_iter(names))));
        };
        let default_limit = match &entrant.runner {
            Runner::Method(name) => {
                methods.iter().find(|it| it.name() == name).and_then(|it| it.default_time_limit())
            }
            Runner::Program(_) => Some(DEFAULT_TIME_LIMIT),
        };
        let time_limit_s = default_limit.map(|limit| limit.as_secs_f64());
        let default = RunSettings { time_limit_s, ..RunSettings::default() };
        let settings = choices.settings.or(entrant.settings).or(suite.settings).or(default);
        Ok(Entrant { settings, ..entrant.clone() })
    };
    names.into_iter().map(settle).collect()
}

/// Keeps different things of one name apart: the second is `name#2`.
#[derive(Default)]
struct Names(HashMap<String, Vec<String>>);

impl Names {
    fn distinct(&mut self, name: &str, id: &str) -> String {
        let ids = self.0.entry(name.to_owned()).or_default();
        let known = ids.iter().position(|known| known == id);
        let number = known.unwrap_or(ids.len()) + 1;
        let distinct = if number == 1 { name.to_owned() } else { format!("{name}#{number}") };
        if known.is_none() {
            ids.push(id.to_owned());
            if number > 1 {
                let distinct = printable(&distinct);
                eprintln!("warning: different inputs are called {name:?}; this one is {distinct}");
            }
        }
        distinct
    }
}
