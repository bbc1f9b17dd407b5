//! Decides whether a set of poles can serve all meters, by branching over parents.

use super::optimist::Optimist;
use crate::methods::effort::Effort;
use crate::model::evaluate::Evaluation;
use crate::model::forest::{Forest, Parent};
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;

/// Branching recurses once for each meter, and is hopeless long before this.
const MOST_METERS_TO_BRANCH: usize = 500;

/// Proof that no valid plan uses these poles alone, whichever of them it takes.
pub(crate) struct Refuted {
    poles: Vec<u32>,
}

impl Refuted {
    pub fn holds(&self, pole: u32) -> bool {
        self.poles.binary_search(&pole).is_ok()
    }
}

pub(crate) enum Decision {
    Served(Forest),
    Refuted(Refuted),
    /// The effort ran out.
    Open,
}

/// Decides on a set of poles in rising order. A refutation is widened to as many poles as it can.
pub(crate) fn decide(mesh: &Mesh, rules: &Rules, poles: &[u32], effort: &mut Effort) -> Decision {
    let mut refuted = match decide_once(mesh, rules, poles, effort) {
        Decision::Refuted(refuted) => refuted,
        other => return other,
    };
    let others: Vec<u32> = mesh.poles().filter(|&pole| !refuted.holds(pole)).collect();
    let mut groups = vec![&others[..]];
    while let Some(group) = groups.pop().filter(|_| !effort.is_spent()) {
        let mut wider = [&refuted.poles, group].concat();
        wider.sort_unstable();
        // With no effort to branch, only the quick arguments are tried.
        match effort.lend(0.0, |effort| decide_once(mesh, rules, &wider, effort)) {
            Decision::Refuted(wider) => refuted = wider,
            _ if group.len() > 1 => groups.extend(group.chunks(group.len().div_ceil(2))),
            _ => {}
        }
    }
    Decision::Refuted(refuted)
}

fn decide_once(mesh: &Mesh, rules: &Rules, poles: &[u32], effort: &mut Effort) -> Decision {
    let optimist = Optimist::new(mesh, rules, poles);
    let steps = 20 * mesh.neighbours.len() + 2500 * mesh.meter_count();
    effort.spend(10 * steps);
    let refuted = || Decision::Refuted(Refuted { poles: poles.to_vec() });
    if optimist.poles_fail() {
        return refuted();
    }
    if mesh.meter_count() > MOST_METERS_TO_BRANCH {
        return Decision::Open;
    }
    let mut order: Vec<u32> = mesh.meters().collect();
    order.sort_by_key(|&meter| optimist.fewest_hops(meter));
    let choices = |&meter: &u32| {
        let depth = |parent| match parent {
            Parent::Pole(_) => 0,
            Parent::Meter(relay) => optimist.fewest_hops(relay),
        };
        let mut parents: Vec<(Parent, f32)> = mesh.parents_among(meter, poles).collect();
        parents.sort_by_key(|&(parent, error_rate)| (depth(parent), error_rate.to_bits()));
        (meter, parents.into_iter().map(|(parent, _)| parent).collect())
    };
    let choices: Vec<(u32, Vec<Parent>)> = order.iter().map(choices).collect();
    let mut branching =
        Branching { mesh, rules, optimist, forest: vec![None; order.len()], effort, steps };
    match branching.complete(&choices) {
        Some(true) => Decision::Served(branching.forest),
        Some(false) => refuted(),
        None => Decision::Open,
    }
}

struct Branching<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    optimist: Optimist<'a>,
    forest: Forest,
    effort: &'a mut Effort,
    steps: usize,
}

impl Branching<'_> {
    /// Whether parents for the remaining meters make the forest valid, or `None` if left open.
    fn complete(&mut self, remaining: &[(u32, Vec<Parent>)]) -> Option<bool> {
        let Some(((meter, parents), later)) = remaining.split_first() else {
            return Some(
                Evaluation::new(self.mesh, self.rules, &self.forest).serves_all(self.rules),
            );
        };
        for &parent in parents {
            if self.effort.is_spent() {
                return None;
            }
            self.effort.spend(self.steps);
            self.forest[*meter as usize] = Some(parent);
            if self.optimist.doom(&self.forest).is_none() && self.complete(later)? {
                return Some(true);
            }
        }
        self.forest[*meter as usize] = None;
        Some(false)
    }
}
