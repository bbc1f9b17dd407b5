//! Decides whether a set of poles can serve all meters, by branching over parents.

use super::deep::DeepRoutes;
use super::optimist::Optimist;
use crate::budget::Effort;
use crate::model::evaluate::Evaluation;
use crate::model::forest::{Forest, Parent};
use crate::model::ids::{Id, Meter, Pole};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::rules::Rules;

/// Branching is hopeless long before this.
pub(crate) const MOST_METERS_TO_BRANCH: usize = 500;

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

/// The search over the routings to one set of poles. It can be taken up again where it stopped.
pub(crate) struct Inquiry<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    poles: Vec<Pole>,
    optimist: Optimist<'a>,
    /// The meters in the order of branching, each with its possible parents. Empty if they are too many.
    choices: Vec<(Meter, Vec<Parent>)>,
    /// For each meter with a parent and for the next one, how many parents have been tried.
    tried: Vec<usize>,
    forest: Forest,
}

impl<'a> Inquiry<'a> {
    /// `poles` are in rising order.
    ///
    /// # Errors
    /// If they fail with no branching. That refutation is widened where it can be, by one group of the
    /// `others` after another.
    pub fn open(
        mesh: &'a Mesh,
        rules: &'a Rules,
        poles: &[Pole],
        others: impl FnOnce() -> Vec<Vec<Pole>>,
        effort: &mut Effort,
    ) -> Result<Self, Refuted> {
        let deep_routes = DeepRoutes::new(mesh, rules);
        let too_deep =
            |poles: &[Pole], effort: &mut Effort| deep_routes.as_ref()?.blame(poles, effort);
        if let Some(blamed) = too_deep(poles, effort) {
            return Err(widen(mesh, poles, blamed, others(), too_deep, effort));
        }
        let optimist = match examine(mesh, rules, poles, effort) {
            Ok(optimist) => optimist,
            Err(blamed) => {
                let fails =
                    |poles: &[Pole], effort: &mut Effort| examine(mesh, rules, poles, effort).err();
                return Err(widen(mesh, poles, blamed, others(), fails, effort));
            }
        };
        let mut order =
            Vec::from_iter(mesh.meters().filter(|_| mesh.meter_count() <= MOST_METERS_TO_BRANCH));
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
        let (choices, forest) = (order.iter().map(choices).collect(), mesh.per_meter(None));
        Ok(Self { mesh, rules, poles: poles.to_vec(), optimist, choices, tried: vec![0], forest })
    }

    pub fn poles(&self) -> &[Pole] {
        &self.poles
    }

    /// Goes on fixing parents, one meter at a time, for as long as the effort lasts.
    pub fn pursue(&mut self, effort: &mut Effort) -> Decision {
        while let Some(level) = self.tried.len().checked_sub(1) {
            let Some((meter, parents)) = self.choices.get(level).filter(|_| !effort.is_spent())
            else {
                return Decision::Open;
            };
            self.forest[*meter] = parents.get(self.tried[level]).copied();
            self.tried[level] += 1;
            if self.forest[*meter].is_none() {
                self.tried.pop();
                continue;
            }
            effort.spend(steps_per_node(self.mesh));
            if self.optimist.doom(&self.forest).is_some() {
                continue;
            }
            if level + 1 < self.choices.len() {
                self.tried.push(0);
            } else if Evaluation::new(self.mesh, self.rules, &self.forest).serves_all(self.rules) {
                return Decision::Served(self.forest.clone());
            }
        }
        Decision::Refuted(Refuted { poles: self.poles.clone() })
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
    poles: &[Pole],
    blamed: Meter,
    mut others: Vec<Vec<Pole>>,
    blame: impl Fn(&[Pole], &mut Effort) -> Option<Meter>,
    effort: &mut Effort,
) -> Refuted {
    let mut refuted = Refuted { poles: poles.to_vec() };
    let hops = mesh.hops_to_poles(blamed, ANY_HOPS);
    let distance = |pole: Pole| mesh.distance(blamed, Parent::Pole(pole)).to_bits();
    for group in &mut others {
        group.retain(|&pole| !refuted.holds(pole));
        group.sort_by_key(|&pole| (hops[pole], distance(pole)));
    }
    let mut groups =
        Vec::from_iter(others.iter().rev().map(Vec::as_slice).filter(|it| !it.is_empty()));
    let mut helpful_poles = 0;
    // A refutation that is not widened rules out next to nothing, so that gets some work in any case.
    let mut spare_looks = 2 * groups.last().map_or(0, |it| it.len().ilog2() as usize) + 2;
    while let Some(group) = groups.pop().filter(|_| helpful_poles < 3 && !effort.is_late()) {
        if effort.is_spent() && spare_looks == 0 {
            break;
        }
        spare_looks -= usize::from(effort.is_spent());
        let mut wider = [&refuted.poles, group].concat();
        wider.sort_unstable();
        match blame(&wider, effort) {
            Some(_) => refuted.poles = wider,
            None if group.len() > 1 => groups.extend(group.chunks(group.len().div_ceil(2))),
            None => helpful_poles += 1,
        }
    }
    refuted
}
