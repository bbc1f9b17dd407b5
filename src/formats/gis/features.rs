//! The features of an XML file, gathered before they are handed in, since any of them may be the
//! first with a column.

use crate::error::Result;
use crate::formats::intake::names::kind_of;
use crate::formats::intake::records::Intake;
use crate::formats::value::cell::Cell;
use crate::instance::Point;
use crate::instance::crs::Crs;
use std::collections::{HashMap, HashSet};

pub(super) struct Feature {
    pub line: u64,
    pub position: Result<Point, String>,
    /// By column.
    pub fields: Vec<(usize, String)>,
}

#[derive(Default)]
pub(super) struct Columns {
    names: Vec<String>,
    places: HashMap<String, usize>,
    /// The names that the file declares to hold numbers.
    pub numeric: HashSet<String>,
}

impl Columns {
    /// The column of this name, which is added if it is new.
    pub fn named(&mut self, name: &str) -> usize {
        self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    /// Hands in features that are in degrees. `ids` names the columns to try last for their ids.
    pub fn hand_in(&self, intake: &mut Intake, features: Vec<Feature>, ids: &[&str]) -> Result<()> {
        let mut names_a_kind = vec![None; self.names.len()];
        for (column, value) in features.iter().flat_map(|feature| &feature.fields) {
            names_a_kind[*column].get_or_insert_with(|| kind_of(value).is_some());
        }
        intake.claimed_crs = Some(Crs::Degrees);
        intake.name_columns(&self.names, |at| names_a_kind[at] == Some(true))?;
        intake.labels.guess_ids(ids.iter().filter_map(|name| self.places.get(*name).copied()));
        for Feature { line, position, fields } in features {
            intake.add(line, position, |at| {
                match fields.iter().rfind(|(column, _)| *column == at) {
                    Some((_, value)) if self.numeric.contains(&self.names[at]) => {
                        Cell::stored_number(value)
                    }
                    Some((_, value)) => Cell::Text(value.into()),
                    None => Cell::Empty,
                }
            })?;
        }
        Ok(())
    }
}
