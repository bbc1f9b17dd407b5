//! One attempt at a plan with a DAP fewer: first the poles, and then the routing to them.

use super::Planner;
use crate::budget::Effort;
use crate::model::ids::Pole;
use crate::routing::{NEAR_STRAIN, Routing, anneal};

/// The work of a first attempt, in rounds of routing, and what each later attempt adds.
const ROUNDS_TO_PLACE: [usize; 2] = [200, 200];
const ROUNDS_TO_ANNEAL: [usize; 2] = [800, 400];

impl Planner<'_> {
    /// Starts from a promising set, from the cover or from the plan. Says whether the plan is better.
    pub(super) fn drop_one(&mut self, effort: &mut Effort) -> bool {
        let (best, attempts) = (self.best.clone(), self.attempts);
        let promising = self.promising.take().filter(|it| it.len() < best.daps.len());
        let cover = self
            .cover
            .clone()
            .filter(|it| it.len() + 1 == best.daps.len() && attempts.is_multiple_of(2));
        let (daps, routing) = effort.lend_for(self.steps(ROUNDS_TO_PLACE), |effort| {
            self.placing(effort, |placing| match promising.or(cover) {
                Some(start) => placing.settle(start, None),
                None => {
                    let fewer = placing.medians.without_one(&best.daps, attempts / 2);
                    placing.settle(fewer, Some(&best.forest))
                }
            })
        });
        if routing.is_valid() {
            return self.adopt(routing.forest, &[]);
        }
        self.near_miss.take_if(|it| it.daps.len() >= best.daps.len());
        let earlier = self.near_miss.clone();
        self.anneal(&daps, &routing, effort)
            || earlier.is_some_and(|it| self.anneal(&it.daps, &it.routing, effort))
    }

    fn steps(&self, [first, more]: [usize; 2]) -> usize {
        self.area.steps_per_round() * (first + more * self.attempts)
    }

    fn anneal(&mut self, daps: &[Pole], start: &Routing, effort: &mut Effort) -> bool {
        let annealed = effort.lend_for(self.steps(ROUNDS_TO_ANNEAL), |effort| {
            anneal(&self.area, daps, start, effort, &mut self.random)
        });
        let to_beat = self.near_miss.as_ref().map_or(NEAR_STRAIN, |it| it.strain);
        match annealed {
            Some(it) if it.routing.is_valid() => return self.adopt(it.routing.forest, &[]),
            Some(it) if it.strain < to_beat => self.near_miss = Some(it),
            _ => {}
        }
        false
    }
}
