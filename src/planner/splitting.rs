//! A first plan where a cap calls for many DAPs: the largest trees are cut into even pieces.
//!
//! Placing by medians weighs every pole for each DAP, and evens out hops and not numbers of meters.

use crate::budget::Effort;
use crate::graph::shortest::shortest_forest;
use crate::instance::Point;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Shape};
use crate::routing::{Area, QUICK, route};
use rand_chacha::ChaCha8Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Adds DAPs to a cover, first up to `least` and then ever more at a time, until the plan is valid.
pub(super) fn split_until_valid(
    area: &Area,
    cover: &[Pole],
    least: usize,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<Forest> {
    let (mesh, mut daps) = (area.mesh, cover.to_vec());
    let shape = Shape::of(&shortest_forest(mesh, &daps, None));
    split(mesh, &mut daps, &shape, |_| 1, least.saturating_sub(cover.len()));
    let mut more = 1.0_f64;
    while !effort.is_late() {
        let routing = route(area, &daps, None, QUICK, effort, random);
        if routing.is_valid() {
            return Some(routing.forest);
        }
        let (before, fails) = (daps.len(), |meter| usize::from(routing.strain[meter] > 1.0));
        split(mesh, &mut daps, &routing.shape, fails, more as usize);
        if daps.len() == before {
            break;
        }
        more *= 1.5;
    }
    None
}

/// Shares out so many more DAPs among the trees, by the weight of their meters.
fn split(
    mesh: &Mesh,
    daps: &mut Vec<Pole>,
    shape: &Shape,
    weight: impl Fn(Meter) -> usize,
    more: usize,
) {
    let (mut trees, mut weights) = (vec![Vec::new(); daps.len()], vec![0; daps.len()]);
    for meter in mesh.meters().filter(|&meter| shape.is_routed(meter)) {
        let tree = daps.partition_point(|&dap| dap < shape.pole[meter]);
        trees[tree].push(meter);
        weights[tree] += weight(meter);
    }
    let mut pieces = vec![1; daps.len()];
    let mut heaviest = BinaryHeap::from_iter(weights.iter().copied().zip((0..).map(Reverse)));
    for _ in 0..more {
        let Some((_, Reverse(tree))) = heaviest.pop() else { break };
        pieces[tree] += 1;
        heaviest.push((weights[tree] / pieces[tree], Reverse(tree)));
    }
    let mut taken = mesh.per_pole(false);
    daps.iter().for_each(|&dap| taken[dap] = true);
    for ((meters, pieces), dap) in trees.iter().zip(pieces).zip(daps.clone()) {
        // Near meters have near numbers, so a stretch of them is a compact piece.
        let piece =
            |at: usize| &meters[meters.len() * at / pieces..meters.len() * (at + 1) / pieces];
        let centre =
            |meters: &[Meter]| Point::centre(meters.iter().map(|&it| mesh.meter_points[it]));
        let mut centres =
            Vec::from_iter((0..pieces).filter_map(|at| Some((at, centre(piece(at))?))));
        let apart = |pole: Pole, centre: Point| centre.distance(mesh.pole_points[pole]).to_bits();
        centres.sort_by_key(|&(_, centre)| apart(dap, centre));
        for &(at, centre) in centres.iter().skip(1) {
            let nearest = |meters: &[Meter]| {
                let linked = meters.iter().flat_map(|&meter| mesh.uplinks.targets(meter));
                linked.filter(|&pole| !taken[pole]).min_by_key(|&pole| apart(pole, centre))
            };
            if let Some(pole) = nearest(piece(at)).or_else(|| nearest(meters)) {
                taken[pole] = true;
                daps.push(pole);
            }
        }
    }
    daps.sort_unstable();
}
