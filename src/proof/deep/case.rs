//! The search for tolls that say most about one set of poles. Any tolls give a valid bound.

use super::DeepRoutes;
use super::cliques::Cliques;
use super::passing::{Counts, Ration};
use super::tolls::{Listeners, Routes, Tolls};
use crate::budget::Effort;
use crate::model::ids::{Meter, PerMeter, Pole};

/// The rounds for one stage of the bound, and for one ration.
const ROUNDS: usize = 20;
const MOST_ROUNDS: usize = 200;
/// A bound is still short of its limit by about this much, divided by the rounds so far.
const SHORTFALL: f64 = 2.5;
/// Until then, tolls are too rough to tell which meters are the worst.
const ROUGH_ROUNDS: usize = 6;

pub(super) struct Case<'a> {
    deep_routes: &'a DeepRoutes<'a>,
    cliques: &'a Cliques,
    poles: &'a [Pole],
    /// The meters that have to be deep.
    deep: Vec<Meter>,
    pub tolls: Tolls<'a>,
    /// In every plan, one of the `sources` has at least this loss. They are listed worst first.
    pub loss: f64,
    pub sources: Vec<Meter>,
}

impl<'a> Case<'a> {
    pub fn new(
        deep_routes: &'a DeepRoutes,
        cliques: &'a Cliques,
        poles: &'a [Pole],
        deep: Vec<Meter>,
    ) -> Self {
        let tolls = Tolls::new(deep_routes, cliques, poles, &deep);
        Self { deep_routes, cliques, poles, sources: deep.clone(), deep, tolls, loss: 0.0 }
    }

    pub fn is_refuted(&self) -> bool {
        self.loss > 1.0
    }

    /// Goes on from the tolls so far. If it is `thorough`, it does so while a refutation seems near.
    pub fn raise(&mut self, listeners: &Listeners, thorough: bool, effort: &mut Effort) {
        if self.tolls.rounds > 0 {
            // The worst meter alone needs no tolls, and what it hears may have changed its way.
            let free = Tolls::new(self.deep_routes, self.cliques, self.poles, &self.deep);
            self.note(&free.cheapest_routes(listeners, 0, effort), 0.0);
            self.tolls.rounds = self.tolls.rounds.min(ROUNDS / 2);
        }
        for round in 0..if thorough { MOST_ROUNDS } else { ROUNDS / 2 } {
            let is_far = (1.0 - self.loss) * self.tolls.rounds as f64 > SHORTFALL;
            if self.is_refuted() || round >= ROUNDS && is_far || effort.is_late() {
                break;
            }
            let routes = self.tolls.cheapest_routes(listeners, 0, effort);
            let worst = self.note(&routes, self.tolls.overcharge());
            let routed = if self.tolls.rounds < ROUGH_ROUNDS { &self.deep } else { &worst };
            self.tolls.adjust(&routes, routed.iter().copied());
        }
    }

    /// Returns the meters whose mean loss has the highest bound by these routes.
    fn note(&mut self, routes: &Routes, overcharge: f64) -> Vec<Meter> {
        let (mut worst, mut sum) = (self.deep.clone(), -overcharge);
        worst.sort_by(|&a, &b| routes.cost(b).total_cmp(&routes.cost(a)));
        let means = worst.iter().zip(1..).map(|(&meter, count)| {
            sum += routes.cost(meter);
            (sum / count as f64, count)
        });
        let (mean, count) = means.max_by(|a, b| a.0.total_cmp(&b.0)).expect("some are deep");
        worst.truncate(count);
        if mean > self.loss {
            (self.loss, self.sources) = (mean, worst.clone());
        }
        worst
    }

    /// Limits which other meters can be deep as well. A deep meter's *need* is its cost above 1. As no
    /// loss is above 1, the needs add up to no more than the overcharge. The tolls are aimed at those
    /// whose detours would bring the most relief.
    pub fn ration(
        &self,
        counts: &PerMeter<Counts>,
        relief: &PerMeter<f64>,
        effort: &mut Effort,
    ) -> Ration {
        let Self { deep_routes, cliques, poles, ref deep, .. } = *self;
        // Here any meter that is deep may be charged by tolls, so only the others count as passing.
        let listeners = &deep_routes.listeners(|meter| (counts[meter].shallow, true));
        let mut others = Vec::from_iter(relief.ids().filter(|&meter| relief[meter] > 0.0));
        let mut tolls = Tolls::new(deep_routes, cliques, poles, &[&deep[..], &others].concat());
        let mut best = (f64::INFINITY, tolls.clone());
        let ration_by = |tolls: &Tolls, effort: &mut Effort| {
            let routes = tolls.cheapest_routes(listeners, deep_routes.roomy + 1, effort);
            let needs: PerMeter<f64> =
                relief.ids().map(|it| (routes.cost(it) - 1.0).max(0.0)).collect();
            let spare = tolls.overcharge() - deep.iter().map(|&it| needs[it]).sum::<f64>();
            (Ration { needs, spare: spare.max(0.0) }, routes)
        };
        while tolls.rounds < ROUNDS && best.0 > 0.0 && !effort.is_late() {
            let (Ration { needs, mut spare }, routes) = ration_by(&tolls, effort);
            others.sort_by(|&a, &b| (needs[a] / relief[a]).total_cmp(&(needs[b] / relief[b])));
            let admit = |&meter: &Meter| {
                spare -= needs[meter];
                (spare >= 0.0).then_some(meter)
            };
            let admitted = Vec::from_iter(others.iter().map_while(admit));
            let granted: f64 = admitted.iter().map(|&meter| relief[meter]).sum();
            if granted < best.0 {
                best = (granted, tolls.clone());
            }
            tolls.adjust(
                &routes,
                deep.iter().copied().filter(|&it| needs[it] > 0.0).chain(admitted),
            );
        }
        ration_by(&best.1.for_all_meters(), effort).0
    }
}
