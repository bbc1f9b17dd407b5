//! Mends a plan whose windows were planned without seeing each other's changes.

use super::medians::Medians;
use super::placing::Placing;
use super::windows::{WindowSize, sweep};
use crate::budget::Effort;
use crate::model::delay::evaluate::Evaluation;
use crate::model::mesh::forest::{Forest, daps_of};
use crate::routing::{Area, THOROUGH, route};
use rand_chacha::ChaCha8Rng;

/// Where windows have broken each other's plans, this much around the damage is mended.
const PATCH: WindowSize = WindowSize { meters: 16_000, daps: 4 };

/// Checks a swept forest as a whole, and routes again or adds DAPs where it fails.
pub(super) fn mend(
    area: &Area,
    mut forest: Forest,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<Forest> {
    let Area { mesh, rules, .. } = *area;
    let patch = |area: Area, forest: Forest, effort: &mut Effort, random: &mut ChaCha8Rng| {
        let daps = daps_of(&forest);
        let routing = route(&area, &daps, Some(&forest), THOROUGH, effort, random);
        if routing.is_valid() {
            return routing.forest;
        }
        let medians = &mut Medians::new(&area, daps.len(), effort);
        let mut placing = Placing { area: &area, medians, effort, random };
        placing.grow(&daps, 0, usize::MAX).unwrap_or(forest)
    };
    for _ in 0..8 {
        let evaluation = Evaluation::new(mesh, rules, &forest);
        effort.spend(area.steps_per_evaluation());
        if evaluation.serves_all(rules) {
            return Some(forest);
        }
        let fails = |meter| !evaluation.is_served(rules, meter);
        forest = sweep(area, &forest, PATCH, fails, (effort, random), patch);
    }
    None
}
