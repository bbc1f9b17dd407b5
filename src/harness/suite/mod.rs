//! Suites: instances × scenarios × methods × seeds, with limits.

mod file;
mod jobs;
mod source;

pub(crate) use jobs::{Choices, expand};
pub(crate) use source::Source;

use super::gate::Tolerances;
use super::job::Runner;
use crate::error::{Error, Result};
use crate::model::scenario::Scenario;
use std::path::{Path, PathBuf};

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../instances/suites/", $name, ".toml")))),*]
    };
}

const BUILT_IN: [(&str, &str); 5] = built_in!("default", "paper", "regions", "small", "gate");

/// How to make runs. What is `None` falls back on the next wider level.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RunSettings {
    pub time_limit_s: Option<f64>,
    pub memory_limit_mb: Option<f64>,
    pub threads: Option<usize>,
    pub repeat: Option<usize>,
}

impl RunSettings {
    fn or(self, wider: Self) -> Self {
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
    pub runner: Runner,
    pub settings: RunSettings,
}

impl Entrant {
    pub fn method(name: &str) -> Self {
        let runner = Runner::Method(name.to_owned());
        Self { name: name.to_owned(), runner, settings: RunSettings::default() }
    }
}

/// An empty list of scenarios, methods or seeds stands for the default ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Suite {
    pub sources: Vec<Source>,
    pub scenarios: Vec<Scenario>,
    /// Each entry is one way to change every scenario, as `KEY=VALUE` items.
    pub variations: Vec<Vec<String>>,
    pub entrants: Vec<Entrant>,
    pub seeds: Vec<u64>,
    pub settings: RunSettings,
    pub tolerances: Tolerances,
}

impl Suite {
    /// A built-in suite by name, or else a TOML file. `methods` are the names that it may use.
    pub fn load(name_or_file: &Path, methods: &[&str]) -> Result<Self> {
        match built_in_text(name_or_file) {
            Some(text) => file::parse(text, name_or_file, methods),
            None if name_or_file.is_file() => {
                file::parse(&crate::formats::text::read(name_or_file)?, name_or_file, methods)
            }
            None => Err(Error::Usage(format!(
                "no suite or file is called {name_or_file:?}; the built-in suites are {}",
                BUILT_IN.map(|(name, _)| name).join(", ")
            ))),
        }
    }

    /// A suite for each argument, which names a suite or a lone instance.
    pub fn from_arguments(arguments: &[PathBuf], methods: &[&str]) -> Result<Vec<Self>> {
        let suite = |argument: &PathBuf| {
            let is_toml = argument.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"));
            if is_toml || built_in_text(argument).is_some() {
                Self::load(argument, methods)
            } else {
                Ok(Self::of_instance(argument))
            }
        };
        arguments.iter().map(suite).collect()
    }

    pub fn of_instance(name_or_path: &Path) -> Self {
        Self { sources: vec![Source::loading(name_or_path)], ..Self::default() }
    }

    /// The name and a line of description for each built-in suite.
    pub fn catalogue() -> impl Iterator<Item = (&'static str, &'static str)> {
        let heading = |text: &'static str| text.lines().next()?.strip_prefix("# ");
        BUILT_IN.into_iter().map(move |(name, text)| (name, heading(text).unwrap_or_default()))
    }
}

fn built_in_text(name: &Path) -> Option<&'static str> {
    BUILT_IN.into_iter().find(|(known, _)| name.as_os_str() == *known).map(|(_, text)| text)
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

fn unknown_method(name: &str, known: &[&str]) -> String {
    format!("no method is called {name:?}; the methods are {}", known.join(", "))
}
