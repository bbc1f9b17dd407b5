//! Which methods run in a suite, and under which limits.

use super::contents::{Choices, Entrant, RunSettings, Suite, unknown_method};
use crate::error::{Error, Result};
use crate::harness::job::Runner;
use crate::harness::program::DEFAULT_TIME_LIMIT;
use crate::methods::left_out;
use crate::run::Method;
use std::collections::HashSet;

const DEFAULT_METHODS: [&str; 4] = ["greedy", "search", "exact-highs", "exact-cbc"];

/// The methods to run, each with its final settings.
pub(super) fn entrants(
    suite: &Suite,
    choices: &Choices,
    methods: &[Box<dyn Method>],
) -> Result<Vec<Entrant>> {
    let built_in: Vec<Entrant> = methods.iter().map(|it| Entrant::method(it.name())).collect();
    let levels = [&choices.programs, &suite.entrants, &built_in];
    let mut names: Vec<&str> = match (&choices.methods[..], &suite.entrants[..]) {
        ([], []) => DEFAULT_METHODS
            .into_iter()
            .filter(|&name| built_in.iter().any(|it| it.name == name))
            .collect(),
        ([], listed) => listed.iter().map(|it| it.name.as_str()).collect(),
        (chosen, _) => chosen.iter().map(|name| name.trim()).collect(),
    };
    names.extend(choices.programs.iter().map(|it| it.name.as_str()));
    let settled = |entrant: &Entrant| {
        let default_limit = match &entrant.runner {
            Runner::Method(name) => {
                methods.iter().find(|it| it.name() == name).and_then(|it| it.default_time_limit())
            }
            Runner::Program(_) => Some(DEFAULT_TIME_LIMIT),
        };
        let time_limit_s = default_limit.map(|limit| limit.as_secs_f64());
        let default = RunSettings { time_limit_s, ..RunSettings::default() };
        let settings = choices.settings.or(entrant.settings).or(suite.settings).or(default);
        Entrant { settings, ..entrant.clone() }
    };
    let mut entrants = Vec::new();
    for name in names {
        let is_called = |it: &&Entrant| it.answers_to(name);
        let Some(level) = levels.iter().find(|level| level.iter().any(|it| is_called(&it))) else {
            let mut seen = HashSet::new();
            let known = levels.into_iter().flatten().map(|it| it.family.as_str());
            let known = Vec::from_iter(known.filter(|&name| seen.insert(name)));
            return Err(Error::Usage(unknown_method(name, &known)));
        };
        entrants.extend(level.iter().filter(is_called).map(settled));
    }
    Ok(entrants)
}

pub(super) fn note_left_out(suites: &[Suite]) {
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
