//! The floors of the delay model in use.

use super::dap_ceiling::DapCeilings;
use super::limits::Limits;
use super::{paper_case, shared_channel_case};
use crate::model::ids::Pole;
use crate::model::mesh::Mesh;
use crate::model::reach::Floor;
use crate::model::rules::Rules;
use crate::model::scenario::DelayModel;

/// Poles' own ceilings are sought where DAPs would be this full, and the area is no larger than this.
const TIGHT: f64 = 0.7;
const MOST_METERS: usize = 20_000;

/// The least load in any plan that keeps to the limits and uses only these poles.
pub(super) fn least_load(limits: &Limits, mesh: &Mesh, rules: &Rules, poles: &[Pole]) -> Floor {
    match rules.delay_model {
        DelayModel::Paper => Floor::Paper(paper_case::floors(limits, mesh, rules).contention),
        DelayModel::SharedChannel => {
            Floor::SharedChannel(shared_channel_case::air_floors(limits, mesh, rules, poles))
        }
    }
}

/// The load that the meters' own traffic causes, whatever the routing.
pub(crate) fn own_load(mesh: &Mesh, rules: &Rules) -> Floor {
    least_load(&Limits::of_any_plan(mesh, rules), mesh, rules, &Vec::from_iter(mesh.poles()))
}

/// No DAP of a valid plan serves more meters.
pub(crate) fn most_meters_per_dap(rules: &Rules) -> u32 {
    match rules.delay_model {
        DelayModel::Paper => rules.meters_per_dap_limit(),
        DelayModel::SharedChannel => shared_channel_case::meters_per_dap_limit(rules),
    }
}

/// No valid plan has fewer DAPs, since each serves only so many meters.
pub(crate) fn fewest_daps(mesh: &Mesh, rules: &Rules) -> usize {
    mesh.meter_count().div_ceil(most_meters_per_dap(rules).max(1) as usize)
}

/// The same by each pole's own ceiling, which takes longer. Some DAP serves at least an even share.
pub(super) fn fewest_daps_on_these_poles(mesh: &Mesh, rules: &Rules) -> usize {
    let (mut fewest, meters) = (fewest_daps(mesh, rules), mesh.meter_count());
    let limit = f64::from(most_meters_per_dap(rules));
    let is_tight = |daps: usize| meters as f64 > TIGHT * limit * daps as f64;
    if rules.delay_model == DelayModel::SharedChannel && meters <= MOST_METERS && is_tight(fewest) {
        let ceilings = DapCeilings::new(mesh, rules);
        let has_room = |daps| mesh.poles().any(|it| ceilings.can_serve(it, meters.div_ceil(daps)));
        while is_tight(fewest) && fewest < meters && !has_room(fewest) {
            fewest += 1;
        }
    }
    fewest
}
