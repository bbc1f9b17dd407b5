//! A suite's changes to its scenarios.

use crate::error::{Error, Result};
use crate::model::scenario::Scenario;
use std::path::PathBuf;

/// What a `set` changes, or one combination of a `sweep`.
#[derive(Clone, Debug)]
pub(super) struct Changes {
    /// As `KEY=VALUE`.
    pub items: Vec<String>,
    pub file: PathBuf,
    pub line: u64,
}

/// One way to change every scenario.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variation(pub(super) Vec<Changes>);

impl Variation {
    /// `last` are the command line's changes. Only the final settings must be possible, since one
    /// change may need another. An error names the line after which it first shows.
    pub(super) fn apply(&self, scenario: &Scenario, last: &[String]) -> Result<Scenario> {
        let changed = |tables: &[Changes], last: &[String]| {
            scenario.clone().with(tables.iter().flat_map(|table| &table.items).chain(last))
        };
        changed(&self.0, last).map_err(|error| {
            let cause = error.to_string();
            let shows = |&end: &usize| {
                changed(&self.0[..=end], &[]).is_err_and(|it| it.to_string() == cause)
            };
            match (0..self.0.len()).find(shows) {
                Some(place) => Error::at_line(&self.0[place].file, self.0[place].line, cause),
                None => error,
            }
        })
    }
}
