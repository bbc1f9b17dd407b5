//! The planner's work on the cover: its demands, their bounds, and routing what meets them.

use super::Planner;
use crate::budget::Effort;
use crate::cover::{ALL_ATTEMPTS, Block, side_by_side};
use crate::model::ids::Pole;
use crate::planner::covering::{centred, cover_all_meters, cover_known_rows};
use crate::proof::{Demands, LowerBound};

/// The attempts at elimination so far, the blocks that get them, and the local search's share of the
/// effort after them.
type Turn = (usize, fn(&Block) -> bool, f64);

/// A vast block has much to gain before its bound is of any use. Without one, the first turn is left out.
const TURNS: [Turn; 4] = [
    (0, |block| !block.is_vast(), 0.3),
    (0, |_| true, 0.03),
    (3, Block::is_close, 0.15),
    (ALL_ATTEMPTS, Block::is_close, 1.0),
];

impl<'a> Planner<'a> {
    /// Tries one cover of a large area, where routes are short enough for its rows to be quick to
    /// find. Says whether load has allowed it as a plan.
    pub(super) fn start_from_whole_cover(&mut self, effort: &mut Effort) -> bool {
        let is_planned = Demands::would_be_shallow(self.area.rules)
            && effort.lend(0.05, |effort| self.improve_cover(0, effort));
        if !is_planned {
            (self.demands, self.cover) = (None, None);
        }
        is_planned
    }

    /// Whether only a cheaper cover can lead to a cheaper plan.
    pub(super) fn is_held_by_cover(&self) -> bool {
        self.cover_cost().is_some_and(|cost| cost >= self.best.cost)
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

    /// Gives each block of the demands a cheap cover. Demands are added until those have every meter
    /// within reach, as far as the deadline allows, and they are routed if they are new.
    pub fn cover_demands(&mut self, enough: u64, effort: &mut Effort) {
        if self.cover.as_ref().zip(self.demands.as_ref()).is_none_or(|(it, all)| !all.rows_hold(it))
        {
            self.improve_cover(enough.max(self.cover_cost().unwrap_or(0)), effort);
        }
        let demands = self.demands.as_mut().expect("a cover has been sought");
        if demands.blocks().iter().any(|block| block.cover().is_empty()) {
            let start = self.cover.as_deref().unwrap_or_default();
            cover_known_rows(demands, start, u64::MAX, effort, &mut self.random);
        }
    }

    pub fn demands(&mut self) -> &mut Demands<'a> {
        self.demands.get_or_insert_with(|| Demands::new(self.area.mesh, self.area.rules))
    }

    pub fn known_demands(&self) -> Option<&Demands<'a>> {
        self.demands.as_ref()
    }

    /// Raises [`Self::simple_bound`] with up to so many attempts on each wanted block. Says
    /// whether that has also found a cheaper cover of the demands.
    pub fn narrow_demands(
        &mut self,
        attempts: usize,
        is_wanted: fn(&Block) -> bool,
        effort: &mut Effort,
    ) -> bool {
        let Some(demands) = &mut self.demands else { return false };
        let before = demands.mesh().cost_of(&demands.best_cover());
        for attempts in 0..=attempts {
            let narrow = |_, block: &mut Block, effort: &mut Effort| {
                if is_wanted(block) {
                    block.narrow(attempts, effort);
                }
            };
            // An attempt that is cut short is lost, so the largest block gets all that the others leave.
            if let Some((largest, others)) = demands.blocks_mut().split_last_mut() {
                side_by_side(others, effort, narrow);
                narrow(0, largest, effort);
            }
        }
        self.bound = self.bound.max(LowerBound::by_blocks(demands));
        demands.mesh().cost_of(&demands.best_cover()) < before
    }

    pub(super) fn cover_cost(&self) -> Option<u64> {
        self.cover.as_ref().map(|cover| self.area.mesh.cost_of(cover))
    }

    /// Routes a set of poles that has every meter within reach, and says whether that gave a better plan.
    fn try_cover(&mut self, cover: Vec<Pole>, effort: &mut Effort) -> bool {
        let improved = self.try_poles(&cover, effort);
        self.cover = Some(cover);
        improved
    }

    /// Takes turns between the local search and elimination, until either has a cheaper cover.
    pub(super) fn undercut_cover(&mut self, floor: u64, effort: &mut Effort) -> bool {
        let before = self.cover_cost();
        let has_vast = self.demands.iter().flat_map(Demands::blocks).any(Block::is_vast);
        for &(attempts, is_wanted, share) in &TURNS[usize::from(!has_vast)..] {
            let is_cheaper =
                effort.lend(0.5, |effort| self.narrow_demands(attempts, is_wanted, effort));
            if !is_cheaper && self.best.cost <= floor.max(self.simple_bound().get()) {
                break;
            }
            let improved = effort.lend(share, |effort| self.improve_cover(floor, effort));
            if improved || self.cover_cost() != before {
                return improved;
            }
        }
        false
    }

    pub fn improve_cover(&mut self, floor: u64, effort: &mut Effort) -> bool {
        let enough = floor.max(self.simple_bound().get());
        let demands =
            self.demands.get_or_insert_with(|| Demands::new(self.area.mesh, self.area.rules));
        match cover_all_meters(
            demands,
            self.cover.as_deref().unwrap_or_default(),
            enough,
            effort,
            &mut self.random,
        ) {
            Some(cover) if Some(&cover) != self.cover.as_ref() => self.try_cover(cover, effort),
            _ => false,
        }
    }
}
