//! Who loses service when one DAP of a plan fails.

mod repair;
mod shed;

use crate::instance::{MeterIndex, PoleIndex};
use crate::model::bits::Dense;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::UNREACHED;
use crate::model::mesh::cutter::Cutter;
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::mesh::parts::Piece;
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::model::reach::Reach;
use rayon::prelude::*;
use std::cmp::Reverse;

/// What the failure of one DAP does to the meters that a plan serves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outage {
    /// The pole of the DAP that fails.
    pub pole: PoleIndex,
    /// How many meters that DAP serves in the plan.
    pub meters: usize,
    /// The meters that no other DAP of the plan could serve, even on an idle network. This is proven.
    pub out_of_reach: Vec<MeterIndex>,
    /// The other meters that the new routing leaves out. A better routing may serve them.
    /// Under `routing = "self"`, they fail on the routes that the mesh then takes.
    pub no_routing_found: Vec<MeterIndex>,
}

impl Outage {
    /// How many meters lose service, for either reason.
    pub fn lost(&self) -> usize {
        self.out_of_reach.len() + self.no_routing_found.len()
    }
}

impl Problem {
    /// Takes out each DAP of a plan in turn, and routes again under the full model. The worst outage
    /// comes first. A meter that the plan does not serve to begin with is never counted as lost.
    ///
    /// ```
    /// use dapbench::{Instance, PoleIndex, Problem, Scenario, Site};
    ///
    /// let meters = vec![Site::new("farm", 0.0, 10.0)];
    /// let poles = vec![Site::new("gate", 0.0, 0.0), Site::new("barn", 40.0, 0.0)];
    /// let problem = Problem::new(Instance::new("yard", meters, poles)?, Scenario::default())?;
    /// let [gate, barn] = [0, 1].map(PoleIndex::new);
    /// assert_eq!(problem.outages(&problem.route(&[gate]))[0].out_of_reach.len(), 1);
    /// assert_eq!(problem.outages(&problem.route(&[gate, barn]))[0].lost(), 0);
    /// # Ok::<(), dapbench::Error>(())
    /// ```
    pub fn outages(&self, plan: &Plan) -> Vec<Outage> {
        let network = Network::new(self, plan);
        let outage = |reach: &mut Reach, &dap: &Pole| network.outage(dap, reach);
        let mut outages: Vec<Outage> =
            network.daps.par_iter().map_init(|| network.reach(), outage).collect();
        outages.sort_by_key(|it| (Reverse((it.lost(), it.out_of_reach.len(), it.meters)), it.pole));
        outages
    }

    /// The routing on which [`Self::outages`] rests for one DAP, as a plan of the other DAPs.
    /// A mesh that routes itself leaves nobody out who finds a parent, so its plan may miss targets.
    pub fn plan_after_outage(&self, plan: &Plan, failed: PoleIndex) -> Plan {
        let network = Network::new(self, plan);
        let forest = match self.mesh_pole(failed) {
            Some(dap) => network.without(dap, &network.reach()).0,
            None => network.forest,
        };
        let daps = plan.daps.iter().copied().filter(|&pole| pole != failed);
        Plan::new(daps.collect(), self.plan_of(&forest).routes)
    }

    /// How many meters of a plan have service to lose.
    pub(crate) fn served_count(&self, plan: &Plan) -> usize {
        Network::new(self, plan).served.iter().filter(|&&served| served).count()
    }
}

/// A plan with all its DAPs at work.
struct Network<'a> {
    problem: &'a Problem,
    /// In rising order.
    daps: Vec<Pole>,
    /// Without the links that do not exist or lead to no DAP.
    forest: Forest,
    shape: Shape,
    served: PerMeter<bool>,
    /// The meters that the plan has a route for.
    present: Dense<Meter>,
}

