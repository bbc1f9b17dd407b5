//! Routes again after a DAP has failed, with no more work than the case needs.

use super::shed::shed;
use crate::budget::{Deadline, Effort};
use crate::graph::shortest::shortest_forest;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::cutter::Cutter;
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::mesh::parts::Piece;
use crate::model::rules::Rules;
use crate::routing::{Area, QUICK, THOROUGH, route};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// A network whose rounds take no more steps than this is routed as a whole.
const SMALL_ROUND: usize = 1_000_000;
/// An area whose rounds take no more steps than this is routed thoroughly.
const CHEAP_ROUND: usize = 2_000_000;

/// A forest in which the full model serves each meter that has a parent. Each pole of the mesh has
/// a DAP, and each meter has a chain of links to one within the hop limit.
pub(super) fn repair(mesh: &Mesh, rules: &Rules, remains: &Forest) -> Forest {
    let mut forest = reattached(mesh, rules, remains);
    let evaluation = Evaluation::new(mesh, rules, &forest);
    if evaluation.serves_all(rules) {
        return forest;
    }
    let whole = Area::new(mesh, rules);
    if whole.steps_per_round() <= SMALL_ROUND {
        let mended = rerouted(&whole, Some(&forest));
        let left_out = |forest: &Forest| forest.iter().filter(|it| it.is_none()).count();
        let afresh = (left_out(&mended) > 0).then(|| rerouted(&whole, None));
        return afresh.filter(|it| left_out(it) < left_out(&mended)).unwrap_or(mended);
    }
    let piece = around_failures(mesh, rules, &evaluation);
    let mended = {
        let window = whole.windows(&forest, &evaluation.shape)(&piece, rules);
        rerouted(&window, Some(&piece.take(&forest)))
    };
    piece.put(&mended, &mut forest);
    shed(&whole, &mut forest);
    forest
}

/// Hangs the meters that have lost their route on the nearest trees. Where that is too deep, the
/// relays on the way take their fewest hops too.
fn reattached(mesh: &Mesh, rules: &Rules, remains: &Forest) -> Forest {
    let daps = Vec::from_iter(mesh.poles());
    let mut forest = shortest_forest(mesh, &daps, Some(remains));
    let shape = Shape::of(&forest);
    if shape.max_hops() > rules.depth_limit() {
        let shortest = shortest_forest(mesh, &daps, None);
        for meter in mesh.meters().filter(|&meter| shape.depth[meter] > rules.depth_limit()) {
            let mut next = Some(Parent::Meter(meter));
            while let Some(Parent::Meter(sender)) = next {
                next = shortest[sender];
                forest[sender] = next;
            }
        }
    }
    forest
}

fn rerouted(area: &Area, earlier: Option<&Forest>) -> Forest {
    let patience = if area.steps_per_round() <= CHEAP_ROUND { THOROUGH } else { QUICK };
    let (effort, random) =
        (&mut Effort::new(u64::MAX, Deadline::default()), &mut ChaCha8Rng::seed_from_u64(0));
    let daps = Vec::from_iter(area.mesh.poles());
    let mut routing = route(area, &daps, earlier, patience, effort, random);
    if !routing.is_valid() {
        shed(area, &mut routing.forest);
    }
    routing.forest
}

/// The trees in which a meter fails, those that such a meter has a link to, and the idle DAPs.
fn around_failures(mesh: &Mesh, rules: &Rules, evaluation: &Evaluation) -> Piece {
    let shape = &evaluation.shape;
    let mut taken = evaluation.served.map(|&meters| meters == 0);
    for meter in mesh.meters().filter(|&meter| !evaluation.is_served(rules, meter)) {
        taken[shape.pole[meter]] = true;
        mesh.uplinks.targets(meter).for_each(|pole| taken[pole] = true);
        mesh.neighbours.targets(meter).for_each(|other| taken[shape.pole[other]] = true);
    }
    let meters: Vec<Meter> = mesh.meters().filter(|&meter| taken[shape.pole[meter]]).collect();
    let poles: Vec<Pole> = mesh.poles().filter(|&pole| taken[pole]).collect();
    Piece::cut(&mut Cutter::new(mesh), meters, poles)
}
