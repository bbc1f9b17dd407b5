//! Scenario files.

use super::change::{BOTH_LINK_MODELS, changed};
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::formats::text::{line_of, quoted};
use std::collections::BTreeMap;
use std::path::Path;
use toml::{Spanned, Value};

pub(super) const FORMAT: i64 = 1;

/// The name and the settings. `built_in` gives the settings that `base` names.
pub(super) fn parse(
    text: &str,
    file: &Path,
    built_in: fn(&str) -> Option<Settings>,
) -> Result<(String, Settings)> {
    // Text copied from a web page or a word processor brings no-break spaces.
    let text = &text.replace('\u{a0}', " ");
    let fail = |offset, cause: String| Error::at_line(file, line_of(text, offset), cause);
    let entries: BTreeMap<Spanned<String>, Value> = toml::from_str(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = text.lines().nth(line_of(text, offset) as usize - 1).unwrap_or_default();
        fail(offset, syntax_cause(line, error.message()))
    })?;
    if entries.is_empty() {
        eprintln!("warning: the scenario file {file:?} is empty, so the settings of `paper` apply");
    }
    let mut entries: Vec<(String, usize, Value)> = entries
        .into_iter()
        .map(|(key, value)| {
            (key.get_ref().to_lowercase().replace('-', "_"), key.span().start, value)
        })
        .collect();
    // The general goes first, so that the particular can change it.
    entries.sort_by_key(|(key, offset, _)| (key != "base", key != BOTH_LINK_MODELS, *offset));

    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let (mut name, mut settings) = (stem.into_owned(), Settings::default());
    let mut offsets = BTreeMap::new();
    for (key, offset, value) in entries {
        if offsets.insert(key.clone(), offset).is_some() {
            return Err(fail(offset, format!("`{key}` is given twice")));
        }
        match (key.as_str(), value) {
            ("format", Value::Integer(FORMAT)) => {}
            ("format", other) => {
                let cause = format!("this version reads format {FORMAT}, and the file is {other}");
                return Err(fail(offset, cause));
            }
            ("name", Value::String(given)) => name = given,
            ("name", _) => return Err(fail(offset, "`name` must be text in quotes".to_owned())),
            ("base", base) => {
                let unknown = || fail(offset, format!("`base` {base} is no built-in scenario"));
                settings = base.as_str().and_then(built_in).ok_or_else(unknown)?;
            }
            (key, value) => {
                settings = changed(&settings, key, plain_number(value))
                    .map_err(|cause| fail(offset, cause))?;
            }
        }
    }
    settings.validate().map_err(|impossible| match offsets.get(impossible.key) {
        Some(&offset) => fail(offset, impossible.cause),
        None => Error::in_file(file, impossible.cause),
    })?;
    Ok((name, settings))
}

/// `"0.95"` and `4.0` can only mean 0.95 and 4.
fn plain_number(value: Value) -> Value {
    let number = match &value {
        Value::String(text) => text.trim().parse().ok(),
        other => other.as_float(),
    };
    match number {
        Some(number) if number as i32 as f64 == number => Value::Integer(number as i64),
        Some(number) => Value::Float(number),
        None => value,
    }
}

/// The parser says what it expected. This adds the line, and the usual slip that it shows.
fn syntax_cause(line: &str, expected: &str) -> String {
    let value = line.split_once('=').map(|(_, value)| value.trim());
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    let slip = match value.map(|value| value.split('#').next().unwrap_or_default().trim()) {
        None => "; a setting is written `key = value`, and a comment starts with #",
        Some(value) if value.contains(',') && is_number(&value.replace(',', ".")) => {
            "; write numbers with a decimal point, and no comma"
        }
        Some(value) if value.contains(['“', '”', '„', '‘', '’']) => {
            "; use straight quotes"
        }
        Some(_) => "",
    };
    format!("{} is not TOML: {expected}{slip}", quoted(line.trim()))
}
