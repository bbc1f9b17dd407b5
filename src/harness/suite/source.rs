//! Where a suite's instances come from.

use super::seeded_costs::SeededCosts;
use crate::error::{Error, Result};
use crate::instance::crop::Crop;
use crate::instance::generate::Recipe;
use crate::instance::{Instance, builtin};
use std::path::{Path, PathBuf};
use toml::{Table, Value};

/// The keys of a recipe that may hold a list, for an instance with each value.
const LISTABLE: [&str; 7] = ["from", "layout", "meters", "poles", "density", "length_km", "seed"];
const MOST_COMBINATIONS: usize = 100_000;

#[derive(Clone, Debug)]
enum Making {
    Load(PathBuf),
    Generate(Recipe),
    Crop(PathBuf, Crop),
}

/// One instance, not yet loaded.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    making: Making,
    costs: Option<SeededCosts>,
    name: Option<String>,
    /// The suite's file and line, for errors.
    place: Option<(PathBuf, u64)>,
}

/// The region that was last cropped, which the next crop most likely needs too.
pub(super) type LastRegion = Option<(PathBuf, Instance)>;

impl Source {
    pub(super) fn loading(name_or_path: &Path) -> Self {
        Self { making: Making::Load(name_or_path.to_owned()), costs: None, name: None, place: None }
    }

    /// The instances of one entry of a suite's `instances`.
    pub(super) fn parse(entry: Value, suite: &Path, line: u64) -> Result<Vec<Self>, String> {
        const FORMS: &str = "an instance is a name, a path or a glob in quotes, or a table with \
                             one of `path`, `generate` and `crop`, and perhaps a `name`, \
                             `costs`, `scenarios`, `set`, `skip` and `grade`";
        let folder = suite.parent().unwrap_or(Path::new(""));
        let (name, costs, entries) = match entry {
            Value::Table(mut table) => {
                (table.remove("name"), table.remove("costs"), Vec::from_iter(table))
            }
            other => (None, None, vec![("path".to_owned(), other)]),
        };
        let [(key, value)] = <[_; 1]>::try_from(entries).map_err(|_| FORMS)?;
        let makings: Vec<Making> = match (key.as_str(), value) {
            ("path", Value::String(text)) => {
                instance_paths(&text, folder)?.into_iter().map(Making::Load).collect()
            }
            ("generate", Value::Table(recipe)) => {
                let generate = |recipe| read(recipe).map(Making::Generate);
                combinations(recipe, |key| LISTABLE.contains(&key))?
                    .into_iter()
                    .map(generate)
                    .collect::<Result<_, _>>()?
            }
            ("crop", Value::Table(recipe)) => {
                let crop = |mut recipe: Table| match recipe.remove("from") {
                    Some(Value::String(from)) => {
                        Ok(Making::Crop(locate(&from, folder), read(recipe)?))
                    }
                    _ => Err("a crop needs `from`, the instance to cut from".to_owned()),
                };
                combinations(recipe, |key| LISTABLE.contains(&key))?
                    .into_iter()
                    .map(crop)
                    .collect::<Result<_, _>>()?
            }
            _ => return Err(FORMS.to_owned()),
        };
        let name = match name {
            None => None,
            Some(Value::String(name)) if makings.len() == 1 => Some(name),
            Some(_) => return Err("`name` must be text, and name one instance only".to_owned()),
        };
        let costs = costs.map(read).transpose().map_err(|cause| format!("`costs`: {cause}"))?;
        let place = Some((suite.to_owned(), line));
        let source = |making| Self { making, costs, name: name.clone(), place: place.clone() };
        Ok(makings.into_iter().map(source).collect())
    }

    pub(super) fn load(&self, last_region: &mut LastRegion) -> Result<Instance> {
        let made = match &self.making {
            Making::Load(path) => Instance::load(path),
            Making::Generate(recipe) => recipe.generate(),
            Making::Crop(path, crop) => match last_region {
                Some((last, region)) if last == path => crop.apply(region),
                _ => Instance::load(path)
                    .and_then(|region| crop.apply(&last_region.insert((path.clone(), region)).1)),
            },
        };
        let made = match self.costs {
            Some(costs) => made.and_then(|instance| costs.apply(instance)),
            None => made,
        };
        match (made, &self.name, &self.place) {
            (Ok(instance), Some(name), _) => Ok(instance.named(name)),
            (Err(Error::Usage(cause) | Error::TooLarge(cause)), _, Some((file, line))) => {
                Err(Error::at_line(file, *line, cause))
            }
            (made, _, _) => made,
        }
    }
}

fn read<T: serde::de::DeserializeOwned>(table: impl Into<Value>) -> Result<T, String> {
    table
        .into()
        .try_into()
        .map_err(|error: toml::de::Error| error.to_string().trim().replace('\n', " "))
}

/// A built-in name stays as it is; a path is taken from the suite's folder.
fn locate(text: &str, folder: &Path) -> PathBuf {
    if builtin::catalogue().any(|(name, _)| name == text) { text.into() } else { folder.join(text) }
}

fn instance_paths(text: &str, folder: &Path) -> Result<Vec<PathBuf>, String> {
    let path = locate(text, folder);
    if path.exists() || !text.contains(['*', '?', '[']) {
        Ok(vec![path])
    } else {
        matches(text, folder)
    }
}

/// The paths that match a glob, in alphabetical order. To match none is an error.
pub(super) fn matches(pattern: &str, folder: &Path) -> Result<Vec<PathBuf>, String> {
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let found = glob::glob_with(&whole.to_string_lossy(), options)
        .map_err(|cause| format!("{pattern:?} is no glob: {}", cause.msg))?;
    let paths = found.collect::<Result<Vec<_>, _>>().map_err(|cause| cause.to_string())?;
    if paths.is_empty() { Err(format!("nothing matches {pattern:?}")) } else { Ok(paths) }
}

/// A table for each way of picking one value from each list, among the keys that may be lists.
pub(super) fn combinations(
    table: Table,
    may_be_list: impl Fn(&str) -> bool,
) -> Result<Vec<Table>, String> {
    let mut tables = vec![Table::new()];
    for (key, value) in table {
        let values = match value {
            Value::Array(values) if may_be_list(&key) => values,
            single => vec![single],
        };
        match tables.len() * values.len() {
            0 => return Err(format!("the list of `{key}` is empty")),
            1..=MOST_COMBINATIONS => {}
            _ => return Err(format!("the lists make over {MOST_COMBINATIONS} combinations")),
        }
        let extend = |(table, value): (&Table, &Value)| {
            table.clone().into_iter().chain([(key.clone(), value.clone())]).collect()
        };
        let pairs = tables.iter().flat_map(|table| values.iter().map(move |value| (table, value)));
        tables = pairs.map(extend).collect();
    }
    Ok(tables)
}
