//! Routing to poles that may leave some meters out of reach, or too many for them.

use super::area::Area;
use super::dropping::valid_part;
use super::{Routing, THOROUGH, route, self_routed};
use crate::budget::{Deadline, Effort};
use crate::graph::shortest::shortest_forest;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::Pole;
use crate::model::mesh::cutter::Cutter;
use crate::model::mesh::forest::{Forest, Shape};
use crate::model::mesh::parts::Piece;
use crate::model::mesh::{Mesh, UNREACHED};
use crate::model::required::drop_until_valid;
use crate::model::rules::Rules;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// Rounds without progress after which a hasty routing gives up.
const HASTY: usize = 2;

/// The meters that are within the hop limit of the DAPs, with all poles.
pub(crate) fn within_reach(mesh: &Mesh, rules: &Rules, daps: &[Pole]) -> Piece {
    let hops = mesh.hops_from(daps.iter().copied(), rules.depth_limit());
    let near = mesh.meters().filter(|&meter| hops[meter] != UNREACHED);
    Piece::cut(&mut Cutter::new(mesh), near.collect(), mesh.poles().collect())
}

fn route_alone(
    area: &Area,
    (daps, earlier): (&[Pole], Option<&Forest>),
    patience: usize,
    deadline: Deadline,
) -> Routing {
    let effort = &mut Effort::new(u64::MAX, deadline);
    route(area, daps, earlier, patience, effort, &mut ChaCha8Rng::seed_from_u64(0))
}

/// Routes as many meters as it can, and leaves out the rest so that the forest is valid.
pub(crate) fn route_or_drop(area: &Area, daps: &[Pole], deadline: Deadline) -> Forest {
    let Area { mesh, rules, .. } = *area;
    if rules.routes_itself {
        return self_routed::route_or_drop(area, daps);
    }
    let piece = within_reach(mesh, rules, daps);
    let mut routing = route_alone(&Area::new(&piece.mesh, rules), (daps, None), THOROUGH, deadline);
    if !routing.is_valid() {
        drop_until_valid(&piece.mesh, rules, &mut routing.forest);
    }
    let mut forest = mesh.per_meter(None);
    piece.put(&routing.forest, &mut forest);
    forest
}

/// The same in as little time as will do, with the forest's evaluation if that is at hand. Most sets
/// of poles are settled by one evaluation, of their shortest routes or of the earlier ones.
pub(crate) fn route_in_haste(
    area: &Area,
    daps: &[Pole],
    earlier: Option<&Forest>,
    deadline: Deadline,
) -> (Forest, Option<Evaluation>) {
    let Area { mesh, rules, .. } = *area;
    let mut forest = shortest_forest(mesh, daps, earlier);
    let depths = Shape::of(&forest).depth;
    let too_deep = |meter| !(1..=rules.depth_limit()).contains(&depths[meter]);
    if earlier.is_some() && mesh.meters().any(too_deep) {
        // A route that was kept may be longer than it need be.
        let hops = mesh.hops_from(daps.iter().copied(), rules.depth_limit());
        if mesh.meters().any(|meter| too_deep(meter) && hops[meter] != UNREACHED) {
            return route_in_haste(area, daps, None, deadline);
        }
    }
    mesh.meters().filter(|&meter| too_deep(meter)).for_each(|meter| forest[meter] = None);
    let evaluation = Evaluation::new(mesh, rules, &forest);
    if evaluation.shape.order.iter().all(|&meter| evaluation.is_served(rules, meter)) {
        return (forest, Some(evaluation));
    }
    let mend = |area: &Area, start: &Forest| {
        let routing = route_alone(area, (daps, Some(start)), HASTY, deadline);
        valid_part(area.mesh, rules, routing)
    };
    if evaluation.shape.order.len() == forest.len() {
        let (forest, evaluation) = mend(area, &forest);
        return (forest, Some(evaluation));
    }
    let piece = within_reach(mesh, rules, daps);
    let (mended, _) = mend(&Area::new(&piece.mesh, rules), &piece.take(&forest));
    piece.put(&mended, &mut forest);
    (forest, None)
}
