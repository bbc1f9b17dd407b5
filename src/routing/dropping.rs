//! Makes a forest valid by leaving meters out, in few evaluations.

use super::Routing;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::Meter;
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::rules::Rules;
use std::cmp::Reverse;

/// The share of a tree's failing meters that go at first. It doubles with each evaluation.
const FIRST_SHARE: f64 = 0.3;

/// The valid part of a routing, with what the full model says of it.
pub(super) fn valid_part(mesh: &Mesh, rules: &Rules, routing: Routing) -> (Forest, Evaluation) {
    let Routing { mut forest, shape, strain, .. } = routing;
    let mut share = FIRST_SHARE;
    drop_deepest(rules, &mut forest, &shape, share, |meter| strain[meter] > 1.0);
    loop {
        let evaluation = Evaluation::new(mesh, rules, &forest);
        share = (2.0 * share).min(1.0);
        let fails = |meter| !evaluation.is_served(rules, meter);
        if !drop_deepest(rules, &mut forest, &evaluation.shape, share, fails) {
            return (forest, evaluation);
        }
    }
}

/// Takes out the deepest share of each tree's failing meters, or as many as are over its cap, with
/// all that they relay for. Says whether any failed.
fn drop_deepest(
    rules: &Rules,
    forest: &mut Forest,
    shape: &Shape,
    share: f64,
    fails: impl Fn(Meter) -> bool,
) -> bool {
    let mut failing = Vec::from_iter(shape.order.iter().copied().filter(|&meter| fails(meter)));
    failing.sort_by_key(|&meter| (shape.pole[meter], Reverse(shape.depth[meter])));
    for tree in failing.chunk_by(|&a, &b| shape.pole[a] == shape.pole[b]) {
        let count = match tree.len().saturating_sub(rules.max_meters_per_dap as usize) {
            0 => (share * tree.len() as f64).ceil() as usize,
            surplus => surplus,
        };
        tree[..count].iter().for_each(|&meter| forest[meter] = None);
    }
    for &meter in &shape.order {
        if matches!(forest[meter], Some(Parent::Meter(relay)) if forest[relay].is_none()) {
            forest[meter] = None;
        }
    }
    !failing.is_empty()
}
