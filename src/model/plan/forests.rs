//! Translates between plans, in the instance's order, and forests, in the mesh's numbers.

use super::{Plan, Route};
use crate::instance::{MeterIndex, PoleIndex};
use crate::model::ids::Pole;
use crate::model::mesh::forest::{Forest, Parent, Shape, daps_of};
use crate::model::problem::Problem;

impl Problem {
    /// The links of a plan's routes, whether or not they exist or lead anywhere.
    pub(crate) fn forest_of(&self, plan: &Plan) -> Forest {
        let mut forest = self.mesh.per_meter(None);
        for route in &plan.routes {
            if let Some(meter) = self.mesh_meter(route.meter) {
                forest[meter] = match route.parent {
                    Some(relay) => self.mesh_meter(relay).map(Parent::Meter),
                    None => self.mesh_pole(route.pole).map(Parent::Pole),
                };
            }
        }
        forest
    }

    /// These poles, followed by the existing DAPs that are not among them.
    pub(crate) fn with_existing(&self, poles: &[PoleIndex]) -> Vec<PoleIndex> {
        let mut sorted = poles.to_vec();
        sorted.sort_unstable();
        let others = self.instance().existing_daps().filter(|it| sorted.binary_search(it).is_err());
        poles.iter().copied().chain(others).collect()
    }

    /// These poles and the existing DAPs, with the routes that the meters take to them by themselves,
    /// whether or not those serve them.
    pub(crate) fn self_routed_plan(&self, poles: &[PoleIndex]) -> Plan {
        let daps = self.with_existing(poles);
        let routes = self.plan_of(&self.self_routes(&daps)).routes;
        Plan::new(daps, routes)
    }

    /// The plan of a forest, with the existing DAPs and one on each pole that it uses.
    pub(crate) fn plan_of(&self, forest: &Forest) -> Plan {
        self.plan_with(forest, &[])
    }

    /// As [`Self::plan_of`], with further DAPs that no route need use.
    pub(crate) fn plan_with(&self, forest: &Forest, spares: &[Pole]) -> Plan {
        let shape = Shape::of(forest);
        let route = |meter: MeterIndex| {
            let sender = self.mesh_meter(meter).filter(|&it| shape.is_routed(it))?;
            let parent = match forest[sender]? {
                Parent::Meter(relay) => Some(self.meter_at(relay)),
                Parent::Pole(_) => None,
            };
            Some(Route::new(meter, parent, self.pole_at(shape.pole[sender])))
        };
        let chosen = daps_of(forest).into_iter().chain(spares.iter().copied());
        let mut daps = Vec::from_iter(
            chosen.map(|pole| self.pole_at(pole)).chain(self.instance().existing_daps()),
        );
        daps.sort_unstable();
        daps.dedup();
        Plan::new(daps, self.required().filter_map(route).collect())
    }
}
