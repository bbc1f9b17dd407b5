//! Suite files.

use super::contents::{Case, Entrant, RunSettings, Suite, modest_count, positive, unknown_method};
use super::source::{Source, combinations, matches};
use super::variation::{Changes, Variation};
use crate::error::{Error, Result};
use crate::formats::text::line_of;
use crate::harness::files::unknown_format;
use crate::harness::gate::Tolerances;
use crate::harness::job::Runner;
use crate::harness::user_program::Program;
use crate::model::scenario::Scenario;
use serde::Deserialize;
use std::path::Path;
use toml::{Spanned, Table, Value};

const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SuiteFile {
    #[serde(default, rename = "format")]
    _format: u32,
    #[serde(default, rename = "description")]
    _description: String,
    instances: Spanned<Vec<Spanned<Value>>>,
    scenarios: Option<Spanned<Vec<Spanned<String>>>>,
    set: Option<Spanned<Table>>,
    sweep: Option<Spanned<Table>>,
    methods: Option<Spanned<Vec<Spanned<Value>>>>,
    seeds: Option<Spanned<Vec<u64>>>,
    time_limit: Option<Limit>,
    memory_limit: Option<Limit>,
    threads: Option<Count>,
    repeat: Option<Count>,
    #[serde(default)]
    check: Tolerances,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a method's name in quotes, or a table with a `name`")]
struct MethodEntry {
    name: String,
    /// A method of this program, to run under another name.
    method: Option<String>,
    command: Option<CommandLine>,
    files: Option<Vec<String>>,
    links: Option<bool>,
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

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
struct Limit(f64);

impl TryFrom<f64> for Limit {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        positive(value).map(Self).map_err(|cause| format!("a limit {cause}"))
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "i64")]
struct Count(usize);

impl TryFrom<i64> for Count {
    type Error = String;

    fn try_from(value: i64) -> Result<Self, String> {
        modest_count(value).map(Self).map_err(|cause| format!("a count {cause}"))
    }
}

fn settings(limits: [Option<Limit>; 2], counts: [Option<Count>; 2]) -> RunSettings {
    let [time_limit_s, memory_limit_mb] = limits.map(|limit| limit.map(|it| it.0));
    let [threads, repeat] = counts.map(|count| count.map(|it| it.0));
    RunSettings { time_limit_s, memory_limit_mb, threads, repeat }
}

pub(super) fn parse(text: &str, file: &Path, methods: &[&str]) -> Result<Suite> {
    let reader = Reader { text, file, folder: file.parent().unwrap_or(Path::new("")) };
    let suite = reader.whole()?;
    let scenarios = reader.list(suite.scenarios, "scenarios")?.into_iter();
    let scenarios = scenarios.map(|entry| reader.at(entry, |name| reader.scenario(&name)));
    let scenarios: Vec<Scenario> = scenarios.collect::<Result<_>>()?;
    let mut entrants: Vec<Entrant> = Vec::new();
    for entry in reader.list(suite.methods, "methods")? {
        entrants.push(reader.at(entry, |entry| {
            let entrant = reader.entrant(entry, methods)?;
            if entrants.iter().any(|earlier| earlier.name == entrant.name) {
                return Err(format!("two methods are called {:?}", entrant.name));
            }
            Ok(entrant)
        })?);
    }
    let mut cases = Vec::new();
    for entry in reader.list(Some(suite.instances), "instances")? {
        let line = line_of(text, entry.span().start);
        cases.extend(reader.at(entry, |entry| reader.cases(entry, line, &entrants))?);
    }
    Ok(Suite {
        cases,
        variations: reader.variations(suite.set, suite.sweep)?,
        scenarios,
        entrants,
        left_out: Vec::new(),
        seeds: reader.list(suite.seeds, "seeds")?,
        settings: settings([suite.time_limit, suite.memory_limit], [suite.threads, suite.repeat]),
        tolerances: suite.check,
    })
}

struct Reader<'a> {
    text: &'a str,
    file: &'a Path,
    folder: &'a Path,
}

impl Reader<'_> {
    fn whole(&self) -> Result<SuiteFile> {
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
        if let Some(name) = skipped.iter().find(|&name| entrants.iter().all(|it| it.name != *name))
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

    fn entrant(&self, entry: Value, methods: &[&str]) -> Result<Entrant, String> {
        let entry = match entry {
            name @ Value::String(_) => Table::from_iter([("name".to_owned(), name)]).into(),
            other => other,
        };
        let entry: MethodEntry =
            entry.try_into().map_err(|error: toml::de::Error| error.message().to_owned())?;
        let for_programs = entry.files.is_some() || entry.links.is_some();
        let runner = match (entry.command, entry.method) {
            (Some(_), Some(_)) => return Err("give `command` or `method`, not both".to_owned()),
            (None, _) if for_programs => return Err("`files` and `links` need a `command`".into()),
            (None, method) => match method.unwrap_or_else(|| entry.name.clone()) {
                method if methods.contains(&method.as_str()) => Runner::Method(method),
                method => return Err(unknown_method(&method, methods)),
            },
            (Some(command), None) => {
                let mut files = Vec::new();
                for pattern in entry.files.iter().flatten() {
                    files.extend(
                        matches(pattern, self.folder)?.into_iter().filter(|it| it.is_file()),
                    );
                }
                let words = match command {
                    CommandLine::Text(text) => Program::split(&text),
                    CommandLine::Words(words) => Ok(words),
                };
                let links = entry.links.unwrap_or(true);
                let program =
                    words.and_then(|words| Program::new(&words, self.folder, &files, links));
                Runner::Program(program.map_err(|cause| cause.to_string())?)
            }
        };
        let settings =
            settings([entry.time_limit, entry.memory_limit], [entry.threads, entry.repeat]);
        Ok(Entrant { name: entry.name, runner, settings })
    }
}
