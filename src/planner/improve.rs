//! Improves the plan of one area, a step at a time. The plan is valid between steps.

use super::covering::{centred, cover_all_meters, cover_known_rows};
use super::medians::Medians;
use super::placing::Placing;
use super::windows::{WindowSize, sweep};
use crate::budget::Effort;
use crate::model::evaluate::Evaluation;
use crate::model::forest::{Forest, daps_of};
use crate::model::ids::Pole;
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;
use crate::proof::{Demands, LowerBound};
use crate::routing::{Area, QUICK, THOROUGH, route};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Larger areas are planned tile by tile.
const TILE: WindowSize = WindowSize { meters: 16_000, daps: usize::MAX };
/// With more DAPs than this, one is dropped from a group of neighbours at a time.
const GROUP: WindowSize = WindowSize { meters: usize::MAX, daps: 10 };
/// Where windows have broken each other's plans, this much around the damage is mended.
const PATCH: WindowSize = WindowSize { meters: TILE.meters, daps: 4 };

pub(crate) struct Planner<'a> {
    area: Area<'a>,
    best: Forest,
    daps: usize,
    /// The plan is still the one with a DAP on every pole.
    untouched: bool,
    demands: Option<Demands<'a>>,
    /// The smallest set of poles found that has every meter within reach.
    cover: Vec<Pole>,
    medians: Option<Medians<'a>>,
    attempts: usize,
    by_capacity: LowerBound,
    random: ChaCha8Rng,
}

impl<'a> Planner<'a> {
    /// `witness` is the valid plan with a DAP on every pole.
    pub(super) fn new(area: Area<'a>, witness: Forest, seed: u64) -> Self {
        Self {
            by_capacity: LowerBound::by_capacity(area.mesh, area.rules),
            area,
            daps: daps_of(&witness).len(),
            best: witness,
            untouched: true,
            demands: None,
            cover: Vec::new(),
            medians: None,
            attempts: 0,
            random: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    pub(super) fn is_tiled(&self) -> bool {
        self.area.mesh.meter_count() > TILE.meters && self.daps > 1
    }

    pub fn daps(&self) -> usize {
        self.daps
    }

    pub fn mesh(&self) -> &'a Mesh {
        self.area.mesh
    }

    pub fn rules(&self) -> &'a Rules {
        self.area.rules
    }

    /// The best valid plan so far.
    pub fn best(&self) -> &Forest {
        &self.best
    }

    /// The steps of one round of routing, as a measure for other work on this area.
    pub fn steps_per_round(&self) -> usize {
        self.area.steps_per_round()
    }

    /// Routes a cover of the known demands if it reaches every meter, and says whether it does.
    pub fn take_cover(&mut self, cover: Vec<Pole>, effort: &mut Effort) -> bool {
        let reaches_all = self.demands().accept(&cover, effort);
        if reaches_all {
            let centred = centred(self.demands(), cover.clone(), effort);
            let cover = if self.demands().accept(&centred, effort) { centred } else { cover };
            self.try_cover(cover, effort);
        }
        reaches_all
    }

    /// A small cover of the demands' matrix for a solver to start from. Demands are added until it
    /// has every meter within reach, as far as the deadline allows, and it is routed if it is new.
    pub fn cover_of_demands(&mut self, enough: usize, effort: &mut Effort) -> Vec<Pole> {
        self.improve_cover(enough.max(self.cover.len()), effort);
        let demands = self.demands.as_ref().expect("a cover has been sought");
        cover_known_rows(demands, &self.cover, usize::MAX, effort, &mut self.random)
    }

