//! Refutes sets of poles that leave meters so deep that each hop has a single slot.
//!
//! Such a hop is late if any neighbour is busy, so a route's loss is at least linear in the traffic that
//! it hears. That allows a bound on whole routes, and on many of them at once. All losses here are
//! shares of the loss that the target allows.

mod case;
mod cliques;
mod passing;
mod tolls;

#[cfg(test)]
mod tests;

use super::limits::JUST_UNDER;
use crate::budget::Effort;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::rules::Rules;
use case::Case;
use cliques::Cliques;
use passing::{Passing, Ration};
use std::cell::OnceCell;
use tolls::Listeners;

/// Larger meshes would take too long.
const MOST_LINKS: usize = 6_000_000;
/// How often the deep meters are rationed, each time with the traffic that the last ration leaves.
const RATIONS: usize = 3;
/// Where this share of the deep meters must pass a meter, counting them says more than tolls do.
const BOTTLENECK: f64 = 0.4;

pub(super) struct DeepRoutes<'a> {
    mesh: &'a Mesh,
    /// The loss of a hop for each meter that a neighbour sends for, and for its error rate.
    per_source: f64,
    per_error_rate: f64,
    /// A meter is *deep* if it lies past this depth. None lies past the limit.
    roomy: u32,
    limit: u32,
    cliques: OnceCell<Cliques>,
}

impl<'a> DeepRoutes<'a> {
    /// `None` where no meter can be deep, or the argument does not apply.
    pub fn new(mesh: &'a Mesh, rules: &Rules) -> Option<Self> {
        let channel = rules.paper_tdma()?;
        let (roomy, limit) = (channel.roomy_depth(), mesh.depth_limit(rules));
        let per_error_rate = -JUST_UNDER / rules.proof_target().ln();
        let per_source = channel.rate * channel.mean_frame_wait() * per_error_rate;
        // The tolls need two relays on each deep route.
        ((2..limit).contains(&roomy) && per_source > 0.0 && mesh.neighbours.len() <= MOST_LINKS)
            .then(|| Self {
                mesh,
                per_source,
                per_error_rate,
                roomy,
                limit,
                cliques: OnceCell::new(),
            })
    }

    /// A meter to blame, if no plan that uses only these poles is valid. They are in rising order.
    pub fn blame(&self, poles: &[Pole], effort: &mut Effort) -> Option<Meter> {
        self.examine(poles, effort).filter(Case::is_refuted).map(|it| it.sources[0])
    }

    /// Raises the bound in stages, until it is above 1 or stalls. `None` if no meter has to be deep.
    fn examine<'b>(&'b self, poles: &'b [Pole], effort: &mut Effort) -> Option<Case<'b>> {
        let (mesh, hops) = (self.mesh, self.mesh.hops_from(poles.iter().copied(), ANY_HOPS));
        effort.spend(mesh.neighbours.len());
        let deep = Vec::from_iter(mesh.meters().filter(|&meter| hops[meter] > self.roomy));
        if deep.is_empty() || deep.iter().any(|&meter| hops[meter] > self.limit) {
            return None;
        }
        let mut case =
            Case::new(self, self.cliques.get_or_init(|| Cliques::new(mesh, effort)), poles, deep);
        case.raise(&self.listeners(|_| (0, true)), false, effort);
        if case.is_refuted() {
            return Some(case);
        }
        let on_some_route = |meter: Meter| hops[meter] <= case.tolls.depths[meter];
        let passing = Passing::new(self, poles, &hops, on_some_route, effort);
        let mut counts = passing.counts(&Ration::none(mesh), effort);
        for rations in 0..=RATIONS {
            let (before, many) = (case.loss, BOTTLENECK * case.sources.len() as f64);
            let listeners = self.listeners(|meter| match counts[meter] {
                it if f64::from(it.deep) > many => (it.others + it.deep, false),
                it => (it.others, true),
            });
            case.raise(&listeners, true, effort);
            let has_stalled =
                rations == RATIONS || rations > 0 && 1.0 - case.loss > 2.0 * (case.loss - before);
            if case.is_refuted() || has_stalled || effort.is_late() {
                break;
            }
            let per_route = self.per_source / case.sources.len() as f64;
            let relief = passing.relief(&case.tolls.flow).map(|count| count * per_route);
            if case.loss + relief.iter().sum::<f64>() <= 1.0 {
                break;
            }
            let rationed = passing.counts(&case.ration(&counts, &relief, effort), effort);
            counts.iter_mut().zip(rationed).for_each(|(known, new)| known.raise(new));
        }
        Some(case)
    }

    /// `heard` gives what each meter hears beyond its neighbours' own packets, and whether it takes tolls.
    fn listeners(&self, heard: impl Fn(Meter) -> (u32, bool)) -> Listeners {
        let listener = |meter: Meter| {
            let (relayed, takes_tolls) = heard(meter);
            let sources = self.mesh.neighbours.count(meter) as f64 + f64::from(relayed);
            (self.per_source * sources, takes_tolls)
        };
        self.mesh.meters().map(listener).collect()
    }
}
