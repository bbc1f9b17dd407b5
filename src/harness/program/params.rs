//! One combination of a method's own parameters.

use super::placeholders::{OF_A_RUN, is_name};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Params(pub BTreeMap<String, Value>);

impl Params {
    pub fn new(table: toml::Table) -> Result<Self, String> {
        let entry = |(name, value): (String, toml::Value)| {
            if !is_name(&name) {
                return Err(format!(
                    "the parameter {name:?} must be a letter, then letters, digits, `_` or `-`"
                ));
            }
            if OF_A_RUN.contains(&name.as_str()) {
                return Err(format!("{{{name}}} has a meaning already; rename that parameter"));
            }
            match value {
                toml::Value::String(text) => Ok((name, text.into())),
                toml::Value::Integer(number) => Ok((name, number.into())),
                toml::Value::Float(number) if number.is_finite() => Ok((name, number.into())),
                toml::Value::Boolean(flag) => Ok((name, flag.into())),
                _ => Err(format!(
                    "the parameter {name:?} must be a finite number, text, true or false, or a \
                     list of those"
                )),
            }
        };
        table.into_iter().map(entry).collect::<Result<_, _>>().map(Self)
    }

    /// A value as a command gets it.
    pub(super) fn text_of(&self, name: &str) -> Option<String> {
        self.0.get(name).map(text)
    }

    /// What follows the method's name, such as `+alpha=0.1`.
    pub fn suffix(&self) -> String {
        self.0.iter().map(|(name, value)| format!("+{name}={}", text(value))).collect()
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
