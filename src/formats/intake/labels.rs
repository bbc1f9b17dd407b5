//! Which columns say what a record is and what it is called.

use super::details::DetailColumns;
use super::names::{asked_column, words};
use super::source::Source;
use crate::error::{Error, Result};
use crate::instance::Kind;

const KIND_COLUMNS: [&str; 6] = ["kind", "type", "role", "sitetype", "category", "class"];
const ID_ENDINGS: [&str; 9] = ["id", "no", "nr", "num", "number", "name", "tag", "serial", ""];
/// Best first. A GIS's own row counters come last.
const OTHER_ID_COLUMNS: [&str; 9] =
    ["identifier", "siteid", "assetid", "facilityid", "nodeid", "osmid", "objectid", "fid", "gid"];
/// Each guess is held in memory until one proves sound.
const MOST_GUESSES: usize = 6;

/// The columns that are read beside the position.
#[derive(Clone, Debug, Default)]
pub(in crate::formats) struct Labels {
    pub names: Vec<String>,
    pub kind: Option<usize>,
    /// Where the ids may be, best first.
    pub ids: Vec<usize>,
    /// The ids are in the column that the user named, or in one called `id`. It never gives way.
    pub ids_are_certain: bool,
    pub details: DetailColumns,
    /// In a file of links, all that is read.
    pub of_links: Vec<usize>,
}

impl Labels {
    /// `needs_kinds` if the records must say which kind they are.
    pub(super) fn find(
        source: &Source,
        (own_kind, needs_kinds): (Kind, bool),
        columns: &[String],
        names_a_kind: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let error = |cause: &str| Error::in_file(&source.file, cause);
        let asked =
            |wanted: &Option<String>| asked_column(&source.file, columns, wanted.as_deref());
        let spellings: Vec<String> = columns.iter().map(|name| words(name).concat()).collect();
        let spelled = |name: &str| spellings.iter().position(|spelling| spelling == name);

        let kind = match asked(&source.options.kind_column)? {
            Some(column) => Some(column),
            None if needs_kinds => {
                let usual = KIND_COLUMNS.into_iter().filter_map(spelled);
                let by_value = usual.chain(0..columns.len()).find(|&at| names_a_kind(at));
                Some(by_value.or(spelled("kind")).ok_or_else(|| {
                    error(
                        "has no `kind` column that says meter or pole; name it with \
                         `import --kind-column`, or give `import` a second file for the poles",
                    )
                })?)
            }
            None => spelled("kind").filter(|&at| names_a_kind(at)),
        };
        let mut labels = Self { names: columns.to_vec(), kind, ..Self::default() };
        let certain = asked(&source.id_column)?.or(spelled("id").filter(|&at| Some(at) != kind));
        if source.options.number_ids || certain.is_some() {
            labels.ids.extend(certain.filter(|_| !source.options.number_ids));
            labels.ids_are_certain = true;
        }
        let own = ID_ENDINGS.map(|ending| format!("{own_kind}{ending}"));
        let usual = own.iter().map(String::as_str).chain(OTHER_ID_COLUMNS);
        // A table of both kinds may keep every id under `meter_id`, or under `pole_id`.
        let either = ["meterid", "poleid"].into_iter().filter(|_| kind.is_some());
        labels.guess_ids(usual.chain(either).filter_map(spelled));
        Ok(labels)
    }

    /// Adds columns to try for ids, after those that are there.
    pub fn guess_ids(&mut self, columns: impl IntoIterator<Item = usize>) {
        for column in columns {
            let is_new = Some(column) != self.kind
                && !self.ids.contains(&column)
                && !self.details.contains(&Some(column));
            if is_new && !self.ids_are_certain && self.ids.len() < MOST_GUESSES {
                self.ids.push(column);
            }
        }
    }

    /// Every column whose cells are asked for.
    #[cfg(feature = "gis")]
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let others = self.details.into_iter().flatten().chain(self.of_links.iter().copied());
        self.kind.into_iter().chain(self.ids.iter().copied()).chain(others)
    }
}