impl<'a> Network<'a> {
    fn new(problem: &'a Problem, plan: &Plan) -> Self {
        let (mesh, rules) = (&problem.mesh, &problem.rules);
        let mut daps = Vec::from_iter(plan.daps.iter().filter_map(|&it| problem.mesh_pole(it)));
        daps.sort_unstable();
        daps.dedup();
        let sound = |(meter, parent): (Meter, &Option<Parent>)| {
            parent.filter(|&parent| {
                let is_bare =
                    matches!(parent, Parent::Pole(it) if daps.binary_search(&it).is_err());
                !is_bare && mesh.has_link(rules, meter, parent)
            })
        };
        let listed = plan.routes.iter().filter_map(|route| problem.mesh_meter(route.meter));
        let present = Dense::new(mesh.meter_count(), listed);
        let forest: Forest = match rules.routes_itself {
            true => mesh.self_routes(rules, &daps, &present),
            false => problem.forest_of(plan).pairs().map(sound).collect(),
        };
        let evaluation = Evaluation::new(mesh, rules, &forest);
        let served = mesh.meters().map(|meter| evaluation.is_served(rules, meter)).collect();
        Self { problem, daps, forest, shape: evaluation.shape, served, present }
    }

    fn reach(&self) -> Reach<'a> {
        Reach::when_idle(&self.problem.mesh, &self.problem.rules)
    }

    fn outage(&self, dap: Pole, reach: &Reach) -> Outage {
        let (problem, (mut forest, beyond)) = (self.problem, self.without(dap, reach));
        if problem.rules.routes_itself {
            let (mesh, rules) = (&problem.mesh, &problem.rules);
            let evaluation = Evaluation::new(mesh, rules, &forest);
            let failing = mesh.meters().filter(|&meter| !evaluation.is_served(rules, meter));
            failing.for_each(|meter| forest[meter] = None);
        }
        let in_instance = |is_beyond: bool| {
            let lost =
                self.lost_in(&forest).filter(|it| beyond.binary_search(it).is_ok() == is_beyond);
            let mut meters = Vec::from_iter(lost.map(|meter| problem.meter_at(meter)));
            meters.sort_unstable();
            meters
        };
        Outage {
            pole: problem.pole_at(dap),
            meters: self.tree_of(dap).filter(|&meter| self.served[meter]).count(),
            out_of_reach: in_instance(true),
            no_routing_found: in_instance(false),
        }
    }

    fn tree_of(&self, dap: Pole) -> impl Iterator<Item = Meter> {
        self.forest.ids().filter(move |&meter| self.shape.pole[meter] == dap)
    }

    fn lost_in(&self, forest: &Forest) -> impl Iterator<Item = Meter> {
        forest.ids().filter(|&meter| self.served[meter] && forest[meter].is_none())
    }

    /// The routing without a DAP, and the meters that are then out of reach, in rising order.
    fn without(&self, failed: Pole, reach: &Reach) -> (Forest, Vec<Meter>) {
        let (mesh, rules) = (&self.problem.mesh, &self.problem.rules);
        let orphans = Vec::from_iter(self.tree_of(failed));
        if orphans.is_empty() {
            return (self.forest.clone(), Vec::new());
        }
        let others = Vec::from_iter(self.daps.iter().copied().filter(|&dap| dap != failed));
        let beyond = reach.missed_by(&others);
        if rules.routes_itself {
            return (mesh.self_routes(rules, &others, &self.present), beyond);
        }
        let hopeful = |&it: &Meter| self.shape.is_routed(it) && beyond.binary_search(&it).is_err();
        let piece = self.connected(mesh.meters().filter(hopeful).collect(), others);
        let mut forest = mesh.per_meter(None);
        piece.put(&repair::repair(&piece.mesh, rules, &piece.take(&self.forest)), &mut forest);
        // To take nobody over is better than to lose more meters in the attempt. The other trees
        // then only have less load around them, so whoever they served stays served.
        if self.lost_in(&forest).count() > orphans.iter().filter(|&&it| self.served[it]).count() {
            forest.clone_from(&self.forest);
            orphans.iter().for_each(|&meter| forest[meter] = None);
        }
        (forest, beyond)
    }

    /// The DAPs, with those of the meters that reach one within the hop limit through each other.
    fn connected(&self, meters: Vec<Meter>, daps: Vec<Pole>) -> Piece {
        let mut cutter = Cutter::new(&self.problem.mesh);
        let piece = Piece::cut(&mut cutter, meters, daps.clone());
        let hops = piece.mesh.hops_from(piece.mesh.poles(), self.problem.rules.depth_limit());
        if !hops.contains(&UNREACHED) {
            return piece;
        }
        let reached = piece.meters.pairs().filter(|&(meter, _)| hops[meter] != UNREACHED);
        Piece::cut(&mut cutter, reached.map(|(_, &meter)| meter).collect(), daps)
    }
}
