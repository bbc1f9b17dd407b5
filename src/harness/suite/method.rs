//! One entry of a suite's `methods`.

use super::contents::{Count, Entrant, Limit, RunSettings, unknown_method};
use super::source::{combinations, matches};
use crate::harness::job::Runner;
use crate::harness::program::{Declared, Params, Sources};
use serde::Deserialize;
use std::path::Path;
use toml::{Table, Value};

const MOST_COMBINATIONS: usize = 10_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a method's name in quotes, or a table with a `name`")]
struct MethodEntry {
    name: String,
    /// A method of this program, to run under another name.
    method: Option<String>,
    command: Option<CommandLine>,
    files: Option<Vec<String>>,
    fingerprint: Option<String>,
    links: Option<bool>,
    memory_note: Option<String>,
    params: Option<Table>,
    time_limit: Option<Limit>,
    memory_limit: Option<Limit>,
    threads: Option<Count>,
    repeat: Option<Count>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`command` must be text, or a list of words")]
enum CommandLine {
    Text(String),
    Words(Vec<String>),
}

/// One method, or one for each combination of its `params`. `folder` is the suite's.
pub(super) fn entrants(
    entry: Value,
    folder: &Path,
    methods: &[&str],
    sources: &mut Sources,
) -> Result<Vec<Entrant>, String> {
    let entry = match entry {
        name @ Value::String(_) => Table::from_iter([("name".to_owned(), name)]).into(),
        other => other,
    };
    let entry: MethodEntry =
        entry.try_into().map_err(|error: toml::de::Error| error.message().to_owned())?;
    if entry.name.trim().is_empty() {
        return Err("a method's `name` is empty".to_owned());
    }
    let settings =
        RunSettings::of([entry.time_limit, entry.memory_limit], [entry.threads, entry.repeat]);
    let Some(command) = &entry.command else {
        let runner = entry.known_method(methods)?;
        return Ok(vec![Entrant { runner, settings, ..Entrant::method(&entry.name) }]);
    };
    let declared = entry.declared(command, folder)?;
    let grid = combinations(entry.params.unwrap_or_default(), |_| true)?;
    if grid.len() > MOST_COMBINATIONS {
        return Err(format!("`params` make over {MOST_COMBINATIONS} combinations"));
    }
    let grid = grid.into_iter().map(Params::new).collect::<Result<Vec<_>, _>>()?;
    declared.warn_of_unknown_placeholders(&entry.name, &grid[0]);
    let entrant = |params: Params| {
        let name = format!("{}{}", entry.name, params.suffix());
        let program = declared.program(params, sources).map_err(|cause| cause.to_string())?;
        Ok(Entrant { name, family: entry.name.clone(), runner: Runner::program(program), settings })
    };
    grid.into_iter().map(entrant).collect()
}

impl MethodEntry {
    fn known_method(&self, methods: &[&str]) -> Result<Runner, String> {
        let for_programs = [
            ("files", self.files.is_some()),
            ("fingerprint", self.fingerprint.is_some()),
            ("links", self.links.is_some()),
            ("memory_note", self.memory_note.is_some()),
            ("params", self.params.is_some()),
        ];
        if let Some((key, _)) = for_programs.iter().find(|(_, is_given)| *is_given) {
            return Err(format!("`{key}` needs a `command`"));
        }
        match self.method.as_ref().unwrap_or(&self.name) {
            method if methods.contains(&method.as_str()) => Ok(Runner::Method(method.clone())),
            method => Err(unknown_method(method, methods)),
        }
    }

    fn declared(&self, command: &CommandLine, folder: &Path) -> Result<Declared, String> {
        if self.method.is_some() {
            return Err("give `command` or `method`, not both".to_owned());
        }
        if self.fingerprint.is_some() && self.files.is_some() {
            return Err("`fingerprint` takes the place of `files`; give only one".to_owned());
        }
        let mut files = Vec::new();
        for pattern in self.files.iter().flatten() {
            files.extend(matches(pattern, folder)?.into_iter().filter(|it| it.is_file()));
        }
        let words = match command {
            CommandLine::Text(text) => Declared::split(text).map_err(|cause| cause.to_string())?,
            CommandLine::Words(words) => words.clone(),
        };
        Ok(Declared {
            words,
            folder: folder.to_owned(),
            files,
            without_links: self.links == Some(false),
            fingerprint: self.fingerprint.clone(),
            memory_note: self.memory_note.clone(),
        })
    }
}
