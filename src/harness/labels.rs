//! Short labels for long scenario names. They are for people: ids, baselines and a record's
//! `scenario` keep the long name, so a label can change and all stored results still match.

use super::record::Record;
use serde::Deserialize;
use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

/// A suite's labels, by long name.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "BTreeMap<String, String>")]
pub(crate) struct Labels(BTreeMap<String, String>);

impl TryFrom<BTreeMap<String, String>> for Labels {
    type Error = String;

    fn try_from(labels: BTreeMap<String, String>) -> Result<Self, String> {
        let mut names = HashMap::new();
        for (name, label) in &labels {
            if label.trim().is_empty() {
                return Err(format!("the label of {name:?} is empty"));
            }
            if let Some(other) = names.insert(label, name) {
                return Err(format!("{other:?} and {name:?} have the same label"));
            }
        }
        Ok(Self(labels))
    }
}

impl Labels {
    /// Changes that follow a labelled name follow its label too.
    pub(super) fn of(&self, scenario: &str) -> Option<String> {
        let labelled = |(name, label): (&String, &String)| {
            let rest = scenario.strip_prefix(name.as_str())?;
            (rest.is_empty() || rest.starts_with(['+', '#'])).then(|| format!("{label}{rest}"))
        };
        // Of names that begin alike, the longest is the last.
        self.0.iter().rev().find_map(labelled)
    }
}

/// For a record that was stored without labels.
pub(super) fn in_standard(scenario: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Labelled {
        labels: Labels,
    }
    static STANDARD: LazyLock<Labelled> = LazyLock::new(|| {
        toml::from_str(include_str!("../../instances/suites/standard.toml"))
            .expect("the built-in suites are valid")
    });
    STANDARD.labels.0.get(scenario).cloned()
}

/// Copies of the records in which each scenario goes by its label.
pub(crate) fn labelled(records: &[Record]) -> Vec<Record> {
    let labels: HashMap<_, _> =
        legend(records).into_iter().map(|(label, name)| (name, label)).collect();
    let mut records = records.to_vec();
    for record in &mut records {
        if let Some(label) = labels.get(&record.name.scenario) {
            record.name.scenario.clone_from(label);
        }
    }
    records
}

/// Each label in use, with its long name. One that could mean two scenarios is not used.
pub(crate) fn legend(records: &[Record]) -> Vec<(String, String)> {
    let mut meanings: HashMap<&str, &str> =
        records.iter().map(|it| (it.name.scenario.as_str(), it.name.scenario.as_str())).collect();
    let mut legend: Vec<(String, String)> = Vec::new();
    for Record { name, scenario_label, .. } in records {
        let Some(label) = scenario_label else { continue };
        if !meanings.contains_key(label.as_str()) && legend.iter().all(|it| it.1 != name.scenario) {
            meanings.insert(label, &name.scenario);
            legend.push((label.clone(), name.scenario.clone()));
        }
    }
    legend
}
