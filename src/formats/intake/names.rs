//! What the names of columns, fields and layers mean.

use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::instance::Kind;
use std::path::Path;

/// The lower-case words of a name: `POLE_ID`, `Pole Id` and `poleId` all give `pole`, `id`.
pub(in crate::formats) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower_case = false;
    for letter in name.chars() {
        if !letter.is_alphanumeric() || after_lower_case && letter.is_uppercase() {
            spaced.push(' ');
        }
        if letter.is_alphanumeric() {
            spaced.extend(letter.to_lowercase());
        }
        after_lower_case = letter.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// The kind that a cell such as `Meter` or `poles` names.
pub(in crate::formats) fn kind_of(word: &str) -> Option<Kind> {
    let is = |names: [&str; 2]| names.iter().any(|name| word.trim().eq_ignore_ascii_case(name));
    if is(["meter", "meters"]) {
        Some(Kind::Meter)
    } else {
        is(["pole", "poles"]).then_some(Kind::Pole)
    }
}

/// Whether a name such as `utility_poles` speaks of this kind and not of the other.
#[cfg(feature = "gis")]
pub(in crate::formats) fn mentions_only(name: &str, kind: Kind) -> bool {
    let kinds: Vec<Kind> = words(name).iter().filter_map(|word| kind_of(word)).collect();
    !kinds.is_empty() && kinds.iter().all(|&named| named == kind)
}

/// As [`kind_of`], for a cell that must name a kind. The error is the cause for a message.
pub(in crate::formats) fn stated_kind(word: &str) -> Result<Kind, String> {
    kind_of(word).ok_or_else(|| format!("the kind {} is neither meter nor pole", quoted(word)))
}

/// In any case.
pub(in crate::formats) fn same_name(name: &str, other: &str) -> bool {
    name.to_lowercase() == other.to_lowercase()
}

/// Names for a message.
pub(in crate::formats) fn listed(names: &[String]) -> String {
    const MOST: usize = 20;
    let mut list: Vec<String> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    match names.len() {
        0 => list.push("none".to_owned()),
        count if count > MOST => list.push(format!("and {} more", count - MOST)),
        _ => {}
    }
    list.join(", ")
}

/// The column that a flag names, by its name in any case or by its number from 1.
pub(in crate::formats) fn find(columns: &[String], wanted: &str) -> Option<usize> {
    let by_name = |name: &String| same_name(name, wanted.trim());
    let by_number =
        || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < columns.len());
    columns.iter().position(by_name).or_else(by_number)
}

/// As [`find`], where a flag that names no column of the file is an error.
pub(super) fn asked_column(
    file: &Path,
    columns: &[String],
    wanted: Option<&str>,
) -> Result<Option<usize>> {
    let missing = |wanted| {
        Error::in_file(
            file,
            format!("has no column {}; it has {}", quoted(wanted), listed(columns)),
        )
    };
    wanted.map(|wanted| find(columns, wanted).ok_or_else(|| missing(wanted))).transpose()
}
