//! Improves the plan of one area, a step at a time. The plan is valid between steps.

mod covers;
mod fewer;
mod self_routed;

use super::covering::roomy_cover;
use super::medians::{Medians, likely_meters_per_dap};
use super::mending::mend;
use super::placing::Placing;
use super::priced::{Guesses, Pricing};
use super::splitting::split_until_valid;
use super::windows::{WindowSize, sweep};
use crate::budget::Effort;
use crate::graph::placement::Placement;
use crate::model::ids::Pole;
use crate::model::mesh::forest::{Forest, daps_of};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::rules::Rules;
use crate::proof::{Demands, LowerBound, fewest_daps};
use crate::routing::{Annealed, Area, QUICK, route};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Larger areas are planned tile by tile.
const MOST_METERS: usize = 40_000;
const TILE: WindowSize = WindowSize { meters: 16_000, daps: usize::MAX };
/// With more DAPs than this, one is dropped from a group of neighbours at a time.
const GROUP: WindowSize = WindowSize { meters: usize::MAX, daps: 10 };

pub(crate) struct Planner<'a> {
    area: Area<'a>,
    best: Placement,
    /// DAPs cost the same and may be shifted freely.
    plain: bool,
    /// The plan is still the one with a DAP on every pole.
    untouched: bool,
    demands: Option<Demands<'a>>,
    /// The cheapest set of poles found that has every meter within reach.
    cover: Option<Vec<Pole>>,
    /// A set that is more likely to work under load, and may not yet have been tried for long.
    promising: Option<Vec<Pole>>,
    /// The nearest that annealing has come to a plan with fewer DAPs.
    near_miss: Option<Annealed>,
    medians: Option<Medians<'a>>,
    guesses: Guesses,
    attempts: usize,
    /// The best of the bounds that do not follow the demands.
    bound: LowerBound,
    random: ChaCha8Rng,
}

impl<'a> Planner<'a> {
    /// `witness` is the valid plan with a DAP on every pole.
    pub(super) fn new(area: Area<'a>, witness: Forest, seed: u64) -> Self {
        let Area { mesh, rules, .. } = area;
        Self {
            best: Placement::new(mesh, rules, witness, &Vec::from_iter(mesh.poles())),
            plain: mesh.is_plain(rules) && !rules.routes_itself,
            untouched: true,
            demands: None,
            cover: None,
            promising: None,
            near_miss: None,
            medians: None,
            guesses: Guesses::default(),
            attempts: 0,
            bound: LowerBound::by_capacity(mesh, rules),
            random: ChaCha8Rng::seed_from_u64(seed),
            area,
        }
    }

    pub(super) fn is_tiled(&self) -> bool {
        self.plain && self.area.mesh.meter_count() > MOST_METERS && self.best.cost > 1
    }

