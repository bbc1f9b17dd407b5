//! Which columns say what a record is and what it is called.

use super::names::{find, listed, words};
use super::records::Intake;
use crate::error::Result;
use crate::formats::text::quoted;

const KIND_COLUMNS: [&str; 6] = ["kind", "type", "role", "sitetype", "category", "class"];
const ID_ENDINGS: [&str; 9] = ["id", "no", "nr", "num", "number", "name", "tag", "serial", ""];
/// Best first. A GIS's own row counters come last.
const OTHER_ID_COLUMNS: [&str; 9] =
    ["identifier", "siteid", "assetid", "facilityid", "nodeid", "osmid", "objectid", "fid", "gid"];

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
