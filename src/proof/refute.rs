//! Decides whether a set of poles can serve all meters, by branching over parents.

use super::optimist::Optimist;
use crate::budget::Effort;
use crate::model::evaluate::Evaluation;
use crate::model::forest::{Forest, Parent};
use crate::model::ids::{Id, Meter, Pole};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::rules::Rules;

/// Branching recurses once for each meter, and is hopeless long before this.
const MOST_METERS_TO_BRANCH: usize = 500;

/// Proof that no valid plan uses these poles alone, whichever of them it takes.
pub(crate) struct Refuted {
    poles: Vec<Pole>,
}

impl Refuted {
    pub fn holds(&self, pole: Pole) -> bool {
        self.poles.binary_search(&pole).is_ok()
    }
}

pub(crate) enum Decision {
    Served(Forest),
    Refuted(Refuted),
    /// The effort ran out.
    Open,
}

/// Decides on a set of poles in rising order. A refutation is widened to more poles where it can be.
pub(crate) fn decide(mesh: &Mesh, rules: &Rules, poles: &[Pole], effort: &mut Effort) -> Decision {
    match examine(mesh, rules, poles, effort) {
        Ok(optimist) => branch(mesh, rules, poles, optimist, effort),
        Err(blamed) => Decision::Refuted(widen(mesh, rules, poles, blamed, effort)),
    }
}

/// The steps of judging one partial routing.
fn steps_per_node(mesh: &Mesh) -> usize {
    15 * mesh.neighbours.len() + 1500 * mesh.meter_count()
}

/// What is known of the poles, or a meter to blame if they fail with no branching.
fn examine<'a>(
    mesh: &'a Mesh,
    rules: &'a Rules,
    poles: &[Pole],
    effort: &mut Effort,
) -> Result<Optimist<'a>, Meter> {
    effort.spend(12 * steps_per_node(mesh));
    let optimist = Optimist::new(mesh, rules, poles)?;
    if optimist.doom(&mesh.per_meter(None)).is_none() {
        return Ok(optimist);
    }
    Err(mesh.meters().max_by_key(|&meter| optimist.fewest_hops(meter)).unwrap_or(Meter::new(0)))
}

/// Adds poles while the set still fails: in groups that halve, those far from the blamed meter first.
fn widen(
    mesh: &Mesh,
    rules: &Rules,
    poles: &[Pole],
    blamed: Meter,
    effort: &mut Effort,
) -> Refuted {
    let mut refuted = Refuted { poles: poles.to_vec() };
    let hops = mesh.hops_to_poles(blamed, ANY_HOPS);
    let distance = |pole: Pole| mesh.distance(blamed, Parent::Pole(pole)).to_bits();
    let mut others: Vec<Pole> = mesh.poles().filter(|&pole| !refuted.holds(pole)).collect();
    others.sort_by_key(|&pole| (hops[pole], distance(pole)));
    let (mut groups, mut helpful_poles) = (vec![&others[..]], 0);
    while let Some(group) = groups.pop().filter(|_| helpful_poles < 3 && !effort.is_late()) {
        let mut wider = [&refuted.poles, group].concat();
        wider.sort_unstable();
        match examine(mesh, rules, &wider, effort) {
            Err(_) => refuted.poles = wider,
            Ok(_) if group.len() > 1 => groups.extend(group.chunks(group.len().div_ceil(2))),
            Ok(_) => helpful_poles += 1,
        }
    }
    refuted
}

fn branch(
    mesh: &Mesh,
    rules: &Rules,
    poles: &[Pole],
    optimist: Optimist,
    effort: &mut Effort,
) -> Decision {
    if mesh.meter_count() > MOST_METERS_TO_BRANCH {
        return Decision::Open;
    }
    let mut order: Vec<Meter> = mesh.meters().collect();
    order.sort_by_key(|&meter| optimist.fewest_hops(meter));
    let choices = |&meter: &Meter| {
        let depth = |parent| match parent {
            Parent::Pole(_) => 0,
            Parent::Meter(relay) => optimist.fewest_hops(relay),
        };
        let mut parents: Vec<(Parent, f32)> = mesh.parents_among(meter, poles).collect();
        parents.sort_by_key(|&(parent, error_rate)| (depth(parent), error_rate.to_bits()));
        (meter, parents.into_iter().map(|(parent, _)| parent).collect())
    };
    let choices: Vec<(Meter, Vec<Parent>)> = order.iter().map(choices).collect();
    let mut branching = Branching { mesh, rules, optimist, forest: mesh.per_meter(None), effort };
    match branching.complete(&choices) {
        Some(true) => Decision::Served(branching.forest),
        Some(false) => Decision::Refuted(Refuted { poles: poles.to_vec() }),
        None => Decision::Open,
    }
}

struct Branching<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    optimist: Optimist<'a>,
    forest: Forest,
    effort: &'a mut Effort,
}

impl Branching<'_> {
    /// Whether parents for the remaining meters make the forest valid, or `None` if left open.
    fn complete(&mut self, remaining: &[(Meter, Vec<Parent>)]) -> Option<bool> {
        let Some(((meter, parents), later)) = remaining.split_first() else {
            return Some(
                Evaluation::new(self.mesh, self.rules, &self.forest).serves_all(self.rules),
            );
        };
        for &parent in parents {
            if self.effort.is_spent() {
                return None;
            }
            self.effort.spend(steps_per_node(self.mesh));
            self.forest[*meter] = Some(parent);
            if self.optimist.doom(&self.forest).is_none() && self.complete(later)? {
                return Some(true);
            }
        }
        self.forest[*meter] = None;
        Some(false)
    }
}
