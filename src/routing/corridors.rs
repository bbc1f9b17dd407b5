//! A first routing for areas with very deep meters, under the paper's model.
//!
//! From some depth on a hop has a single slot, so any busy neighbour makes it late, and a route's
//! loss is linear in the traffic that it hears. Such meters need quiet corridors to their DAPs, with
//! all other traffic led around them. Moves of one branch at a time seldom open one.

use super::area::Area;
use crate::budget::Effort;
use crate::graph::shortest::shortest_forest;
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape, route_of};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const ROUNDS: usize = 5;
/// Deep meters are in each other's way too, so more than this never find room.
const MOST_DEEP_METERS: usize = 100;
/// How far the cost of each relay is blurred, so that each call finds other corridors.
const BLUR: f64 = 0.3;

/// Routes to the DAPs, and the meters that have a corridor. `None` if no meter needs one, or
/// too many do.
pub(super) fn corridor_forest(
    area: &Area,
    daps: &[Pole],
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<(Forest, Vec<Meter>)> {
    let (mesh, roomy) = (area.mesh, area.roomy_depth()?);
    let shortest = shortest_forest(mesh, daps, None);
    let shape = Shape::of(&shortest);
    let deep = Vec::from_iter(mesh.meters().filter(|&meter| shape.depth[meter] > roomy));
    if !(1..=MOST_DEEP_METERS).contains(&deep.len()) || shape.order.len() < shortest.len() {
        return None;
    }
    let channel = area.channel()?;
    let loss_per_source = channel.rate * channel.mean_frame_wait();
    let (anywhere, within_room) = (
        allowed_depths(&shortest, &shape, area.rules.depth_limit()),
        allowed_depths(&shortest, &shape, roomy),
    );
    let mut heard: PerMeter<f64> =
        mesh.meters().map(|it| mesh.neighbours.count(it) as f64).collect();
    let mut best: Option<(f64, Forest)> = None;
    for _ in 0..ROUNDS {
        let blurred =
            heard.map(|sources| loss_per_source * sources * (1.0 + BLUR * random.random::<f64>()));
        let quiet = cheapest_forest(mesh, daps, (&blurred, 1.0), &anywhere, &mesh.per_meter(None));
        let (mut corridors, mut listeners) = (mesh.per_meter(None), mesh.per_meter(0.0));
        for meter in deep.iter().flat_map(|&source| route_of(&quiet, source)) {
            corridors[meter] = quiet[meter];
            listeners[meter] += loss_per_source / deep.len() as f64;
        }
        let harm = mesh.neighbours.sums(&listeners).map(|heard| heard + 0.05 * loss_per_source);
        let mut forest =
            cheapest_forest(mesh, daps, (&harm, 10.0 * loss_per_source), &within_room, &corridors);
        let stranded = forest.iter().any(Option::is_none);
        if stranded {
            forest = cheapest_forest(
                mesh,
                daps,
                (&harm, 10.0 * loss_per_source),
                &mesh.per_meter(u32::MAX),
                &forest,
            );
        }
        let routed = Shape::of(&forest);
        let sizes = routed.size.map(|&size| f64::from(size));
        let now = mesh.neighbours.sums(&sizes);
        let loss = |source: Meter| {
            let hop = |it: Meter| {
                loss_per_source * now[it]
                    + forest[it].map_or(0.0, |parent| f64::from(mesh.error_rate(it, parent)))
            };
            route_of(&forest, source).map(hop).sum::<f64>() / f64::from(area.allowed_loss)
        };
        let too_deep = mesh.meters().filter(|&meter| routed.depth[meter] > roomy);
        let badness: f64 = too_deep.map(|source| loss(source).powi(2)).sum();
        for meter in mesh.meters().filter(|&meter| corridors[meter].is_some()) {
            heard[meter] = heard[meter].max(0.5 * (heard[meter] + now[meter]));
            // Its neighbours would have heard much the same.
            for other in mesh.neighbours.targets(meter) {
                heard[other] = heard[other].max(0.25 * now[meter]);
            }
        }
        if best.as_ref().is_none_or(|best| badness < best.0) {
            best = Some((badness, forest));
        }
        effort.spend(area.steps_per_round());
    }
    Some((best?.1, deep))
}

/// How deep each meter may lie, so that all whom it relays for in the shortest routes can stay within the limit.
fn allowed_depths(shortest: &Forest, shape: &Shape, limit: u32) -> PerMeter<u32> {
    let mut allowed = shape.depth.map(|&depth| if depth > limit { u32::MAX } else { limit });
    for &meter in shape.order.iter().rev() {
        if let Some(Parent::Meter(relay)) = shortest[meter] {
            allowed[relay] = allowed[relay].min(allowed[meter] - 1);
        }
    }
    allowed
}

/// The routes of least summed cost and error rate, within the allowed depths, that keep the `fixed` links.
fn cheapest_forest(
    mesh: &Mesh,
    daps: &[Pole],
    (cost, error_weight): (&PerMeter<f64>, f64),
    allowed: &PerMeter<u32>,
    fixed: &Forest,
) -> Forest {
    let (mut forest, mut labels) = (mesh.per_meter(None), mesh.per_meter((f64::INFINITY, 0)));
    // Costs are not negative, so their bits sort as they do.
    let mut queue = BinaryHeap::from_iter(daps.iter().map(|&dap| Reverse((0, Parent::Pole(dap)))));
    while let Some(Reverse((bits, parent))) = queue.pop() {
        let (so_far, depth) = match parent {
            Parent::Pole(_) => (0.0_f64, 0),
            Parent::Meter(relay) => labels[relay],
        };
        for (meter, error_rate) in mesh.children_of(parent).take_while(|_| bits == so_far.to_bits())
        {
            let total = so_far + cost[meter] + f64::from(error_rate) * error_weight;
            let may = fixed[meter].map_or(depth < allowed[meter], |it| it == parent);
            if total < labels[meter].0 && may {
                (forest[meter], labels[meter]) = (Some(parent), (total, depth + 1));
                queue.push(Reverse((total.to_bits(), Parent::Meter(meter))));
            }
        }
    }
    forest
}
