//! What was read of one file, and what was not.

use std::collections::BTreeMap;

/// How many of the records skipped for one reason are named.
const EXAMPLES: usize = 5;

#[derive(Debug, Default)]
pub(crate) struct Account {
    /// The format, and the choices made in reading it.
    pub read_as: Vec<String>,
    /// How each quantity was read, by its column in a folder.
    pub readings: BTreeMap<&'static str, String>,
    /// How repeated rows were merged, if there were any.
    pub merged: Option<String>,
    /// By reason.
    pub skipped: BTreeMap<&'static str, Skipped>,
    /// Guesses that could be wrong, and each bad row that was left out.
    pub warnings: Vec<String>,
    pub credit: Option<&'static str>,
}

#[derive(Debug, Default)]
pub(crate) struct Skipped {
    pub count: usize,
    /// Where the first few stand.
    pub examples: Vec<String>,
}

impl Account {
    /// Counts a record that is no site.
    pub fn skip(&mut self, label: String, reason: &'static str) {
        let skipped = self.skipped.entry(reason).or_default();
        skipped.count += 1;
        if skipped.examples.len() < EXAMPLES {
            skipped.examples.push(label);
        }
    }
}
