//! Routing to a caller's poles. At its best it takes the steps that `search` takes for its own.

use super::windows::{WindowSize, sweep};
use crate::budget::{Deadline, Effort};
use crate::instance::PoleIndex;
use crate::model::ids::{Id, Pole};
use crate::model::mesh::forest::{Forest, daps_of};
use crate::model::mesh::parts::independent_parts;
use crate::model::plan::Plan;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use crate::model::required::drop_until_valid;
use crate::model::scenario::DelayModel;
use crate::proof::{Optimist, most_meters_per_dap};
use crate::routing::{
    Area, NEAR_STRAIN, RouteEffort, RouteOptions, Routing, THOROUGH, anneal, route, route_in_haste,
    route_or_drop, within_reach,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The work of each attempt at annealing, in rounds of routing. Only near misses get the later ones.
const ROUNDS_TO_ANNEAL: [usize; 5] = [800, 1200, 2000, 3000, 5000];
/// A larger area is annealed a window at a time, around the meters that fail.
const WINDOW: WindowSize = WindowSize { meters: 6000, daps: 10 };
const MOST_SWEEPS: usize = 8;
const MOST_SHAKES: usize = 8;
const STRAIN_TO_SHAKE: f32 = 1.1;
const SHARE_SHAKEN: f64 = 0.3;

impl Problem {
    /// Routes the meters to DAPs on these poles and to the existing ones, moving load until the plan
    /// is valid. Meters that still cannot be served are left out, which does not prove that no
    /// routing serves them. [`Self::route_with`] can be quicker, or stronger.
    pub fn route(&self, poles: &[PoleIndex]) -> Plan {
        let (poles, daps) = self.daps_on(poles);
        let forest = route_or_drop(&Area::new(&self.mesh, &self.rules), &daps, Deadline::default());
        Plan { daps: poles, ..self.plan_of(&forest) }
    }

    /// As [`Self::route`], with a choice of effort and of where to start, and with the verifier's verdict.
    ///
    /// ```
    /// use dapbench::{Instance, PoleIndex, Problem, RouteOptions, Scenario};
    ///
    /// let problem = Problem::new(Instance::load("urban-161")?, Scenario::default())?;
    /// let (plan, verdict) = problem.route_with(&[PoleIndex::new(0)], &RouteOptions::default());
    /// let from_there = RouteOptions::default().with_start(&plan);
    /// let (_, other) = problem.route_with(&[PoleIndex::new(0), PoleIndex::new(1)], &from_there);
    /// assert!(other.unserved() <= verdict.unserved());
    /// # Ok::<(), dapbench::Error>(())
    /// ```
    pub fn route_with(&self, poles: &[PoleIndex], options: &RouteOptions) -> (Plan, Verification) {
        let ((poles, daps), area) = (self.daps_on(poles), &Area::new(&self.mesh, &self.rules));
        let deadline = Deadline::default().or_on(&options.stop);
        let earlier = options.start.map(|plan| self.sound_forest_of(plan));
        let (forest, evaluation) = match options.effort {
            _ if self.rules.routes_itself => (route_or_drop(area, &daps, deadline), None),
            RouteEffort::Quick => route_in_haste(area, &daps, earlier.as_ref(), deadline),
            RouteEffort::Best => (best_forest(area, &daps, earlier.as_ref(), deadline), None),
        };
        let plan = Plan { daps: poles, ..self.plan_of(&forest) };
        let verification = self.verify_knowing(&plan, evaluation.map(|it| (forest, it)));
        (plan, verification)
    }

    /// The poles with the existing DAPs: as given, and in the mesh's numbers in rising order.
    fn daps_on(&self, poles: &[PoleIndex]) -> (Vec<PoleIndex>, Vec<Pole>) {
        let poles = self.with_existing(poles);
        let mut daps: Vec<Pole> = poles.iter().filter_map(|&pole| self.mesh_pole(pole)).collect();
        daps.sort_unstable();
        daps.dedup();
        (poles, daps)
    }

    /// A caller's plan may be for another problem, so only the links that exist here are taken.
    fn sound_forest_of(&self, plan: &Plan) -> Forest {
        let mut forest = self.forest_of(plan);
        for meter in self.mesh.meters() {
            forest[meter].take_if(|parent| !self.mesh.has_link(&self.rules, meter, *parent));
        }
        forest
    }
}

/// The best valid forest that is found, part by part.
fn best_forest(area: &Area, daps: &[Pole], earlier: Option<&Forest>, deadline: Deadline) -> Forest {
    let near = within_reach(area.mesh, area.rules, daps);
    let (earlier, mut forest) = (earlier.map(|it| near.take(it)), near.mesh.per_meter(None));
    let effort = &mut Effort::new(u64::MAX, deadline);
    // A set that leaves a meter out of reach has failed already, and is not worth annealing.
    let mut has_hope = near.meters.len() == area.mesh.meter_count();
    for part in independent_parts(&near.mesh) {
        let own = daps.iter().filter_map(|dap| part.poles.binary_search(dap).ok());
        let (daps, area) =
            (&Vec::from_iter(own.map(Pole::new)), &Area::new(&part.mesh, area.rules));
        let (earlier, random) =
            (earlier.as_ref().map(|it| part.take(it)), &mut ChaCha8Rng::seed_from_u64(0));
        let mut routing = route(area, daps, earlier.as_ref(), THOROUGH, effort, random);
        if !routing.is_valid() && earlier.is_some() {
            routing = better(route(area, daps, None, THOROUGH, effort, random), routing);
        }
        if !routing.is_valid() && has_hope && !is_hopeless(area, daps) {
            routing = if part.meters.len() > WINDOW.meters {
                anneal_windows(area, daps, routing, effort, random)
            } else {
                anneal_whole(area, daps, routing, effort, random)
            };
        }
        if !routing.is_valid() {
            has_hope = false;
            drop_until_valid(&part.mesh, area.rules, &mut routing.forest);
        }
        part.put(&routing.forest, &mut forest);
    }
    let mut whole = area.mesh.per_meter(None);
    near.put(&forest, &mut whole);
    whole
}

fn better(new: Routing, old: Routing) -> Routing {
    if new.beats(&old) { new } else { old }
}

/// Whether a quick proof shows that no routing is valid.
fn is_hopeless(area: &Area, daps: &[Pole]) -> bool {
    let meters = area.mesh.meter_count();
    daps.len() * (most_meters_per_dap(area.rules) as usize) < meters
        || meters <= WINDOW.meters && Optimist::new(area.mesh, area.rules, daps).is_err()
}

fn anneal_whole(
    area: &Area,
    daps: &[Pole],
    mut best: Routing,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Routing {
    let (mut start, mut least_strain) = (best.clone(), f32::MAX);
    for (rounds, attempt) in ROUNDS_TO_ANNEAL.into_iter().zip(0..) {
        let steps = rounds * area.steps_per_round();
        let Some(annealed) = effort.lend_for(steps, |it| anneal(area, daps, &start, it, random))
        else {
            break;
        };
        if annealed.strain < least_strain {
            (start, least_strain) = (annealed.routing.clone(), annealed.strain);
        }
        best = better(annealed.routing, best);
        let far = if attempt == 0 { 2.0 * NEAR_STRAIN } else { NEAR_STRAIN };
        if best.is_valid() || least_strain > far {
            break;
        }
    }
    match area.rules.delay_model {
        DelayModel::Paper => best,
        DelayModel::SharedChannel => shake(area, daps, best, effort, random),
    }
}

/// Iterated local search. Rounds of routing seldom change which meters talk to a DAP directly, so a
/// near miss has some of those routed afresh.
fn shake(
    area: &Area,
    daps: &[Pole],
    mut best: Routing,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Routing {
    for _ in 0..MOST_SHAKES {
        if best.is_valid() || best.worst_strain() > STRAIN_TO_SHAKE || effort.is_spent() {
            break;
        }
        let mut start = best.forest.clone();
        for meter in area.mesh.meters().filter(|&it| best.shape.depth[it] == 1) {
            start[meter].take_if(|_| random.random_bool(SHARE_SHAKEN));
        }
        let routing = route(area, daps, Some(&start), THOROUGH, effort, random);
        let annealed = anneal(area, daps, &routing, effort, random);
        best = better(annealed.map_or(routing, |it| it.routing), best);
    }
    best
}

/// Sweeps for as long as that helps.
fn anneal_windows(
    area: &Area,
    daps: &[Pole],
    mut best: Routing,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Routing {
    let replan = |area: Area, forest: Forest, effort: &mut Effort, random: &mut ChaCha8Rng| {
        let daps = &daps_of(&forest);
        let routing = route(&area, daps, Some(&forest), THOROUGH, effort, random);
        match routing.is_valid() {
            true => routing.forest,
            false => anneal_whole(&area, daps, routing, effort, random).forest,
        }
    };
    let mut setbacks = 0;
    for _ in 0..MOST_SWEEPS {
        let fails = |meter| best.strain[meter] > 1.0;
        let swept = sweep(area, &best.forest, WINDOW, fails, (effort, random), replan);
        let routing = route(area, daps, Some(&swept), THOROUGH, effort, random);
        setbacks += usize::from(routing.shortfall > 0.5 * best.shortfall);
        best = better(routing, best);
        if best.is_valid() || setbacks == 2 {
            break;
        }
    }
    best
}
