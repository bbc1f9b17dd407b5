//! Plans under load where poles differ in cost, or meters need several DAPs.
//!
//! DAPs cannot then be shifted freely, so every proposal is a cheap cover. Each failed routing adds
//! a guess to its rows: that the meters which failed need one more DAP nearby.

use crate::budget::Effort;
use crate::cover::{Matrix, cheap_cover};
use crate::graph::placement::Placement;
use crate::model::bits::Bits;
use crate::model::ids::Pole;
use crate::model::mesh::ANY_HOPS;
use crate::proof::Demands;
use crate::routing::{Area, NEAR_STRAIN, QUICK, Routing, THOROUGH, anneal, route};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

/// Swaps without gain after which the search for one proposal ends.
const PATIENCE: u64 = 3000;
/// The work on a near miss, in rounds of routing.
const ROUNDS_TO_ANNEAL: usize = 400;

/// Rows that prove nothing, and so stay apart from the demands.
#[derive(Default)]
pub(super) struct Guesses(Vec<(Bits<Pole>, u32)>);

pub(super) struct Pricing<'a, 'mesh> {
    pub area: &'a Area<'mesh>,
    pub demands: &'a mut Demands<'mesh>,
    pub guesses: &'a mut Guesses,
    pub effort: &'a mut Effort,
    pub random: &'a mut ChaCha8Rng,
}

impl Pricing<'_, '_> {
    /// Forgets some guesses, and then adds others until a cover can be routed or costs as much as `best`.
    pub fn undercut(&mut self, best: &Placement, start: &[Pole]) -> Option<Placement> {
        let (mesh, guesses) = (self.area.mesh, &mut self.guesses.0);
        guesses.shuffle(self.random);
        let forgotten = (guesses.len() as f64 * self.random.random::<f64>().powi(2)).ceil();
        guesses.truncate(guesses.len() - forgotten as usize);
        let mut daps = start.to_vec();
        while !self.effort.is_late() {
            daps = self.propose(&daps);
            if mesh.cost_of(&daps) >= best.cost {
                break;
            }
            if !self.demands.accept(&daps, self.effort) {
                continue;
            }
            let routing = self.route(&daps);
            if routing.is_valid() {
                return Some(Placement::new(mesh, self.area.rules, routing.forest, &daps));
            }
            if !self.guess(&daps, &routing) {
                break;
            }
        }
        None
    }

    /// Takes away one DAP of a plan, or swaps it for a cheaper pole near it.
    pub fn trim(&mut self, best: &Placement) -> Option<Placement> {
        let mesh = self.area.mesh;
        let &dear = best.daps.choose_weighted(self.random, |&pole| mesh.costs[pole] as f64).ok()?;
        let mut daps =
            mesh.with_free_poles(best.daps.iter().copied().filter(|&it| it != dear).collect());
        let served = Vec::from_iter(mesh.downlinks.targets(dear)).choose(self.random).copied();
        let near = Vec::from_iter(served.into_iter().flat_map(|it| mesh.uplinks.targets(it)));
        let cheaper =
            near.iter().filter(|&&it| mesh.costs[it] < mesh.costs[dear] && !daps.contains(&it));
        let other = Vec::from_iter(cheaper.copied()).choose(self.random).copied();
        daps.extend(other.filter(|_| self.random.random_bool(0.8)));
        daps.sort_unstable();
        self.effort.spend(self.area.steps_per_round() / 10);
        if !self.demands.rows_hold(&daps) || !self.demands.accept(&daps, self.effort) {
            return None;
        }
        let routing = self.route(&daps);
        routing.is_valid().then(|| Placement::new(mesh, self.area.rules, routing.forest, &daps))
    }

    fn propose(&mut self, start: &[Pole]) -> Vec<Pole> {
        let (mesh, mut rows) = (self.area.mesh, self.demands.rows().clone());
        self.guesses.0.iter().for_each(|(poles, need)| rows.push(poles.clone(), *need));
        let matrix = Matrix::reduce(&rows, &mesh.costs);
        self.effort.spend(20 * matrix.nonzeros() + 100 * mesh.pole_count());
        let patience = PATIENCE.min(20 * rows.len() as u64);
        let search =
            |effort: &mut Effort| cheap_cover(&matrix, start, 0, patience, effort, self.random);
        mesh.with_free_poles(self.effort.lend_for(20 * self.area.steps_per_round(), search))
    }

    fn route(&mut self, daps: &[Pole]) -> Routing {
        let routing = route(self.area, daps, None, QUICK, self.effort, self.random);
        if routing.is_valid() || !routing.is_near() {
            return routing;
        }
        let routing =
            route(self.area, daps, Some(&routing.forest), THOROUGH, self.effort, self.random);
        if routing.is_valid() || routing.worst_strain() > 2.0 * NEAR_STRAIN {
            return routing;
        }
        let steps = ROUNDS_TO_ANNEAL * self.area.steps_per_round();
        let work = |effort: &mut Effort| anneal(self.area, daps, &routing, effort, self.random);
        self.effort.lend_for(steps, work).map_or(routing, |it| it.routing)
    }

    /// Asks for one more DAP around a failing meter of each tree. False if no pole is left for that.
    fn guess(&mut self, daps: &[Pole], routing: &Routing) -> bool {
        let (mesh, before) = (self.area.mesh, self.guesses.0.len());
        let mut failing = Vec::from_iter(routing.failing());
        failing.shuffle(self.random);
        let one_each =
            BTreeMap::from_iter(failing.into_iter().map(|it| (routing.shape.pole[it], it)));
        for meter in one_each.into_values() {
            let (hops, depth) =
                (mesh.hops_to_poles(meter, ANY_HOPS), routing.shape.depth[meter].max(1));
            self.effort.spend(mesh.neighbours.len() + mesh.uplinks.len());
            let unchosen = mesh.poles().filter(|pole| daps.binary_search(pole).is_err());
            let Some(nearest) = unchosen.map(|pole| hops[pole]).min() else { continue };
            let radius = self.random.random_range(depth.div_ceil(2)..=depth + 1).max(nearest);
            let chosen = daps.iter().filter(|&&dap| hops[dap] <= radius).count();
            self.guesses
                .0
                .push((mesh.poles().filter(|&it| hops[it] <= radius).collect(), chosen as u32 + 1));
        }
        self.guesses.0.len() > before
    }
}
