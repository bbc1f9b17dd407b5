//! Local search over sets of poles, on the true verdict of each.

use super::moves::{Siting, trees};
use super::trial::Trial;
use crate::budget::Effort;
use crate::graph::placement::Placement;
use crate::graph::shortest::shortest_forest;
use crate::model::ids::Pole;
use crate::model::mesh::forest::Shape;
use crate::model::reach::redundancy::Redundancy;
use crate::proof::fewest_daps;
use crate::routing::Area;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use std::cmp::Reverse;
use std::collections::HashSet;

/// One round of growing adds at most a DAP for every so many that there are.
const GROWTH_DIVISOR: usize = 10;
/// After so many moves with no gain, the meters that fail gain this factor in weight.
const MOVES_PER_WEIGHTING: usize = 25;
const WEIGHT_GROWTH: f64 = 1.6;

pub(in crate::planner) struct PoleSearch<'a> {
    pub(super) area: &'a Area<'a>,
    redundancy: Redundancy<'a>,
    pub(super) effort: &'a mut Effort,
    pub(super) random: &'a mut ChaCha8Rng,
}

impl<'a> PoleSearch<'a> {
    pub fn new(area: &'a Area<'a>, effort: &'a mut Effort, random: &'a mut ChaCha8Rng) -> Self {
        Self { area, redundancy: Redundancy::new(area.mesh, area.rules), effort, random }
    }

    pub(super) fn judge(&mut self, daps: Vec<Pole>) -> Trial {
        Trial::new(self.area, &self.redundancy, daps, self.effort)
    }

    /// Adds DAPs where most meters fail, until the plan is valid or would cost more than `budget`.
    pub fn grow(&mut self, start: &[Pole], budget: u64) -> Option<Placement> {
        let mut trial = self.judge(self.area.mesh.with_existing(start));
        while !trial.is_valid() && !self.effort.is_late() {
            trial = self.enlarged(&trial, budget)?;
        }
        trial.is_valid().then(|| trial.into_placement(self.area))
    }

    /// One round of growing. `None` if the budget allows no further DAP.
    fn enlarged(&mut self, trial: &Trial, budget: u64) -> Option<Trial> {
        let (mesh, count) = (self.area.mesh, trial.daps.len());
        // A meter with no route counts for the DAP that is fewest hops away.
        let nearest = Shape::of(&shortest_forest(mesh, &trial.daps, None));
        let mut trees = trees(&nearest, &trial.failing);
        trees.sort_by_key(|(_, failing)| Reverse(failing.len()));
        let lacking = fewest_daps(mesh, self.area.rules).saturating_sub(count);
        let mut siting = Siting { mesh, daps: trial.daps.clone(), budget };
        for (_, failing) in trees.iter().take(lacking.max(count / GROWTH_DIVISOR).max(1)) {
            siting.add_for(*failing.choose(self.random)?);
        }
        (siting.daps.len() > count).then_some(())?;
        let added = self.judge(siting.daps);
        Some(self.centred(added))
    }

    /// Centres the DAPs for as long as that helps.
    fn centred(&mut self, mut trial: Trial) -> Trial {
        let (mesh, even) = (self.area.mesh, self.area.mesh.per_meter(1.0));
        while !trial.is_valid() && !self.effort.is_late() {
            let mut siting = Siting { mesh, daps: trial.daps.clone(), budget: u64::MAX };
            siting.centre();
            let moved = self.judge(siting.daps);
            if moved.score(&even) >= trial.score(&even) {
                break;
            }
            trial = moved;
        }
        trial
    }

    /// Looks for a valid plan within the budget, from a set that may cost more or less. It gives up
    /// after `patience` moves that find no set with fewer failures.
    pub fn settle(&mut self, start: &[Pole], budget: u64, patience: usize) -> Option<Placement> {
        let (mesh, range) = (self.area.mesh, self.area.rules.pole_radio.range_m());
        let mut trial = self.within(mesh.with_existing(start), budget);
        let mut weights = mesh.per_meter(1.0);
        let (mut score, mut tried) = (trial.score(&weights), HashSet::new());
        let (mut fewest_failing, mut since_fewest, mut since_gain) = (usize::MAX, 0, 0);
        while !trial.is_valid() {
            if since_fewest >= patience || self.effort.is_spent() {
                return None;
            }
            (since_fewest, since_gain) = (since_fewest + 1, since_gain + 1);
            if since_gain % MOVES_PER_WEIGHTING == 0 {
                trial.failing.iter().for_each(|&meter| weights[meter] *= WEIGHT_GROWTH);
                score = trial.score(&weights);
            }
            let mut siting = Siting { mesh, daps: trial.daps.clone(), budget };
            siting.vary(&trial, range, self.random);
            self.effort.spend(10 * mesh.pole_count() + 1000);
            if !tried.insert(siting.daps.clone()) {
                continue;
            }
            let moved = self.judge(siting.daps);
            let moved_score = moved.score(&weights);
            if moved.is_valid() || moved_score < score {
                (trial, score, since_gain) = (moved, moved_score, 0);
                if trial.failing.len() < fewest_failing {
                    (fewest_failing, since_fewest) = (trial.failing.len(), 0);
                }
            }
        }
        Some(trial.into_placement(self.area))
    }

    /// Takes DAPs away or adds some until the budget is just kept. Small trees mostly go first.
    fn within(&mut self, daps: Vec<Pole>, budget: u64) -> Trial {
        let mesh = self.area.mesh;
        let mut siting = Siting { mesh, daps, budget };
        if mesh.cost_of(&siting.daps) > budget {
            let (shape, mut sizes) =
                (Shape::of(&shortest_forest(mesh, &siting.daps, None)), mesh.per_pole(1.0));
            shape.order.iter().for_each(|&meter| sizes[shape.pole[meter]] += 1.0);
            let odds = |&dap: &Pole| mesh.costs[dap] as f64 / sizes[dap];
            while mesh.cost_of(&siting.daps) > budget
                && let Ok(&dap) = siting.daps.choose_weighted(self.random, odds)
            {
                siting.remove(dap);
            }
        }
        let judged = self.judge(siting.daps);
        let mut trial = self.centred(judged);
        while !trial.is_valid()
            && !self.effort.is_spent()
            && let Some(larger) = self.enlarged(&trial, budget)
        {
            trial = larger;
        }
        trial
    }
}
