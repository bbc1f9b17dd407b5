//! Changing a setting by its key.

use super::settings::Settings;
use toml::{Table, Value};

/// Sets the link model of meter links and of pole links at once.
pub(super) const BOTH_LINK_MODELS: &str = "link_model";
/// It is in the table only where it is not the default.
const ROUTING: &str = "routing";

pub(super) fn as_table(settings: &Settings) -> Table {
    Table::try_from(settings).expect("settings are plain data")
}

/// The settings with one key changed. Serde does the work, so no key is listed twice.
pub(super) fn changed(settings: &Settings, key: &str, value: Value) -> Result<Settings, String> {
    let key = key.to_lowercase().replace('-', "_");
    let value = match value {
        Value::String(word) => Value::String(word.to_lowercase()),
        other => other,
    };
    let mut table = as_table(settings);
    if key == BOTH_LINK_MODELS {
        table.insert("meter_link_model".to_owned(), value.clone());
        table.insert("pole_link_model".to_owned(), value.clone());
    } else if value.as_str() == Some("none") && is_optional(&key) {
        table.remove(&key);
    } else if table.contains_key(&key) || is_optional(&key) || key == ROUTING {
        table.insert(key.clone(), value.clone());
    } else {
        let mut known: Vec<&str> = table.keys().map(String::as_str).collect();
        known.extend(OPTIONAL.into_iter().chain([BOTH_LINK_MODELS, ROUTING]));
        known.sort_unstable();
        known.dedup();
        return Err(format!("unknown setting `{key}`; the settings are {}", known.join(", ")));
    }
    table.try_into().map_err(|error: toml::de::Error| {
        let cause = error.message().replace("u32", "a whole number").replace("f64", "a number");
        if value.is_array() {
            format!("`{key}`: {cause}")
        } else {
            format!("`{key}` cannot be {value}: {cause}")
        }
    })
}

/// The settings that may be left out, or be set to "none".
const OPTIONAL: [&str; 5] =
    ["max_hops", "max_meters_per_dap", "meter_range_m", "pole_range_m", "packet_error_table"];

fn is_optional(key: &str) -> bool {
    OPTIONAL.contains(&key)
}
