//! Names that fit: a scenario's label in place of its settings, and a note for any long name.

use crate::harness::labels::{labelled, legend};
use crate::harness::record::Record;

/// Shorter names wrap instead.
const LONGEST_IN_A_TABLE: usize = 56;

/// Cuts the middle out of long names, and numbers them for notes that give them whole.
#[derive(Clone, Debug, Default)]
pub(crate) struct LongNames(Vec<String>);

impl LongNames {
    pub fn shorten(&mut self, name: &str, longest: usize) -> String {
        let letters = Vec::from_iter(name.chars());
        if letters.len() <= longest {
            return name.to_owned();
        }
        let place = self.0.iter().position(|known| known == name).unwrap_or(self.0.len());
        if place == self.0.len() {
            self.0.push(name.to_owned());
        }
        // The names in a sweep differ at their ends.
        let (head, tail) = (&letters[..8], &letters[letters.len() - 11..]);
        format!("{}...{} [n{}]", String::from_iter(head), String::from_iter(tail), place + 1)
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.0.iter().zip(1..).map(|(name, number)| format!("[n{number}] {name}"))
    }
}

/// Records under the names that tables show.
pub(super) struct Shown {
    pub records: Vec<Record>,
    /// What each label stands for.
    pub labels: Vec<String>,
    pub long_names: LongNames,
}

impl Shown {
    pub fn of(stored: &[Record]) -> Self {
        let (mut records, mut long_names) = (labelled(stored), LongNames::default());
        for Record { name, .. } in &mut records {
            for name in [&mut name.instance, &mut name.scenario, &mut name.method] {
                *name = long_names.shorten(name, LONGEST_IN_A_TABLE);
            }
        }
        let labels = legend(stored).into_iter().map(|(label, name)| format!("{label}: {name}."));
        Self { records, labels: labels.collect(), long_names }
    }
}
