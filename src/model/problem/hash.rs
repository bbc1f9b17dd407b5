//! Hashes of problems. Stored results depend on every byte here.

use super::costs::{CostStep, has_costs};
use super::wiring::{own_heights, usable_links};
use crate::instance::{Instance, LinkEnd, Site};
use crate::model::scenario::Scenario;
use sha2::{Digest, Sha256};

/// The problem's hash under required-meter rule 1, which needs no links. Under a later rule it is the
/// same wherever that requires the same meters.
pub(crate) fn first_rule_hash(instance: &Instance, scenario: &Scenario) -> String {
    short_hex(hash_inputs(instance, scenario))
}

pub(super) fn hash_inputs(instance: &Instance, scenario: &Scenario) -> Sha256 {
    let mut hasher = Sha256::new();
    hasher.update(1_u32.to_le_bytes());
    for sites in [instance.meters(), instance.poles()] {
        hasher.update((sites.len() as u64).to_le_bytes());
        for Site { id, position } in sites {
            hasher.update((id.len() as u64).to_le_bytes());
            hasher.update(id);
            for metres in [position.x, position.y] {
                // Micrometres: finer than any survey, coarser than a projection's rounding.
                hasher.update(((metres * 1e6).round() as i64).to_le_bytes());
            }
        }
    }
    hash_value(&mut hasher, &toml::Value::Table(scenario.changes_from_paper()));
    if has_costs(instance) {
        hasher.update("costs");
        let step = CostStep::of(instance);
        for pole in instance.all_pole_details() {
            hasher.update([u8::from(pole.existing)]);
            hasher.update(step.rounded(pole).to_le_bytes());
        }
    }
    if let Some(heights) = own_heights(instance, scenario.settings()) {
        hasher.update("heights");
        heights.iter().for_each(|height| hasher.update(height.to_le_bytes()));
    }
    for link in usable_links(instance, scenario.settings()) {
        let (mark, to) = match link.to {
            LinkEnd::Meter(meter) => ("m", meter.get()),
            LinkEnd::Pole(pole) => ("p", pole.get()),
        };
        hasher.update(mark);
        [link.from.get(), to].iter().for_each(|&end| hasher.update((end as u64).to_le_bytes()));
        hasher.update(link.packet_error_rate.to_le_bytes());
    }
    hasher
}

pub(super) fn short_hex(hasher: Sha256) -> String {
    hasher.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Hashes the values themselves, since a library may change how it spells them.
fn hash_value(hasher: &mut Sha256, value: &toml::Value) {
    use toml::Value;
    match value {
        Value::Float(number) => hasher.update(number.to_le_bytes()),
        Value::Integer(number) => hasher.update(number.to_le_bytes()),
        Value::String(text) => hasher.update(text),
        Value::Array(items) => items.iter().for_each(|item| hash_value(hasher, item)),
        Value::Table(table) => {
            for (key, item) in std::collections::BTreeMap::from_iter(table) {
                hasher.update(key);
                hash_value(hasher, item);
            }
        }
        Value::Boolean(flag) => hasher.update([u8::from(*flag)]),
        Value::Datetime(time) => hasher.update(time.to_string()),
    }
    hasher.update([0xff]);
}
