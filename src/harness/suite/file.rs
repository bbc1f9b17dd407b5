//! Suite files.

use super::contents::{Case, Count, Entrant, Limit, RunSettings, Suite};
use super::method;
use super::source::{Source, combinations};
use super::variation::{Changes, Variation};
use crate::error::{Error, Result};
use crate::formats::text::line_of;
use crate::harness::files::unknown_format;
use crate::harness::gate::Tolerances;
use crate::harness::labels::Labels;
use crate::harness::program::Sources;
use crate::model::scenario::Scenario;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::collections::HashSet;
use std::path::Path;
use toml::{Spanned, Table, Value};

const FORMAT: u32 = 1;

type Entries = Spanned<Vec<Spanned<Value>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SuiteFile {
    #[serde(default, rename = "format")]
    _format: u32,
    #[serde(default, rename = "description")]
    _description: String,
    instances: Entries,
    scenarios: Option<Spanned<Vec<Spanned<String>>>>,
    set: Option<Spanned<Table>>,
    sweep: Option<Spanned<Table>>,
    methods: Option<Entries>,
    seeds: Option<Spanned<Vec<u64>>>,
    time_limit: Option<Limit>,
    memory_limit: Option<Limit>,
    threads: Option<Count>,
    repeat: Option<Count>,
    #[serde(default)]
    labels: Labels,
    #[serde(default)]
    check: Tolerances,
}

pub(super) fn parse(text: &str, file: &Path, methods: &[&str]) -> Result<Suite> {
    let reader = Reader { text, file, folder: file.parent().unwrap_or(Path::new("")) };
    let suite: SuiteFile = reader.whole()?;
    let scenarios = reader.list(suite.scenarios, "scenarios")?.into_iter();
    let scenarios = scenarios.map(|entry| reader.at(entry, |name| reader.scenario(&name)));
    let scenarios: Vec<Scenario> = scenarios.collect::<Result<_>>()?;
    let entrants = reader.entrants(suite.methods, methods)?;
    let mut cases = Vec::new();
    for entry in reader.list(Some(suite.instances), "instances")? {
        let line = line_of(text, entry.span().start);
        cases.extend(reader.at(entry, |entry| reader.cases(entry, line, &entrants))?);
    }
    Ok(Suite {
        cases,
        variations: reader.variations(suite.set, suite.sweep)?,
        scenarios,
        labels: suite.labels,
        entrants,
        left_out: Vec::new(),
        seeds: reader.list(suite.seeds, "seeds")?,
        settings: RunSettings::of(
            [suite.time_limit, suite.memory_limit],
            [suite.threads, suite.repeat],
        ),
        tolerances: suite.check,
    })
}

/// A file that holds only a suite's `methods`. Its commands run in the current folder.
pub(crate) fn read_methods(file: &Path, methods: &[&str]) -> Result<Vec<Entrant>> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct MethodsFile {
        #[serde(default, rename = "format")]
        _format: u32,
        methods: Entries,
    }
    let reader = Reader { text: &crate::formats::text::read(file)?, file, folder: Path::new("") };
    reader.entrants(Some(reader.whole::<MethodsFile>()?.methods), methods)
}

struct Reader<'a> {
    text: &'a str,
    file: &'a Path,
    folder: &'a Path,
}

