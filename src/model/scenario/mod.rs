//! Scenarios: the radio, the frame, the traffic and the targets.

mod change;
mod file;
mod settings;

pub(crate) use settings::{
    Category, DelayModel, LATEST_REQUIRED_RULE, LinkModel, Settings, TrafficClass,
};

use crate::error::{Error, Result};
use change::{as_table, changed};
use std::path::Path;
use toml::{Table, Value};

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../instances/scenarios/", $name, ".toml")))),*]
    };
}

const BUILT_IN: [(&str, &str); 8] =
    built_in!("paper", "four-hop", "two-hop", "indoor", "urban", "capped", "stress", "busy");

/// Validated settings under a name. The default is `paper`.
///
/// ```
/// let scenario = dapbench::Scenario::load("four-hop")?.with(["reliability=0.95"])?;
/// assert_eq!(scenario.name(), "four-hop+reliability=0.95");
/// assert_eq!(scenario.max_hops(), Some(4));
/// # Ok::<(), dapbench::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    name: String,
    settings: Settings,
}

impl Default for Scenario {
    fn default() -> Self {
        Self { name: "paper".to_owned(), settings: Settings::default() }
    }
}

impl Scenario {
    /// A built-in scenario by name, or else a TOML file.
    ///
    /// # Errors
    /// If there is no such scenario, or it holds an unknown key or an impossible value.
    pub fn load(name_or_file: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_file.as_ref();
        match path.to_str().and_then(Self::built_in) {
            Some(scenario) => Ok(scenario),
            None if path.exists() => Self::from_toml(&crate::formats::text::read(path)?, path),
            None => Err(Error::Usage(format!(
                "no scenario or file is called {path:?}; the built-in scenarios are {}",
                BUILT_IN.map(|(name, _)| name).join(", ")
            ))),
        }
    }

    /// Changes settings, each given as `KEY=VALUE`, and adds the changes to the name.
    ///
    /// # Errors
    /// If a key is unknown or a value impossible.
    pub fn with(mut self, changes: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        for change in changes {
            let change = change.as_ref();
            let Some((key, text)) = change.split_once('=') else {
                return Err(Error::Usage(format!("{change:?} is not of the form KEY=VALUE")));
            };
            let (key, text) = (key.trim(), text.trim());
            let value = match (text.parse::<Value>(), text.parse::<f64>()) {
                (Ok(value), _) => value,
                (_, Ok(number)) => Value::Float(number),
                _ => Value::String(text.to_owned()),
            };
            self.settings = changed(&self.settings, key, value).map_err(Error::Usage)?;
            self.name = format!("{}+{key}={text}", self.name);
        }
        self.settings.validate().map_err(|impossible| Error::Usage(impossible.cause))?;
        Ok(self)
    }

    /// The name that tables show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The chance of on-time delivery that each meter must reach.
    pub fn reliability(&self) -> f64 {
        self.settings.reliability
    }

    /// The most hops that a route may have, if the scenario limits them.
    pub fn max_hops(&self) -> Option<u32> {
        self.settings.max_hops
    }

    /// The most meters that one DAP may serve, if the scenario limits them.
    pub fn max_meters_per_dap(&self) -> Option<u32> {
        self.settings.max_meters_per_dap
    }

    /// How many DAPs each meter must have in reach, if it has that many poles in reach.
    pub fn redundancy(&self) -> u32 {
        self.settings.redundancy
    }

    /// Whether `routing` is `"self"`, so that a plan's routes follow from its poles.
    pub fn routes_itself(&self) -> bool {
        !self.settings.routing.is_planned()
    }

    /// A scenario file that spells out the name and every setting, `routing` only if it is `"self"`.
    pub fn to_toml(&self) -> String {
        let name = Value::String(self.name.clone());
        format!("format = {}\nname = {name}\n{}", file::FORMAT, as_table(&self.settings))
    }

    /// Reads the text of a scenario file; `origin` is the name that errors give it.
    pub(crate) fn from_toml(text: &str, origin: &Path) -> Result<Self> {
        let base = |name: &str| Some(Self::built_in(name)?.settings);
        let (name, settings) = file::parse(text, origin, base)?;
        Ok(Self { name, settings })
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The same scenario and name, under another rule for the required meters.
    pub(crate) fn under_rule(mut self, rule: u32) -> Self {
        self.settings.required_rule = rule;
        self
    }

    /// The settings that differ from `paper`, the rule for required meters aside. A setting added
    /// later leaves this as it is.
    pub(crate) fn changes_from_paper(&self) -> Table {
        let paper = as_table(&Settings::default());
        let settings = as_table(&self.settings).into_iter();
        settings
            .filter(|(key, value)| key != "required_rule" && paper.get(key) != Some(value))
            .collect()
    }

    /// The name and a line of description for each built-in scenario.
    pub(crate) fn catalogue() -> impl Iterator<Item = (&'static str, &'static str)> {
        let heading =
            |text: &'static str| text.lines().next().unwrap_or("").trim_start_matches("# ");
        BUILT_IN.into_iter().map(move |(name, text)| (name, heading(text)))
    }

    fn built_in(name: &str) -> Option<Self> {
        let (_, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        Some(Self::from_toml(text, Path::new(name)).expect("built-in scenarios are valid"))
    }
}