    pub fn mesh(&self) -> &'a Mesh {
        self.area.mesh
    }

    pub fn rules(&self) -> &'a Rules {
        self.area.rules
    }

    /// The best valid plan so far.
    pub fn best(&self) -> &Placement {
        &self.best
    }

    /// The steps of one round of routing, as a measure for other work on this area.
    pub fn steps_per_round(&self) -> usize {
        self.area.steps_per_round()
    }

    /// Routes poles that have room for all meters, and starts from them in later attempts.
    pub fn take_siting(&mut self, poles: &[Pole], effort: &mut Effort) {
        self.try_poles(poles, effort);
        self.promising = Some(poles.to_vec());
    }

    /// The bound that needs no solver.
    pub fn simple_bound(&self) -> LowerBound {
        let by_demands = self.demands.as_ref().map(LowerBound::by_blocks);
        self.bound.max(by_demands.unwrap_or_default())
    }

    /// Keeps a valid forest to these poles if it costs less, and says whether it does.
    pub fn adopt(&mut self, forest: Forest, poles: &[Pole]) -> bool {
        self.keep(Some(Placement::new(self.area.mesh, self.area.rules, forest, poles)))
    }

    fn keep(&mut self, found: Option<Placement>) -> bool {
        let cheaper = found.filter(|it| it.cost < self.best.cost);
        let sound = cheaper.filter(|it| it.follows_from_its_daps(self.area.mesh, self.area.rules));
        sound.map(|it| self.best = it).is_some()
    }

    fn try_poles(&mut self, poles: &[Pole], effort: &mut Effort) -> bool {
        if !(self.bound.get()..self.best.cost).contains(&self.area.mesh.cost_of(poles)) {
            return false;
        }
        let routing = route(&self.area, poles, None, QUICK, effort, &mut self.random);
        routing.is_valid() && self.adopt(routing.forest, poles)
    }

    /// The first plan, which is found whatever it costs.
    pub(super) fn start(&mut self, effort: &mut Effort) {
        if self.is_tiled() {
            if !self.start_from_whole_cover(effort) {
                effort.lend(0.0, |effort| self.sweep(TILE, effort));
            }
        } else if self.best.cost > self.bound.get()
            && !effort.lend(0.05, |effort| self.improve_cover(0, effort))
        {
            self.start_under_load(effort);
        }
        self.untouched = false;
    }

    fn start_under_load(&mut self, effort: &mut Effort) {
        if self.area.rules.routes_itself {
            return self.start_self_routed(effort);
        }
        let Some(mut start) =
            self.cover.clone().filter(|_| self.cover_cost() < Some(self.best.cost))
        else {
            return;
        };
        let Area { mesh, rules, .. } = self.area;
        if !self.area.is_window() {
            self.bound = self.bound.max(LowerBound::by_ceilings(mesh, rules));
        }
        let deepest = mesh.hops_from(start.iter().copied(), ANY_HOPS).into_iter().max();
        if start.len() >= fewest_daps(mesh, rules)
            && self.area.roomy_depth().is_some_and(|roomy| deepest > Some(roomy))
            && let Some(roomy) =
                effort.lend(0.1, |effort| roomy_cover(&self.area, effort, &mut self.random))
        {
            if self.try_poles(&roomy, effort) {
                return;
            }
            self.promising = Some(roomy.clone());
            start = roomy;
        }
        if !self.plain {
            self.undercut(effort);
            return;
        }
        let (least, too_many) = (self.simple_bound().get() as usize, self.best.daps.len());
        let likely = mesh.meter_count().div_ceil(likely_meters_per_dap(rules));
        let least = least.max(likely.min(too_many - 1));
        if least > start.len().max(GROUP.daps)
            && let Some(forest) =
                split_until_valid(&self.area, &start, least, effort, &mut self.random)
            && self.adopt(forest, &[])
        {
            return;
        }
        if let Some(forest) = self.placing(effort, |it| it.grow(&start, least, too_many)) {
            self.adopt(forest, &[]);
        }
    }

    /// Works until the plan is better, or costs only `floor`, or the effort is spent. Says whether
    /// it is better.
    pub(super) fn improve(&mut self, floor: u64, effort: &mut Effort) -> bool {
        while self.best.cost > floor.max(self.simple_bound().get()) && !effort.is_spent() {
            let improved = if self.is_tiled() && !self.is_held_by_cover() {
                effort.lend(if self.attempts == 0 { 0.5 } else { 1.0 }, |effort| {
                    self.sweep(TILE, effort)
                })
            } else if self.cover_cost().is_none_or(|cost| cost >= self.best.cost) {
                let before = self.cover_cost();
                let improved = self.undercut_cover(floor, effort);
                if self.cover_cost() == before {
                    return false;
                }
                improved
            } else if self.area.rules.routes_itself {
                self.move_poles(effort)
            } else if !self.plain {
                self.undercut(effort)
            } else if self.best.daps.len() > GROUP.daps && !self.is_turn_of_whole_area() {
                effort
                    .lend_for(self.area.steps_per_round() * 60, |effort| self.sweep(GROUP, effort))
            } else {
                self.drop_one(effort)
            };
            self.attempts += 1;
            if improved {
                return true;
            }
        }
        false
    }

    /// Next to the least count that a cap allows, no group has a DAP's worth of room to spare.
    fn is_turn_of_whole_area(&self) -> bool {
        let least = fewest_daps(self.area.mesh, self.area.rules);
        self.best.daps.len() <= least + 2 && self.attempts.is_multiple_of(2)
    }

    /// One attempt at a cheaper plan where DAPs cannot be shifted freely.
    fn undercut(&mut self, effort: &mut Effort) -> bool {
        let Self {
            area, best, demands: Some(demands), cover: Some(cover), guesses, random, ..
        } = self
        else {
            return false;
        };
        let mut pricing = Pricing { area, demands, guesses, effort, random };
        let found = if self.attempts.is_multiple_of(8) {
            pricing.undercut(best, cover)
        } else {
            pricing.trim(best)
        };
        self.keep(found)
    }

    fn placing<T>(&mut self, effort: &mut Effort, work: impl FnOnce(&mut Placing) -> T) -> T {
        let expected =
            self.cover.as_ref().filter(|_| self.untouched).unwrap_or(&self.best.daps).len();
        let area = &self.area;
        let medians = self.medians.get_or_insert_with(|| Medians::new(area, expected, effort));
        work(&mut Placing { area, medians, effort, random: &mut self.random })
    }

    fn sweep(&mut self, size: WindowSize, effort: &mut Effort) -> bool {
        let untouched = self.untouched;
        let replan = |area: Area, forest: Forest, effort: &mut Effort, random: &mut ChaCha8Rng| {
            let mut planner = Planner { untouched, ..Planner::new(area, forest, random.random()) };
            if untouched {
                planner.start(effort);
            }
            while planner.improve(0, effort) {}
            planner.best.forest
        };
        let forest = sweep(
            &self.area,
            &self.best.forest,
            size,
            |_| true,
            (effort, &mut self.random),
            replan,
        );
        effort.spend(self.area.steps_per_round());
        daps_of(&forest).len() < self.best.daps.len()
            && mend(&self.area, forest, effort, &mut self.random)
                .is_some_and(|it| self.adopt(it, &[]))
    }
}
