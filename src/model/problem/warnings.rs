//! What of an instance a scenario rounds, drops or leaves unused.

use super::costs::rounding_warning;
use super::wiring::{listed_links, usable_links};
use crate::instance::Instance;
use crate::model::scenario::Scenario;
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// Prints those that this process has not printed yet. It needs no mesh, so a command can call it
/// before its workers start.
pub(crate) fn tell_once(instance: &Instance, scenario: &Scenario) {
    static TOLD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut told = TOLD.lock().unwrap_or_else(PoisonError::into_inner);
    for warning in warnings(instance, scenario) {
        let line = format!("warning: {:?}: {warning}", instance.name());
        if told.insert(line.clone()) {
            eprintln!("{line}");
        }
    }
}

pub(crate) fn warnings(instance: &Instance, scenario: &Scenario) -> Vec<String> {
    let settings = scenario.settings();
    let mut warnings = Vec::from_iter(rounding_warning(instance));
    let listed = listed_links(instance, settings).count();
    let dropped = listed - usable_links(instance, settings).count();
    if dropped > 0 {
        let limit = settings.max_packet_error_rate;
        warnings.push(format!(
            "`max_packet_error_rate` = {limit} drops {dropped} of the {listed} links"
        ));
    }
    if instance.links().is_some() && !settings.takes_listed_links() {
        warnings.push(
            "the instance's own links are not used; --set link_model=file takes them".to_owned(),
        );
    }
    let has_heights = instance.all_pole_details().any(|pole| pole.height_m.is_some());
    if has_heights && !settings.pole_link_model.goes_by_height() {
        warnings.push(
            "the poles' heights have no effect, since only the Erceg link models use heights"
                .to_owned(),
        );
    }
    warnings
}
