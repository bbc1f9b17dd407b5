//! Which meters must be served. The answer rests on no method, seed or clock.
//!
//! Stored problems depend on every choice made here. A better rule needs a new number.

pub(crate) mod attach;
mod first_rule;
mod reasons;
mod second_rule;
mod self_routed;

pub(super) use first_rule::FileOrder;
pub(crate) use first_rule::drop_until_valid;
pub use reasons::{Exclusion, Limit};
pub(crate) use self_routed::self_routed_share;

use super::mesh::Mesh;
use super::mesh::forest::Forest;
use super::mesh::parts::independent_parts;
use super::rules::Rules;
use super::scenario::LATEST_REQUIRED_RULE;
use crate::model::bits::Dense;
use crate::model::ids::Meter;
use reasons::Draft;

/// What a rule has decided.
pub(super) struct Required {
    /// A valid plan for the required meters, with any number of DAPs.
    pub witness: Forest,
    pub set_aside: Vec<(Meter, Exclusion, Limit)>,
    /// Whether these are other meters than rule 1 requires.
    pub departs_from_first_rule: bool,
}

impl Required {
    pub fn by_rule(rule: u32, mesh: &Mesh, rules: &Rules, order: &FileOrder) -> Self {
        let mut draft = first_rule::witness(mesh, rules, order);
        let hopeless = reasons::hopeless(mesh, rules, &draft.forest);
        let congested =
            |forest: &Forest, meter: Meter| forest[meter].is_none() && hopeless[meter].is_none();
        let mut departs_from_first_rule = false;
        if rule > 1 && mesh.meters().any(|meter| congested(&draft.forest, meter)) {
            for part in independent_parts(mesh) {
                if !part.meters.iter().any(|&meter| congested(&draft.forest, meter)) {
                    continue;
                }
                let limits = part.meters.map(|&meter| draft.limits[meter]);
                let first = Draft { forest: part.take(&draft.forest), limits };
                let wanted = part.meters.map(|&meter| hopeless[meter].is_none());
                if let Some(better) = second_rule::serve_more(&part.mesh, rules, &wanted, first) {
                    part.put(&better.forest, &mut draft.forest);
                    part.meters
                        .pairs()
                        .for_each(|(own, &it)| draft.limits[it] = better.limits[own]);
                    departs_from_first_rule = true;
                }
            }
        }
        if rules.routes_itself {
            let routed = mesh.meters().filter(|&meter| draft.forest[meter].is_some());
            let (poles, present) =
                (Vec::from_iter(mesh.poles()), Dense::new(mesh.meter_count(), routed.clone()));
            let own = self_routed::thinned(mesh, rules, &poles, present);
            routed.for_each(|meter| draft.limits[meter] = own.limits[meter]);
            draft.forest = own.forest;
        }
        let explain = |meter: Meter| {
            let (reason, limit) =
                hopeless[meter].unwrap_or((Exclusion::Congested, draft.limits[meter]));
            (meter, reason, limit)
        };
        let set_aside =
            mesh.meters().filter(|&it| draft.forest[it].is_none()).map(explain).collect();
        Self { witness: draft.forest, set_aside, departs_from_first_rule }
    }
}

/// Valid routes for as many meters as the latest rule can serve with a DAP on every pole.
pub(crate) fn most_served(mesh: &Mesh, rules: &Rules) -> Forest {
    if rules.routes_itself {
        return self_routed_share(mesh, rules, &Vec::from_iter(mesh.poles()), mesh.all_meters());
    }
    let meters = &(0..mesh.meter_count() as u32).collect();
    let poles = &(0..mesh.pole_count() as u32).collect();
    Required::by_rule(LATEST_REQUIRED_RULE, mesh, rules, &FileOrder { meters, poles }).witness
}
