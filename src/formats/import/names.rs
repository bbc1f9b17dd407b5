//! What the names of columns, fields and layers mean.

use super::intake::Intake;
use crate::error::Result;
use crate::formats::text::quoted;
use crate::instance::Kind;

const KIND_COLUMNS: [&str; 6] = ["kind", "type", "role", "sitetype", "category", "class"];
const ID_ENDINGS: [&str; 9] = ["id", "no", "nr", "num", "number", "name", "tag", "serial", ""];
/// Best first. A GIS's own row counters come last.
const OTHER_ID_COLUMNS: [&str; 9] =
    ["identifier", "siteid", "assetid", "facilityid", "nodeid", "osmid", "objectid", "fid", "gid"];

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
pub(super) fn mentions_only(name: &str, kind: Kind) -> bool {
    let kinds: Vec<Kind> = words(name).iter().filter_map(|word| kind_of(word)).collect();
    !kinds.is_empty() && kinds.iter().all(|&named| named == kind)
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
    let by_name = |name: &String| name.to_lowercase() == wanted.trim().to_lowercase();
    let by_number =
        || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < columns.len());
    columns.iter().position(by_name).or_else(by_number)
}

/// The columns that say what a record is and what it is called.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct Labels {
    pub kind: Option<usize>,
    pub id: Option<usize>,
}

impl Labels {
    /// `names_a_kind` tells whether a column's first value is `meter` or `pole`.
    pub fn find(
        intake: &Intake,
        columns: &[String],
        names_a_kind: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let asked = |wanted: &Option<String>| -> Result<Option<usize>> {
            let Some(wanted) = wanted else { return Ok(None) };
            let (name, columns_listed) = (quoted(wanted), listed(columns));
            let missing = || intake.error(format!("has no column {name}; it has {columns_listed}"));
            find(columns, wanted).ok_or_else(missing).map(Some)
        };
        let spellings: Vec<String> = columns.iter().map(|name| words(name).concat()).collect();
        let spelled = |name: &str| spellings.iter().position(|spelling| spelling == name);

        let kind = match asked(&intake.options().kind_column)? {
            Some(column) => Some(column),
            None if intake.needs_kinds() => {
                let usual = KIND_COLUMNS.into_iter().filter_map(spelled);
                let by_value = usual.chain(0..columns.len()).find(|&at| names_a_kind(at));
                Some(by_value.or(spelled("kind")).ok_or_else(|| {
                    intake.error(
                        "has no `kind` column that says meter or pole; name it with \
                         `import --kind-column`, or give `import` a second file for the poles",
                    )
                })?)
            }
            None => spelled("kind").filter(|&at| names_a_kind(at)),
        };
        let own = ID_ENDINGS.map(|ending| format!("{}{ending}", intake.kind));
        let usual =
            ["id"].into_iter().chain(own.iter().map(String::as_str)).chain(OTHER_ID_COLUMNS);
        // A table of both kinds may keep every id under `meter_id`, or under `pole_id`.
        let either = ["meterid", "poleid"].into_iter().filter(|_| kind.is_some());
        let guessed = usual.chain(either).filter_map(spelled).find(|&at| Some(at) != kind);
        let id = asked(&intake.source.id_column)?.or(guessed);
        Ok(Self { kind, id })
    }

    pub fn describe(self, intake: &mut Intake, columns: &[String]) {
        match self.id.filter(|_| !intake.options().number_ids) {
            Some(id) => intake.note(format!("ids from {}", quoted(&columns[id]))),
            None => intake.note("ids numbered from 1"),
        }
    }
}
