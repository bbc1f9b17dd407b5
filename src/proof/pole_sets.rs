//! The complete search where the mesh routes itself.
//!
//! A set of poles then has one verdict. That says nothing of its subsets or supersets, so it gives no
//! covering row. Instead, every set in a range of costs that meets the demands is judged.

use super::bound::LowerBound;
use super::demands::Demands;
use crate::budget::Effort;
use crate::model::bits::Dense;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::Pole;
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Forest;
use crate::model::reach::redundancy::Redundancy;
use crate::model::rules::Rules;
use std::ops::Range;

/// A search with more sets than this to judge will hardly end. It takes only this share of its effort,
/// as does one whose end would leave plan and bound apart.
const MANY_SETS: f64 = 1e5;
const LONG_SHOT_SHARE: f64 = 0.05;

pub(crate) enum Finding {
    /// A valid plan, and its poles.
    Plan(Forest, Vec<Pole>),
    Bound(LowerBound),
    /// The effort ran out.
    Open,
}

/// A choice among poles. The last one tried is chosen, and those before it are ruled out.
struct Branch {
    poles: Vec<Pole>,
    tried: usize,
}

/// A depth-first search that can be taken up again where it stopped.
pub(crate) struct PoleSets<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    redundancy: Redundancy<'a>,
    /// No valid plan is cheaper than these costs.
    sought: Range<u64>,
    branches: Vec<Branch>,
    chosen: Dense<Pole>,
    cost: u64,
    /// The poles that are neither chosen nor ruled out.
    open: Dense<Pole>,
}

impl<'a> PoleSets<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        let (chosen, open) = Default::default();
        let redundancy = Redundancy::new(mesh, rules);
        Self { mesh, rules, redundancy, sought: 0..0, branches: Vec::new(), chosen, cost: 0, open }
    }

    /// Goes on with the sets that cost from `bound` up to a mean pole more, and less than `best`.
    pub fn pursue(
        &mut self,
        demands: &Demands,
        (bound, best): (LowerBound, u64),
        effort: &mut Effort,
    ) -> Finding {
        let mesh = self.mesh;
        if self.sought.end <= bound.get() {
            let poles = |stands| mesh.poles().filter(move |&pole| mesh.existing[pole] == stands);
            [self.chosen, self.open] =
                [true, false].map(|it| Dense::new(mesh.pole_count(), poles(it)));
            (self.sought, self.cost) = (bound.get()..best.min(bound.get() + mesh.mean_cost()), 0);
            self.branches.clear();
            if let Some(plan) = self.visit(demands, effort) {
                return plan;
            }
        }
        self.sought = bound.get()..self.sought.end.min(best);
        let kept = (effort.left() as f64 * (1.0 - LONG_SHOT_SHARE)) as u64;
        while !self.branches.is_empty() {
            let sets: f64 = self.branches.iter().map(|it| it.poles.len().max(1) as f64).product();
            let is_long_shot = sets > MANY_SETS || self.sought.end < best;
            if effort.is_spent() || is_long_shot && effort.left() < kept {
                return Finding::Open;
            }
            if let Some(plan) = self.advance().then(|| self.visit(demands, effort)).flatten() {
                return plan;
            }
        }
        Finding::Bound(LowerBound::by_enumeration(self.sought.end))
    }

    /// Takes the next pole of the last branch, or else ends that branch. Says whether it took one.
    fn advance(&mut self) -> bool {
        let Some(Branch { poles, tried }) = self.branches.last_mut() else { return false };
        if let Some(&last) = poles[..*tried].last() {
            self.chosen.toggle(last);
            self.cost -= self.mesh.costs[last];
        }
        let Some(&next) = poles.get(*tried) else {
            poles.iter().for_each(|&pole| self.open.toggle(pole));
            self.branches.pop();
            return false;
        };
        *tried += 1;
        self.chosen.toggle(next);
        self.open.toggle(next);
        self.cost += self.mesh.costs[next];
        true
    }

    /// Branches on the unmet demand with the fewest poles left. Where all are met, it judges the set,
    /// and branches on which further pole to take.
    fn visit(&mut self, demands: &Demands, effort: &mut Effort) -> Option<Finding> {
        let (mesh, rows) = (self.mesh, demands.rows());
        let left = self.sought.end.checked_sub(self.cost + 1)?;
        effort.spend((10 + rows.len()) * (10 + mesh.pole_count() / 32) + mesh.pole_count());
        let unmet = rows.sets.iter().zip(&rows.needs);
        let unmet = unmet.filter(|(row, need)| row.count_in(&self.chosen) < **need as usize);
        let scarcest = unmet.map(|it| it.0).min_by_key(|row| row.count_in(&self.open));
        let may_take = |&pole: &Pole| self.open.contains(pole) && mesh.costs[pole] <= left;
        let poles = match scarcest {
            Some(row) => row.iter().filter(may_take).collect(),
            None => mesh.poles().filter(may_take).collect(),
        };
        self.branches.push(Branch { poles, tried: 0 });
        (scarcest.is_none() && self.sought.contains(&self.cost)).then_some(())?;
        let daps = Vec::from_iter(mesh.poles().filter(|&pole| self.chosen.contains(pole)));
        let forest = self.valid_routes(&daps, effort)?;
        self.sought.end = self.cost;
        Some(Finding::Plan(forest, daps))
    }

    fn valid_routes(&self, daps: &[Pole], effort: &mut Effort) -> Option<Forest> {
        let Self { mesh, rules, .. } = *self;
        let forest = mesh.self_routes(rules, daps, &mesh.all_meters());
        effort.spend(mesh.steps_per_self_routing());
        (!forest.contains(&None) && self.redundancy.short_of(daps).is_empty()).then_some(())?;
        effort.spend(4 * mesh.steps_per_self_routing());
        Evaluation::new(mesh, rules, &forest).serves_all(rules).then_some(forest)
    }
}
