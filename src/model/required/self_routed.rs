//! Leaves meters out of a mesh that routes itself, until the rest is served.
//!
//! The required meters under `routing = "self"` rest on this, so stored problems depend on it.

use super::reasons::{Draft, Limit};
use super::second_rule::{DROP_GROWTH, FIRST_DROP};
use crate::model::bits::Dense;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::rules::Rules;
use std::cmp::Reverse;

/// The routes that some of the `present` meters take to these DAPs, such that all of those are served.
pub(crate) fn self_routed_share(
    mesh: &Mesh,
    rules: &Rules,
    daps: &[Pole],
    present: Dense<Meter>,
) -> Forest {
    thinned(mesh, rules, daps, present).forest
}

/// Drops the deepest failing meters of each DAP, a growing share at a time. The rest route anew.
pub(super) fn thinned(
    mesh: &Mesh,
    rules: &Rules,
    daps: &[Pole],
    mut present: Dense<Meter>,
) -> Draft {
    let is_capped = (rules.max_meters_per_dap as usize) < mesh.meter_count();
    let mut limits =
        mesh.per_meter(if is_capped { Limit::MaxMetersPerDap } else { Limit::MaxHops });
    let mut share = FIRST_DROP;
    loop {
        let forest = mesh.self_routes(rules, daps, &present);
        let evaluation = Evaluation::new(mesh, rules, &forest);
        let (shape, mut failing) = (&evaluation.shape, Vec::new());
        for &meter in &shape.order {
            let Some(parent) = forest[meter] else { continue };
            if let Some(limit) = Limit::broken_by(meter, &evaluation, rules) {
                limits[meter] = limit;
                let tie = mesh.ties.of_link(meter, parent);
                failing.push((shape.pole[meter], Reverse(shape.depth[meter]), tie, meter));
            } else if let Parent::Meter(relay) = parent {
                limits[meter] = limits[relay];
            }
        }
        if failing.is_empty() {
            return Draft { forest, limits };
        }
        failing.sort_unstable();
        for tree in failing.chunk_by(|a, b| a.0 == b.0) {
            let count = (share * tree.len() as f64).ceil() as usize;
            tree.iter().take(count).for_each(|&(.., meter)| present.toggle(meter));
        }
        share = (share * DROP_GROWTH).min(1.0);
    }
}
