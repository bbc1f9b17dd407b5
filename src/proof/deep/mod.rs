//! Refutes sets of poles that leave meters so deep that each hop has a single slot.
//!
//! Such a hop is late if any neighbour is busy, so a route's loss is at least linear in the traffic that
//! it hears. That allows a bound on whole routes, and on many of them at once. All losses here are
//! shares of the loss that the target allows.

mod cliques;
mod passing;
mod tolls;

#[cfg(test)]
mod tests;

use super::limits::JUST_UNDER;
use crate::budget::Effort;
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::rules::Rules;
use cliques::Cliques;
use passing::{Passing, Ration};
use std::cell::OnceCell;
use tolls::{Listeners, Routes, Tolls};

/// Larger meshes would take too long.
const MOST_LINKS: usize = 6_000_000;
/// The rounds in which tolls are adjusted, for one bound or one ration.
const ROUNDS: usize = 24;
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

/// In every plan, one of the `sources` has at least this loss.
pub(super) struct Finding {
    pub loss: f64,
    /// The worst first.
    pub sources: Vec<Meter>,
    /// The share of them that each meter relays for, where the bound lets them go.
    flow: PerMeter<f64>,
}

impl<'a> DeepRoutes<'a> {
    /// `None` where no meter can be deep, or the argument does not apply.
    pub fn new(mesh: &'a Mesh, rules: &Rules) -> Option<Self> {
        let channel = rules.mission_critical.as_ref().filter(|it| it.shared.is_none())?;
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
        self.examine(poles, effort).filter(|it| it.loss > 1.0).map(|it| it.sources[0])
    }

    /// The best bound found, in stages that stop once one is above 1. `None` if no meter must be deep.
    pub fn examine(&self, poles: &[Pole], effort: &mut Effort) -> Option<Finding> {
        let (mesh, hops) = (self.mesh, self.mesh.hops_from(poles.iter().copied(), ANY_HOPS));
        effort.spend(mesh.neighbours.len());
        let deep = Vec::from_iter(mesh.meters().filter(|&meter| hops[meter] > self.roomy));
        if deep.is_empty() || deep.iter().any(|&meter| hops[meter] > self.limit) {
            return None;
        }
        let cliques = self.cliques.get_or_init(|| Cliques::new(mesh, effort));
        let tolls = Tolls::new(self, cliques, poles, &deep);
        let mut best = self.bound(tolls.clone(), &self.listeners(|_| (0, true)), &deep, effort);
        if best.loss > 1.0 {
            return Some(best);
        }
        let on_some_route = |meter: Meter| hops[meter] <= tolls.depths[meter];
        let passing = Passing::new(self, poles, &hops, on_some_route, effort);
        let mut counts = passing.counts(&Ration::none(mesh), effort);
        for rations in 0..=RATIONS {
            let many = BOTTLENECK * best.sources.len() as f64;
            let listeners = self.listeners(|meter| match counts[meter] {
                it if f64::from(it.deep) > many => (it.others + it.deep, false),
                it => (it.others, true),
            });
            let found = self.bound(tolls.clone(), &listeners, &deep, effort);
            let has_stalled = rations > 0 && found.loss < best.loss + 0.01;
            best = if found.loss > best.loss { found } else { best };
            if best.loss > 1.0 || rations == RATIONS || has_stalled || effort.is_late() {
                break;
            }
            let relief = passing.relief(&best.flow).map(|count| count * self.per_source);
            if best.loss + relief.iter().sum::<f64>() <= 1.0 {
                break;
            }
            let listeners = self.listeners(|meter| (counts[meter].shallow, true));
            let ration = self.ration(&tolls, &listeners, &deep, &relief, effort);
            let rationed = passing.counts(&ration, effort);
            counts.iter_mut().zip(rationed).for_each(|(known, new)| known.raise(new));
        }
        Some(best)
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

    /// Adjusts the tolls by the Frank-Wolfe method. Any tolls give a bound, for any of the deep meters.
    fn bound(
        &self,
        mut tolls: Tolls,
        listeners: &Listeners,
        deep: &[Meter],
        effort: &mut Effort,
    ) -> Finding {
        let (mut loss, mut sources) = (0.0, deep.to_vec());
        for round in 0..ROUNDS {
            let routes = tolls.cheapest_routes(listeners, 0, effort);
            let mut worst = deep.to_vec();
            worst.sort_by(|&a, &b| routes.cost(b).total_cmp(&routes.cost(a)));
            let mut sum = -tolls.overcharge();
            let means = worst.iter().zip(1..).map(|(&meter, count)| {
                sum += routes.cost(meter);
                (sum / count as f64, count)
            });
            let (mean, count) = means.max_by(|a, b| a.0.total_cmp(&b.0)).expect("some are deep");
            if mean > loss {
                (loss, sources) = (mean, worst[..count].to_vec());
            }
            if loss > 1.0 || effort.is_late() {
                break;
            }
            // Early tolls are too rough to tell which meters are the worst.
            let routed = if round < ROUNDS / 4 { deep } else { &worst[..count] };
            tolls.adjust(&routes, listeners, routed.iter().copied(), round);
        }
        let flow = tolls.flow.map(|flow| flow / sources.len() as f64);
        Finding { loss, sources, flow }
    }

    /// Limits which other meters can be deep as well, with tolls that are aimed at those whose
    /// detours would bring the most relief.
    fn ration(
        &self,
        like: &Tolls,
        listeners: &Listeners,
        deep: &[Meter],
        relief: &PerMeter<f64>,
        effort: &mut Effort,
    ) -> Ration {
        let mut others = Vec::from_iter(relief.ids().filter(|&meter| relief[meter] > 0.0));
        let mut tolls = like.afresh_for(&[deep, &others].concat());
        let mut best = (f64::INFINITY, tolls.clone());
        let spare = |tolls: &Tolls, routes: &Routes| {
            let taken = deep.iter().map(|&meter| (routes.cost(meter) - 1.0).max(0.0));
            (tolls.overcharge() - taken.sum::<f64>()).max(0.0)
        };
        for round in 0..ROUNDS {
            let routes = tolls.cheapest_routes(listeners, self.roomy + 1, effort);
            let need = |meter: Meter| (routes.cost(meter) - 1.0).max(0.0);
            others.sort_by(|&a, &b| (need(a) / relief[a]).total_cmp(&(need(b) / relief[b])));
            let mut left = spare(&tolls, &routes);
            let admit = |&meter: &Meter| {
                left -= need(meter);
                (left >= 0.0).then_some(meter)
            };
            let admitted = Vec::from_iter(others.iter().map_while(admit));
            let granted: f64 = admitted.iter().map(|&meter| relief[meter]).sum();
            if granted < best.0 {
                best = (granted, tolls.clone());
            }
            if effort.is_late() {
                break;
            }
            let routed = deep.iter().copied().filter(|&it| need(it) > 0.0).chain(admitted);
            tolls.adjust(&routes, listeners, routed, round);
        }
        let tolls = best.1.for_all_meters();
        let routes = tolls.cheapest_routes(listeners, self.roomy + 1, effort);
        let needs = self.mesh.meters().map(|it| (routes.cost(it) - 1.0).max(0.0)).collect();
        Ration { needs, spare: spare(&tolls, &routes) }
    }
}