impl Reader<'_> {
    fn whole<T: DeserializeOwned>(&self) -> Result<T> {
        #[derive(Deserialize)]
        struct Versioned {
            format: Option<u32>,
        }
        let wrong = |error: toml::de::Error| {
            let cause = error.message().replace("u64", "a whole number").replace("f64", "a number");
            self.error(error.span().map_or(0, |span| span.start), cause)
        };
        match toml::from_str::<Versioned>(self.text).map_err(wrong)?.format {
            Some(format) if format != FORMAT => Err(unknown_format(self.file, format, FORMAT)),
            _ => toml::from_str(self.text).map_err(wrong),
        }
    }

    fn error(&self, offset: usize, cause: String) -> Error {
        Error::at_line(self.file, line_of(self.text, offset), cause)
    }

    /// Reads an entry, and blames its line if that fails.
    fn at<T, U>(&self, entry: Spanned<T>, read: impl FnOnce(T) -> Result<U, String>) -> Result<U> {
        let offset = entry.span().start;
        read(entry.into_inner()).map_err(|cause| self.error(offset, cause))
    }

    /// A list may be left out, but an empty one is a slip.
    fn list<T>(&self, list: Option<Spanned<Vec<T>>>, key: &str) -> Result<Vec<T>> {
        let filled = |items: Vec<T>| match items.is_empty() {
            true => Err(format!("`{key}` is empty")),
            false => Ok(items),
        };
        list.map_or(Ok(Vec::new()), |list| self.at(list, filled))
    }

    fn entrants(&self, entries: Option<Entries>, methods: &[&str]) -> Result<Vec<Entrant>> {
        let (mut entrants, mut names, mut sources) =
            (Vec::new(), HashSet::new(), Sources::default());
        for entry in self.list(entries, "methods")? {
            entrants.extend(self.at(entry, |entry| {
                let grid = method::entrants(entry, self.folder, methods, &mut sources)?;
                match grid.iter().find(|it| !names.insert(it.name.clone())) {
                    Some(twin) => Err(format!("two methods are called {:?}", twin.name)),
                    None => Ok(grid),
                }
            })?);
        }
        Ok(entrants)
    }

    /// The instances of one entry of `instances`.
    fn cases(
        &self,
        mut entry: Value,
        line: u64,
        entrants: &[Entrant],
    ) -> Result<Vec<Case>, String> {
        let mut names = |key: &str| match entry.as_table_mut().and_then(|it| it.remove(key)) {
            None => Ok(Vec::new()),
            Some(list) => (list.try_into::<Vec<String>>().ok().filter(|it| !it.is_empty()))
                .ok_or(format!("an instance's `{key}` must list one or more names in quotes")),
        };
        let (scenarios, skipped) = (names("scenarios")?, names("skip")?);
        let scenarios = scenarios.iter().map(|name| self.scenario(name));
        let scenarios: Vec<Scenario> = scenarios.collect::<Result<_, _>>()?;
        if let Some(name) =
            skipped.iter().find(|&name| !entrants.iter().any(|it| it.answers_to(name)))
        {
            return Err(format!("`skip` names {name:?}, which is not in the suite's `methods`"));
        }
        let changes = match entry.as_table_mut().and_then(|it| it.remove("set")) {
            None => None,
            Some(Value::Table(table)) => Some(self.changes(line, table)),
            Some(_) => return Err("an instance's `set` must be a table of settings".to_owned()),
        };
        let grade = match entry.as_table_mut().and_then(|it| it.remove("grade")) {
            None => None,
            Some(Value::String(grade)) => Some(grade),
            Some(_) => return Err("an instance's `grade` must be a word in quotes".to_owned()),
        };
        let case = |source| Case {
            source,
            scenarios: scenarios.clone(),
            changes: changes.clone(),
            skipped: skipped.clone(),
            grade: grade.clone(),
        };
        Ok(Source::parse(entry, self.file, line)?.into_iter().map(case).collect())
    }

    fn scenario(&self, name: &str) -> Result<Scenario, String> {
        let built_in = Scenario::catalogue().any(|(known, _)| known == name);
        let path = if built_in { name.into() } else { self.folder.join(name) };
        Scenario::load(path).map_err(|cause| cause.to_string())
    }

    fn changes(&self, line: u64, table: Table) -> Changes {
        let item = |(key, value): (String, Value)| match value {
            Value::String(word) => format!("{key}={word}"),
            other => format!("{key}={other}"),
        };
        Changes { items: table.into_iter().map(item).collect(), file: self.file.to_owned(), line }
    }

    fn variations(
        &self,
        set: Option<Spanned<Table>>,
        sweep: Option<Spanned<Table>>,
    ) -> Result<Vec<Variation>> {
        let changes = |offset, table| self.changes(line_of(self.text, offset), table);
        let fixed = Vec::from_iter(set.map(|set| changes(set.span().start, set.into_inner())));
        let Some(sweep) = sweep else { return Ok(vec![Variation(fixed)]) };
        let offset = sweep.span().start;
        let swept = self.at(sweep, |sweep| combinations(sweep, |_| true))?;
        let variation = |table| Variation([&fixed[..], &[changes(offset, table)]].concat());
        Ok(swept.into_iter().map(variation).collect())
    }
}
