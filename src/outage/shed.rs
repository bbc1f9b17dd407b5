//! Leaves out few meters, so that the full model serves the rest.

use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::forest::Forest;
use crate::model::rules::Rules;
use crate::routing::Area;

/// Each meter that goes relieves the others, so they go a few at a time: over as many rounds as
/// these steps pay for, after which all that fail go at once.
const STEPS: usize = 80_000_000;
const MOST_ROUNDS: usize = 25;

/// Afterwards a meter has a parent only if it is served.
pub(super) fn shed(area: &Area, forest: &mut Forest) {
    let (mesh, rules) = (area.mesh, area.rules);
    let rounds = (STEPS / area.steps_per_evaluation().max(1)).clamp(1, MOST_ROUNDS);
    for round in 1.. {
        let evaluation = Evaluation::new(mesh, rules, forest);
        let shape = &evaluation.shape;
        mesh.meters().filter(|&it| !shape.is_routed(it)).for_each(|meter| forest[meter] = None);
        let mut failing = shape.order.clone();
        failing.retain(|&meter| !evaluation.is_served(rules, meter));
        if failing.is_empty() {
            return;
        }
        // Within a tree the deepest go first, since they relay for nobody who is left.
        let rank = |&meter: &Meter| {
            let reliability = evaluation.least_reliability(meter).to_bits();
            let passes = !evaluation.falls_short(rules, meter);
            (shape.pole[meter], passes, std::cmp::Reverse(shape.depth[meter]), reliability)
        };
        failing.sort_by_cached_key(rank);
        for tree in failing.chunk_by(|&a, &b| shape.pole[a] == shape.pole[b]) {
            let late = tree.iter().filter(|&&meter| evaluation.falls_short(rules, meter)).count();
            let excess = excess(&evaluation, rules, shape.pole[tree[0]]);
            let count = (late * round.min(rounds)).div_ceil(rounds).max(excess).max(1);
            tree.iter().take(count).for_each(|&meter| forest[meter] = None);
        }
    }
}

/// About how many meters a DAP has too many.
fn excess(evaluation: &Evaluation, rules: &Rules, dap: Pole) -> usize {
    let meters = evaluation.served[dap];
    let by_load = evaluation.traffic.iter().map(|traffic| {
        let share = 1.0 - traffic.channel.capacity() / traffic.dap_load[dap];
        (share * f64::from(meters)).ceil() as usize
    });
    by_load.fold(meters.saturating_sub(rules.max_meters_per_dap) as usize, usize::max)
}
