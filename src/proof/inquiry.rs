//! Decides whether a set of poles can serve all meters, by branching over parents.

use super::optimist::Optimist;
use super::refuted::Refuted;
use crate::budget::Effort;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::rules::Rules;

/// Branching is hopeless long before this.
pub(crate) const MOST_METERS_TO_BRANCH: usize = 500;

pub(crate) enum Decision {
    Served(Forest),
    Refuted(Refuted),
    /// The effort ran out.
    Open,
}

/// The search over the routings to one set of poles. It can be taken up again where it stopped.
pub(super) struct Inquiry<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    poles: Vec<Pole>,
    optimist: Optimist<'a>,
    /// The meters in the order of branching, each with its possible parents. Empty if they are too
    /// many, or choose their own.
    choices: Vec<(Meter, Vec<Parent>)>,
    /// For each meter with a parent and for the next one, how many parents have been tried.
    tried: Vec<usize>,
    forest: Forest,
}

impl<'a> Inquiry<'a> {
    /// `poles` are in rising order.
    ///
    /// # Errors
    /// With a meter to blame, if they fail with no branching.
    pub fn new(
        mesh: &'a Mesh,
        rules: &'a Rules,
        poles: &[Pole],
        effort: &mut Effort,
    ) -> Result<Self, Meter> {
        effort.spend(12 * steps_per_node(mesh));
        let optimist = Optimist::new(mesh, rules, poles)?;
        if optimist.doom(&mesh.per_meter(None)).is_some() {
            return Err(mesh
                .meters()
                .max_by_key(|&it| optimist.fewest_hops(it))
                .unwrap_or(Meter::new(0)));
        }
        let may_branch = !rules.routes_itself && mesh.meter_count() <= MOST_METERS_TO_BRANCH;
        let mut order = Vec::from_iter(mesh.meters().filter(|_| may_branch));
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
