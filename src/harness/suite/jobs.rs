//! From suites, and what the command line changes in them, to a list of runs.

use super::contents::{Case, Choices, Entrant, RunSettings, Suite};
use super::entrants::{entrants, note_left_out};
use super::only::Only;
use super::variation::Variation;
use crate::error::{Error, Result};
use crate::harness::job::Job;
use crate::harness::limits::Limits;
use crate::harness::record::{RunName, printable};
use crate::harness::store::Store;
use crate::model::problem::costs::has_costs;
use crate::model::problem::hash::first_rule_hash;
use crate::model::scenario::Scenario;
use crate::run::Method;
use std::collections::{HashMap, HashSet};

const MOST_RUNS: usize = 1_000_000;

/// Loads each instance in turn and puts it in the store, so that bad input shows before any run.
pub(crate) fn expand(
    suites: &[Suite],
    choices: &Choices,
    methods: &[Box<dyn Method>],
    store: &Store,
) -> Result<Vec<Job>> {
    let (mut jobs, mut taken, mut last_region) = (Vec::new(), HashSet::new(), None);
    let (mut instance_names, mut scenario_names) = (Names::default(), Names::default());
    let mut only = Only::new(&choices.only)?;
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
            let runs = |it: &&Entrant| {
                !choices.methods.is_empty() || !skipped.iter().any(|name| it.answers_to(name))
            };
            let instance = source.load(&mut last_region)?;
            let mut is_stored = only.takes_all();
            let instance_id =
                if is_stored { store.add_instance(&instance)? } else { Store::id_of(&instance) };
            let has_costs = has_costs(&instance);
            let instance_name = instance_names.distinct(instance.name(), &instance_id);
            for (scenario, scenario_id) in own.as_ref().unwrap_or(&usual) {
                let scenario_name = scenario_names.distinct(scenario.name(), scenario_id);
                let label = suite.labels.of(&scenario_name);
                let is_picked = only.takes(&instance_name, &scenario_name, label.as_deref());
                if is_picked {
                    crate::model::problem::warnings::tell_once(&instance, scenario);
                    if !std::mem::replace(&mut is_stored, true) {
                        store.add_instance(&instance)?;
                    }
                }
                let (hash, settings) = (first_rule_hash(&instance, scenario), scenario.settings());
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
                    // A run keeps its place in the suite, whichever others are picked.
                    if !taken.insert(name.clone()) || !is_picked {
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
                        scenario_label: label.clone(),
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
                        instance_id: instance_id.clone(),
                        scenario_id,
                        position: taken.len() - 1,
                    });
                }
            }
        }
    }
    only.check_all_matched()?;
    Ok(jobs)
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
