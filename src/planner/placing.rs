//! Finding a valid plan under load: with more DAPs, or with just so many.

use super::medians::Medians;
use crate::budget::Effort;
use crate::model::ids::{Id, Meter, Pole};
use crate::model::mesh::UNREACHED;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::scenario::DelayModel;
use crate::routing::{Area, QUICK, Routing, THOROUGH, route};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use std::collections::HashSet;

/// Routing longer does as much for a near miss as other poles do, so it gets a turn this often.
const TURNS_PER_POLISH: u32 = 6;
const MOST_SHIFTS_TRIED: usize = 12;
/// How much a DAP shuns other trees is drawn anew each time, since dense and thin areas differ.
const SHYNESS: std::ops::Range<f32> = 2.0..20.0;

/// What placing needs, in one place.
pub(super) struct Placing<'a, 'mesh> {
    pub area: &'a Area<'mesh>,
    pub medians: &'a mut Medians<'mesh>,
    pub effort: &'a mut Effort,
    pub random: &'a mut ChaCha8Rng,
}

impl Placing<'_, '_> {
    fn route(&mut self, daps: &[Pole], earlier: Option<&Forest>, patience: usize) -> Routing {
        route(self.area, daps, earlier, patience, self.effort, self.random)
    }

    /// Adds DAPs where meters fail, until the plan is valid or has `too_many`.
    pub fn grow(&mut self, start: &[Pole], least: usize, too_many: usize) -> Option<Forest> {
        let mut daps = start.to_vec();
        while daps.len() < least && self.medians.add_one(&mut daps, Meter::new(0), self.effort) {}
        while daps.len() < too_many && !self.effort.is_late() {
            daps = self.medians.improve(&daps, self.effort);
            let mut routing = self.route(&daps, None, QUICK);
            if !routing.is_valid()
                && let Some(moved) = self.recentre(&daps, &routing)
            {
                let other = self.route(&moved, Some(&routing.forest), QUICK);
                if other.beats(&routing) {
                    (daps, routing) = (moved, other);
                }
            }
            if routing.is_valid() {
                return Some(routing.forest);
            }
            self.medians.learn(&routing, self.effort);
            let failing: Vec<Meter> = routing.failing().collect();
            let more =
                1 + daps.len() * failing.len() / (2 * routing.forest.len()) + daps.len() / 25;
            for _ in 0..more {
                if !self.medians.add_one(&mut daps, *failing.choose(self.random)?, self.effort) {
                    return None;
                }
            }
        }
        None
    }

    /// Looks for a valid plan with as many DAPs as `start`, until the effort is spent, and returns the
    /// best that it has. It takes turns between fresh proposals by hop count and small shifts of the
    /// best set so far.
    pub fn settle(&mut self, start: Vec<Pole>, earlier: Option<&Forest>) -> (Vec<Pole>, Routing) {
        let mut best = self.route(&start, earlier, QUICK);
        let (mut best_daps, mut proposal) = (start.clone(), start);
        let mut tried = HashSet::new();
        let (mut turn, mut repeats) = (0, 0);
        while !best.is_valid() && !self.effort.is_spent() && repeats <= 50 {
            turn += 1;
            let recentred = (turn % 2 == 0).then(|| self.recentre(&best_daps, &best)).flatten();
            let recentred = recentred.filter(|it| !tried.contains(it));
            let fresh = recentred.is_none() && (turn <= 3 || turn % 3 == 0);
            let daps = if let Some(recentred) = recentred {
                recentred
            } else if fresh {
                proposal = self.medians.improve(&proposal, self.effort);
                if tried.contains(&proposal) {
                    proposal = self.jump(&proposal);
                }
                proposal.clone()
            } else {
                self.sound_shift(&best_daps, &best)
            };
            repeats = if tried.insert(daps.clone()) { 0 } else { repeats + 1 };
            let mut routing = self.route(&daps, (!fresh).then_some(&best.forest), QUICK);
            if fresh {
                self.medians.learn(&routing, self.effort);
            }
            let promise = if fresh { 3.0 } else { 1.5 };
            if !routing.is_valid()
                && routing.shortfall < promise * best.shortfall
                && routing.is_near()
            {
                routing = self.route(&daps, Some(&routing.forest), THOROUGH);
            }
            if routing.beats(&best) {
                (best, best_daps) = (routing, daps);
            }
            if turn % TURNS_PER_POLISH == 0 && !best.is_valid() && best.is_near() {
                let polished = self.route(&best_daps, Some(&best.forest), 2 * THOROUGH);
                best = if polished.beats(&best) { polished } else { best };
            }
        }
        (best_daps, best)
    }

    /// Other poles for the same trees, where DAPs pay for what they overhear.
    fn recentre(&mut self, daps: &[Pole], routing: &Routing) -> Option<Vec<Pole>> {
        if self.area.rules.delay_model != DelayModel::SharedChannel {
            return None;
        }
        let shyness = self.random.random_range(SHYNESS);
        Some(self.medians.recentre(daps, routing, shyness, self.effort)).filter(|it| it != daps)
    }

    /// Moves one DAP anywhere, and then lets all settle, to get out of a rut.
    fn jump(&mut self, daps: &[Pole]) -> Vec<Pole> {
        let pole =
            Pole::new(self.random.random_range(0..self.area.mesh.pole_count() as u32) as usize);
        let jumped = replace(daps, self.random.random_range(0..daps.len()), pole);
        if self.random.random_bool(0.5) {
            self.medians.improve(&jumped, self.effort)
        } else {
            jumped
        }
    }

    /// A shift that leaves no meter past the hop limit, if one is soon found.
    fn sound_shift(&mut self, daps: &[Pole], routing: &Routing) -> Vec<Pole> {
        let (mesh, limit) = (self.area.mesh, self.area.rules.depth_limit());
        let mut shifted = Vec::new();
        for _ in 0..MOST_SHIFTS_TRIED {
            shifted = self.shift(daps, routing);
            self.effort.spend(mesh.neighbours.len());
            if !mesh.hops_from(shifted.iter().copied(), limit).contains(&UNREACHED) {
                break;
            }
        }
        shifted
    }

    /// Moves one DAP a hop or two, mostly along the route of a meter that fails.
    fn shift(&mut self, daps: &[Pole], routing: &Routing) -> Vec<Pole> {
        let (mesh, shape) = (self.area.mesh, &routing.shape);
        let failing: Vec<Meter> =
            routing.failing().filter(|&meter| shape.is_routed(meter)).collect();
        let picked = if self.random.random_bool(0.6) { failing.choose(self.random) } else { None };
        let Some(&(mut meter)) = picked.or_else(|| shape.order.choose(self.random)) else {
            return daps.to_vec();
        };
        let depth = self.random.random_range(1..=3_u32).saturating_sub(1).max(1);
        while let Some(Parent::Meter(relay)) = routing.forest[meter]
            && shape.depth[meter] > depth
        {
            meter = relay;
        }
        let place = daps.partition_point(|&dap| dap < shape.pole[meter]);
        let poles = Vec::from_iter(mesh.uplinks.targets(meter));
        poles.choose(self.random).map_or(daps.to_vec(), |&pole| replace(daps, place, pole))
    }
}

/// The DAPs with one of them on another pole, unless that pole is taken.
fn replace(daps: &[Pole], place: usize, pole: Pole) -> Vec<Pole> {
    let mut replaced = daps.to_vec();
    if !daps.contains(&pole) {
        replaced[place] = pole;
        replaced.sort_unstable();
    }
    replaced
}
