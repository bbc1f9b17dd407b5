//! Under `routing = "self"` a set of poles has one routing, so there is nothing to search for.

use super::Routing;
use super::area::Area;
use super::standing::Standing;
use crate::budget::Effort;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::Pole;
use crate::model::mesh::forest::Forest;
use crate::model::required::self_routed_share;

/// The routes to these DAPs and the existing ones, as the full model judges them.
pub(super) fn route(area: &Area, daps: &[Pole], effort: &mut Effort) -> Routing {
    let (mesh, daps) = (area.mesh, area.mesh.with_existing(daps));
    effort.spend(mesh.steps_per_self_routing());
    judged(area, &daps, mesh.self_routes(area.rules, &daps, &mesh.all_meters()), effort)
}

/// The same for as many meters as are then served. The others are left out.
pub(super) fn route_or_drop(area: &Area, daps: &[Pole]) -> Forest {
    let mesh = area.mesh;
    self_routed_share(mesh, area.rules, &mesh.with_existing(daps), mesh.all_meters())
}

/// What the full model says of a forest as it stands.
pub(crate) fn judged(area: &Area, daps: &[Pole], forest: Forest, effort: &mut Effort) -> Routing {
    let mut standing = Standing::new(area, &forest);
    standing.correct(area, &Evaluation::new(area.mesh, area.rules, &forest));
    effort.spend(area.steps_per_evaluation());
    let (strain, shortfall) = (standing.strain_with_overload(area), standing.shortfall(area, daps));
    Routing { forest, shape: standing.shape, strain, shortfall, counts_non_critical: true }
}
