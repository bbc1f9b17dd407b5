//! The planner's steps under load where the mesh routes itself.

use super::Planner;
use crate::budget::Effort;
use crate::planner::self_routed::{PoleSearch, sweep};

/// With more DAPs than this, a few neighbours are moved at a time.
const MOST_DAPS_AT_ONCE: usize = 20;
/// The moves without progress that end a first attempt, and what each later attempt adds.
const PATIENCE: [usize; 2] = [40, 10];

impl Planner<'_> {
    /// Adds DAPs to the cover until the plan is valid.
    pub(super) fn start_self_routed(&mut self, effort: &mut Effort) {
        let (Some(cover), Some(budget)) = (&self.cover, self.best.cost.checked_sub(1)) else {
            return;
        };
        let found = PoleSearch::new(&self.area, effort, &mut self.random).grow(cover, budget);
        self.keep(found);
    }

    /// One attempt at a cheaper plan, from the plan or from the cover. Says whether it has found one.
    pub(super) fn move_poles(&mut self, effort: &mut Effort) -> bool {
        let (best, patience) = (&self.best, PATIENCE[0] + PATIENCE[1] * self.attempts.min(100));
        // A window cannot tell how many DAPs a meter has in reach beyond it.
        let is_large = best.daps.len() > MOST_DAPS_AT_ONCE && self.area.rules.redundancy == 1;
        let start = self.cover.as_ref().filter(|_| self.attempts % 3 == 2).unwrap_or(&best.daps);
        let mut search = PoleSearch::new(&self.area, effort, &mut self.random);
        let found = match is_large {
            true => sweep(&mut search, best, patience / 2),
            false => search.settle(start, best.cost - 1, patience),
        };
        self.keep(found)
    }
}
