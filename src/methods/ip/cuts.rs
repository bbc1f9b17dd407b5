//! Cuts that remove an invalid routing, and with it only routings that are proven invalid.

use crate::budget::Deadline;
use crate::formulations::Cut;
use crate::model::ids::Meter;
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::rules::Rules;
use crate::model::scenario::DelayModel;
use crate::proof::{Doom, Optimist};

pub(super) struct Cutter<'a> {
    mesh: &'a Mesh,
    optimist: Optimist<'a>,
    /// The paper's model does not ask what a pole hears.
    poles_are_alike: bool,
}

impl<'a> Cutter<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        let optimist = Optimist::new(mesh, rules, &Vec::from_iter(mesh.poles()));
        Self {
            mesh,
            poles_are_alike: rules.delay_model == DelayModel::Paper,
            optimist: optimist.expect("all poles together serve the required meters"),
        }
    }

    /// Cuts for a forest that the full model rejects: a few links that doom any plan, found from
    /// both ends of the list, or failing that the whole forest.
    pub fn cuts(&self, forest: &Forest, deadline: &Deadline) -> Vec<Cut> {
        let Some(doom) = self.optimist.doom(forest) else { return vec![self.cut(forest, false)] };
        let mut meters: Vec<Meter> = self.mesh.meters().collect();
        let mut cuts = Vec::new();
        for _ in 0..2 {
            let core = self.core(forest.clone(), &meters, doom, deadline);
            cuts.push(self.cut(&core, doom == Doom::Route && self.poles_are_alike));
            meters.reverse();
        }
        cuts.dedup();
        cuts
    }

    /// Frees as many links as it can while the rest stay doomed, in groups that halve.
    fn core(&self, mut fixed: Forest, meters: &[Meter], doom: Doom, deadline: &Deadline) -> Forest {
        let mut groups = vec![meters];
        while let Some(group) = groups.pop().filter(|_| !deadline.has_passed()) {
            let mut fewer = fixed.clone();
            group.iter().for_each(|&meter| fewer[meter] = None);
            if self.optimist.doom(&fewer) == Some(doom) {
                fixed = fewer;
            } else if group.len() > 1 {
                groups.extend(group.chunks(group.len().div_ceil(2)));
            }
        }
        fixed
    }

    /// With `any_pole`, a link to a pole stands for all of that meter's links to poles that are no better.
    fn cut(&self, fixed: &Forest, any_pole: bool) -> Cut {
        let alike = |meter: Meter, parent: Parent| match parent {
            Parent::Pole(_) if any_pole => {
                let least = self.mesh.error_rate(meter, parent);
                let poles = self.mesh.uplinks.of(meter).filter(|&(_, rate)| rate >= least);
                poles.map(|(pole, _)| Parent::Pole(pole)).collect()
            }
            _ => vec![parent],
        };
        let entry = |meter: Meter| Some((meter, alike(meter, fixed[meter]?)));
        self.mesh.meters().filter_map(entry).collect()
    }
}
