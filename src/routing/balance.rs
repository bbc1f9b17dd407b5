//! Brings DAPs within their cap before any finer routing, by passing meters along chains of DAPs.

use super::area::Area;
use crate::budget::Effort;
use crate::model::ids::Pole;
use crate::model::mesh::forest::{Forest, Shape};
use crate::model::required::attach::Attacher;
use crate::model::rules::Rules;
use std::cmp::Reverse;

/// Meters for which no room is found stay where they were.
pub(super) fn share_out(area: &Area, daps: &[Pole], forest: &mut Forest, effort: &mut Effort) {
    let (mesh, room) = (area.mesh, area.rules.meters_per_dap_limit() as usize);
    if room >= mesh.meter_count() || daps.len() * room < mesh.meter_count() {
        return;
    }
    let shape = Shape::of(forest);
    let mut by_tree = shape.order.clone();
    by_tree.sort_by_key(|&meter| (shape.pole[meter], Reverse(shape.depth[meter])));
    let trees = by_tree.chunk_by(|&a, &b| shape.pole[a] == shape.pole[b]);
    let surplus = Vec::from_iter(trees.flat_map(|tree| &tree[..tree.len().saturating_sub(room)]));
    if surplus.is_empty() || shape.order.len() < forest.len() {
        return;
    }
    let mut shared = forest.clone();
    surplus.iter().for_each(|&&meter| shared[meter] = None);
    let kept = Shape::of(&shared);
    // A meter that is passed on to a depth with a single slot would nearly always fail there.
    let roomy = area.roomy_depth().filter(|&depth| depth >= kept.max_hops());
    let rules = Rules { max_hops: roomy.unwrap_or(area.rules.max_hops), ..area.rules.clone() };
    let mut attacher = Attacher::of_shape(mesh, &rules, &mut shared, &kept, |_| 0.0).among(daps);
    attacher.join(|_| true);
    effort.spend(area.steps_per_round() + 10 * attacher.looks());
    surplus.iter().for_each(|&&meter| shared[meter] = shared[meter].or(forest[meter]));
    let after = Shape::of(&shared);
    if after.order.len() == shared.len()
        && after.max_hops() <= area.rules.depth_limit().max(shape.max_hops())
    {
        *forest = shared;
    }
}
