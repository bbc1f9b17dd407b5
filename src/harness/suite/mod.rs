//! Suites: instances × scenarios × methods × seeds, with limits.

mod contents;
mod entrants;
mod file;
mod jobs;
mod method;
mod only;
mod seeded_costs;
mod source;
mod variation;

pub(crate) use contents::{
    Choices, Entrant, RunSettings, Suite, modest_count, positive, unknown_method,
};
pub(crate) use file::read_methods;
pub(crate) use jobs::expand;

use crate::error::{Error, Result};
use crate::methods::left_out;
use contents::Case;
use source::Source;
use std::path::{Path, PathBuf};

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../instances/suites/", $name, ".toml")))),*]
    };
}

const BUILT_IN: [(&str, &str); 8] =
    built_in!("default", "paper", "regions", "small", "standard", "gate", "utility", "loaded");

impl Suite {
    /// A built-in suite by name, or else a TOML file. `methods` are the names that it may use.
    pub fn load(name_or_file: &Path, methods: &[&str]) -> Result<Self> {
        match built_in_text(name_or_file) {
            Some(text) => Self::built_in(text, name_or_file, methods),
            None if name_or_file.is_file() => {
                file::parse(&crate::formats::text::read(name_or_file)?, name_or_file, methods)
            }
            None => Err(Error::Usage(format!(
                "no suite or file is called {name_or_file:?}; the built-in suites are {}",
                BUILT_IN.map(|(name, _)| name).join(", ")
            ))),
        }
    }

    /// Unlike a user's suite, it makes do with the methods that this build has.
    fn built_in(text: &str, name: &Path, methods: &[&str]) -> Result<Self> {
        let missing = Vec::from_iter(left_out().map(|(name, _)| name));
        let all = Vec::from_iter(methods.iter().copied().chain(missing.iter().map(String::as_str)));
        let mut suite = file::parse(text, name, &all)?;
        let skipped = suite.entrants.extract_if(.., |it| missing.contains(&it.name));
        suite.left_out = skipped.map(|it| it.name).collect();
        Ok(suite)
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
        let source = Source::loading(name_or_path);
        let (scenarios, changes, skipped, grade) = Default::default();
        Self { cases: vec![Case { source, scenarios, changes, skipped, grade }], ..Self::default() }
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