    pub fn demands(&mut self) -> &mut Demands<'a> {
        self.demands.get_or_insert_with(|| Demands::new(self.area.mesh, self.area.rules))
    }

    pub fn known_demands(&self) -> Option<&Demands<'a>> {
        self.demands.as_ref()
    }

    /// The bound that needs no solver.
    pub fn simple_bound(&self) -> LowerBound {
        let by_demands = self.demands.as_ref().map(LowerBound::by_disjoint_demands);
        self.by_capacity.max(by_demands.unwrap_or_default())
    }

    /// Keeps a valid forest if it has fewer DAPs, and says whether it does.
    pub fn adopt(&mut self, forest: Forest) -> bool {
        let daps = daps_of(&forest).len();
        let better = daps < self.daps;
        if better {
            (self.best, self.daps) = (forest, daps);
        }
        better
    }

    /// Routes a set of poles that has every meter within reach, and says whether that gave a better plan.
    fn try_cover(&mut self, cover: Vec<Pole>, effort: &mut Effort) -> bool {
        self.cover = cover;
        let enough_room = self.cover.len() >= self.by_capacity.get();
        if self.cover.len() >= self.daps || !enough_room {
            return false;
        }
        let routing = route(&self.area, &self.cover, None, QUICK, effort, &mut self.random);
        routing.is_valid() && self.adopt(routing.forest)
    }

    /// The first plan, which is found whatever it costs.
    pub(super) fn start(&mut self, effort: &mut Effort) {
        if self.is_tiled() {
            effort.lend(0.0, |effort| self.sweep(TILE, effort));
        } else if self.daps > 1 && !effort.lend(0.1, |effort| self.improve_cover(0, effort)) {
            let (cover, least, too_many) =
                (self.cover.clone(), self.simple_bound().get(), self.daps);
            if let Some(forest) =
                self.placing(effort, |placing| placing.grow(&cover, least, too_many))
            {
                self.adopt(forest);
            }
        }
        self.untouched = false;
    }

    /// Works until the plan is better, or has only `floor` DAPs, or the effort is spent. Says
    /// whether it is better.
    pub(super) fn improve(&mut self, floor: usize, effort: &mut Effort) -> bool {
        while self.daps > floor.max(self.simple_bound().get()) && !effort.is_spent() {
            let improved = if self.is_tiled() {
                effort.lend(if self.attempts == 0 { 0.5 } else { 1.0 }, |effort| {
                    self.sweep(TILE, effort)
                })
            } else if self.cover.is_empty() || self.cover.len() >= self.daps {
                let before = self.cover.len();
                let improved = self.improve_cover(floor, effort);
                if self.cover.len() == before {
                    return false;
                }
                improved
            } else if self.daps > GROUP.daps {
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

    fn improve_cover(&mut self, floor: usize, effort: &mut Effort) -> bool {
        let enough = floor.max(self.simple_bound().get());
        let demands =
            self.demands.get_or_insert_with(|| Demands::new(self.area.mesh, self.area.rules));
        match cover_all_meters(demands, &self.cover, enough, effort, &mut self.random) {
            Some(cover) if cover != self.cover => self.try_cover(cover, effort),
            _ => false,
        }
    }

    fn placing<T>(&mut self, effort: &mut Effort, work: impl FnOnce(&mut Placing) -> T) -> T {
        let (area, daps) = (&self.area, if self.untouched { self.cover.len() } else { self.daps });
        let medians = self.medians.get_or_insert_with(|| Medians::new(area, daps, effort));
        work(&mut Placing { area, medians, effort, random: &mut self.random })
    }

    /// Tries for one DAP fewer, from the cover or from the plan. Each attempt gets longer.
    fn drop_one(&mut self, effort: &mut Effort) -> bool {
        let (best, attempts) = (self.best.clone(), self.attempts);
        let cover = (self.cover.len() + 1 == self.daps && attempts.is_multiple_of(2))
            .then(|| self.cover.clone());
        let steps = self.area.steps_per_round() * 400 * (1 + attempts);
        let found = effort.lend_for(steps, |effort| {
            self.placing(effort, |placing| match cover {
                Some(cover) => placing.settle(cover, None),
                None => {
                    let fewer = placing.medians.without_one(&daps_of(&best), attempts / 2);
                    placing.settle(fewer, Some(&best))
                }
            })
        });
        found.is_some_and(|forest| self.adopt(forest))
    }

    fn sweep(&mut self, size: WindowSize, effort: &mut Effort) -> bool {
        let untouched = self.untouched;
        let replan = |area: Area, forest: Forest, effort: &mut Effort, random: &mut ChaCha8Rng| {
            let mut planner = Planner { untouched, ..Planner::new(area, forest, random.random()) };
            if untouched {
                planner.start(effort);
            }
            while planner.improve(0, effort) {}
            planner.best
        };
        let forest =
            sweep(&self.area, &self.best, size, |_| true, (effort, &mut self.random), replan);
        effort.spend(self.area.steps_per_round());
        daps_of(&forest).len() < self.daps
            && self.mend(forest, effort).is_some_and(|it| self.adopt(it))
    }

    /// Checks a swept forest as a whole, and routes again or adds DAPs where it fails.
    fn mend(&mut self, mut forest: Forest, effort: &mut Effort) -> Option<Forest> {
        let Area { mesh, rules, .. } = self.area;
        let patch = |area: Area, forest: Forest, effort: &mut Effort, random: &mut ChaCha8Rng| {
            let daps = daps_of(&forest);
            let routing = route(&area, &daps, Some(&forest), THOROUGH, effort, random);
            if routing.is_valid() {
                return routing.forest;
            }
            let medians = &mut Medians::new(&area, daps.len(), effort);
            let mut placing = Placing { area: &area, medians, effort, random };
            placing.grow(&daps, 0, usize::MAX).unwrap_or(forest)
        };
        for _ in 0..8 {
            let evaluation = Evaluation::new(mesh, rules, &forest);
            effort.spend(self.area.steps_per_evaluation());
            if evaluation.serves_all(rules) {
                return Some(forest);
            }
            let fails = |meter| !evaluation.is_served(rules, meter);
            forest = sweep(&self.area, &forest, PATCH, fails, (effort, &mut self.random), patch);
        }
        None
    }
}
