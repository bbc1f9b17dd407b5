//! Finds states that others make needless.
//!
//! A state is needless if another, with up to two more columns, covers as much for no more. Whatever
//! could complete the first then completes the second.

use super::mask::Mask;
use super::state::State;

const MOST_EXTRA_COLUMNS: u64 = 2;
/// States at each tip of the search tree.
const TIP: usize = 4;
/// A search for a better state gives up after so many looks. It starts among the most alike.
const LOOKS: usize = 60;

/// For each slot, the columns that cover it.
pub(super) struct Extras {
    of: Vec<Vec<(Mask, u64)>>,
    /// The slots that share a column with each slot.
    near: Vec<Mask>,
    least_cost: u64,
}

/// No state of a group covers more or costs less.
#[derive(Clone, Copy)]
struct Limit {
    covers: Mask,
    cost: u64,
}

impl Limit {
    const NONE: Self = Self { covers: Mask::EMPTY, cost: u64::MAX };

    fn of(state: &State) -> Self {
        Self { covers: state.covers, cost: state.cost }
    }

    fn with(self, other: Self) -> Self {
        Self { covers: self.covers.with(other.covers), cost: self.cost.min(other.cost) }
    }
}

impl Extras {
    pub fn new(slots: usize, columns: impl Iterator<Item = (Mask, u64)>) -> Self {
        let (of, near) = (vec![Vec::new(); slots], vec![Mask::EMPTY; slots]);
        let mut extras = Self { of, near, least_cost: u64::MAX };
        for (covers, cost) in columns {
            extras.least_cost = extras.least_cost.min(cost);
            covers.slots().for_each(|slot| {
                extras.of[slot].push((covers, cost));
                extras.near[slot] = extras.near[slot].with(covers);
            });
        }
        extras
    }

    /// Whether some state within a limit could make this one needless.
    #[inline]
    fn may_match(&self, limit: Limit, state: &State) -> bool {
        let Some(mut budget) = state.cost.checked_sub(limit.cost) else { return false };
        let mut missing = state.covers.without(limit.covers);
        for _ in 0..MOST_EXTRA_COLUMNS {
            let Some(slot) = missing.first() else { return true };
            let Some(left) = budget.checked_sub(self.least_cost) else { return false };
            (missing, budget) = (missing.without(self.near[slot]), left);
        }
        missing.is_empty()
    }

    fn can_cover(&self, missing: Mask, budget: u64, columns: u64) -> bool {
        let Some(slot) = missing.first() else { return true };
        let helps = |&(covers, cost): &(Mask, u64)| {
            cost <= budget && self.can_cover(missing.without(covers), budget - cost, columns - 1)
        };
        columns > 0 && budget >= self.least_cost && self.of[slot].iter().any(helps)
    }

    #[inline]
    fn matches(&self, other: &State, state: &State) -> bool {
        let missing = state.covers.without(other.covers);
        self.may_match(Limit::of(other), state)
            && self.can_cover(missing, state.cost - other.cost, MOST_EXTRA_COLUMNS)
    }
}

/// Removes needless states, though not surely all. Returns the number of looks that it took.
pub(super) fn thin(states: &mut Vec<State>, extras: &Extras) -> usize {
    states.sort_unstable_by_key(|state| (state.covers, state.cost));
    states.dedup_by_key(|state| state.covers);
    // Node n has the children 2n and 2n + 1, and the tips come last.
    let tips = states.len().div_ceil(TIP).next_power_of_two();
    let mut tree = vec![Limit::NONE; 2 * tips];
    for (tip, group) in tree[tips..].iter_mut().zip(states.chunks(TIP)) {
        *tip = group.iter().map(Limit::of).fold(Limit::NONE, Limit::with);
    }
    (1..tips).rev().for_each(|node| tree[node] = tree[2 * node].with(tree[2 * node + 1]));
    let mut kept = vec![true; states.len()];
    let (mut pending, mut last_match, mut all_looks) = (Vec::new(), 0, 0);
    for (place, state) in states.iter().enumerate() {
        let matches = |&it: &usize| it != place && kept[it] && extras.matches(&states[it], state);
        let (mut found, mut above) = (Some(last_match).filter(matches), tips + place / TIP);
        pending.clear();
        pending.push(above);
        let mut looks = 0;
        while found.is_none() && looks < LOOKS && (above > 1 || !pending.is_empty()) {
            let node = pending.pop().unwrap_or_else(|| {
                let sibling = above ^ 1;
                above /= 2;
                sibling
            });
            looks += 1;
            if !extras.may_match(tree[node], state) {
                continue;
            }
            if node < tips {
                pending.extend([2 * node, 2 * node + 1]);
            } else {
                looks += TIP;
                found = ((node - tips) * TIP..states.len()).take(TIP).find(matches);
            }
        }
        all_looks += looks;
        (kept[place], last_match) = (found.is_none(), found.unwrap_or(last_match));
    }
    let mut kept = kept.into_iter();
    states.retain(|_| kept.next() == Some(true));
    all_looks
}
