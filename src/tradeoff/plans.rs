//! The verified plans that no other beats in both cost and served meters.

use crate::budget::{Deadline, Effort};
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::cutter::Cutter;
use crate::model::mesh::forest::Forest;
use crate::model::mesh::parts::{Piece, independent_parts};
use crate::model::mesh::{Mesh, UNREACHED};
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::model::reach::redundancy::Redundancy;
use crate::model::required::most_served;
use crate::model::rules::Rules;
use crate::proof::Target;
use crate::routing::{Area, QUICK, THOROUGH, route};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// A plan that breaks no rule, but for the meters that it leaves out.
pub(super) struct Verified {
    pub plan: Plan,
    pub served: usize,
    pub cost: u64,
}

pub(super) struct Plans<'a> {
    problem: &'a Problem,
    redundancy: &'a Redundancy<'a>,
    deadline: Deadline,
    /// Each independent part, with its last DAPs and the routes to them.
    parts: Vec<(Piece, Vec<Pole>, Forest)>,
    /// Rising in cost and in meters. The first costs nothing.
    best: Vec<Verified>,
}

impl<'a> Plans<'a> {
    pub fn new(problem: &'a Problem, redundancy: &'a Redundancy<'a>, deadline: Deadline) -> Self {
        let unserved = |part: Piece| {
            let forest = part.mesh.per_meter(None);
            (part, Vec::new(), forest)
        };
        let parts = independent_parts(&problem.mesh).into_iter().map(unserved).collect();
        let plan = problem.plan_of(&problem.mesh.per_meter(None));
        Self {
            problem,
            redundancy,
            deadline,
            parts,
            best: vec![Verified { plan, served: 0, cost: 0 }],
        }
    }

    pub fn all(&self) -> &[Verified] {
        &self.best
    }

    /// The best plan that meets a target. There always is one for a budget.
    pub fn best_for(&self, target: Target) -> Option<&Verified> {
        match target {
            Target::Serve(meters) => self.best.iter().find(|it| it.served >= meters),
            Target::Budget(budget) => self.best.iter().rfind(|it| it.cost <= budget),
        }
    }

    pub fn most_served(&self, budget: u64) -> usize {
        self.best_for(Target::Budget(budget)).map_or(0, |it| it.served)
    }

    /// Keeps a plan if the verifier accepts it, and it is better than those that cost no more.
    pub fn offer(&mut self, plan: Plan) {
        let daps = Vec::from_iter(plan.daps.iter().filter_map(|&it| self.problem.mesh_pole(it)));
        let (served, cost) = (plan.routes.len(), self.problem.mesh.cost_of(&daps));
        if served <= self.most_served(cost) {
            return;
        }
        let verification = self.problem.verify(&plan);
        if verification.is_valid() || verification.is_short() {
            self.best.retain(|it| it.cost < cost || it.served > served);
            let place = self.best.partition_point(|it| it.cost < cost);
            self.best.insert(place, Verified { plan, served, cost });
        }
    }

    /// DAPs that no route uses are left out, unless redundancy may need them.
    pub fn offer_routes(&mut self, forest: &Forest, daps: &[Pole]) {
        let spares = if self.problem.rules.redundancy > 1 { daps } else { &[] };
        self.offer(self.problem.plan_with(forest, spares));
    }

    /// Routes as many meters as it can to these poles and the free ones, and says how many.
    pub fn try_poles(&mut self, poles: Vec<Pole>) -> usize {
        let Problem { mesh, rules, .. } = self.problem;
        let (daps, mut whole) = (mesh.with_free_poles(poles), mesh.per_meter(None));
        let short = self.redundancy.short_of(&daps);
        for (part, last_daps, forest) in &mut self.parts {
            let is_dap = |&it: &Pole| daps.binary_search(&part.poles[it]).is_ok();
            let own = Vec::from_iter(part.mesh.poles().filter(is_dap));
            if own != *last_daps {
                let may_join = |&it: &Meter| short.binary_search(&part.meters[it]).is_err();
                let meters = part.mesh.meters().filter(may_join).collect();
                *forest = routes(&part.mesh, rules, meters, &own, &self.deadline);
                *last_daps = own;
            }
            part.put(forest, &mut whole);
        }
        self.offer_routes(&whole, &daps);
        whole.iter().flatten().count()
    }
}

/// Valid routes for as many of these meters as it can serve, with no others sending.
fn routes(
    mesh: &Mesh,
    rules: &Rules,
    meters: Vec<Meter>,
    daps: &[Pole],
    deadline: &Deadline,
) -> Forest {
    let (mut whole, mut cutter) = (mesh.per_meter(None), Cutter::new(mesh));
    let all = Piece::cut(&mut cutter, meters, daps.to_vec());
    let hops = all.mesh.hops_from(all.mesh.poles(), rules.depth_limit());
    let near =
        Vec::from_iter(all.meters.pairs().filter(|it| hops[it.0] != UNREACHED).map(|it| *it.1));
    if near.is_empty() {
        return whole;
    }
    let piece = Piece::cut(&mut cutter, near, daps.to_vec());
    let (area, poles) = (Area::new(&piece.mesh, rules), Vec::from_iter(piece.mesh.poles()));
    let (effort, random) =
        (&mut Effort::new(u64::MAX, deadline.clone()), &mut ChaCha8Rng::seed_from_u64(0));
    let mut routing = route(&area, &poles, None, QUICK, effort, random);
    if !routing.is_valid() && routing.is_near() {
        routing = route(&area, &poles, Some(&routing.forest), THOROUGH, effort, random);
    }
    if !routing.is_valid() {
        routing.forest = most_served(&piece.mesh, rules);
    }
    piece.put(&routing.forest, &mut whole);
    whole
}
