//! What deep meters cost each other, wherever they go.
//!
//! Two routes that both leave a clique hear each other there. So if f routes leave it, their sources
//! together hear f² others at least, and f² is at least 2 t f - t² for any t. That is a toll of 2 t on
//! each route, less an overcharge of t², and with tolls each route can be found alone.

use super::DeepRoutes;
use super::cliques::{Cliques, SPLITS};
use crate::budget::Effort;
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::forest::Parent;

/// For each meter: the loss of its hop by traffic that the tolls leave out, and whether it takes tolls.
pub(super) type Listeners = PerMeter<(f64, bool)>;

#[derive(Clone)]
pub(super) struct Tolls<'a> {
    deep_routes: &'a DeepRoutes<'a>,
    cliques: &'a Cliques,
    poles: &'a [Pole],
    /// How deep each meter may lie on a route of one of the sources in question.
    pub depths: PerMeter<u32>,
    /// The t of each clique: the routes that have left it, in the mean over the rounds.
    leaving: Vec<f64>,
    /// The same mean for the routes that each meter has relayed.
    pub flow: PerMeter<f64>,
    pub rounds: usize,
}

/// A relay with the rest of its route.
#[derive(Clone, Copy)]
struct Leg {
    relay: Meter,
    cost: f64,
    /// The place of the next leg, unless it sends to a DAP.
    next: Option<u32>,
    /// In how many splits it takes tolls.
    splits: usize,
}

pub(super) struct Routes {
    legs: Vec<Leg>,
    /// The cost of each source's cheapest route, and its first leg. A source takes no toll for itself.
    sources: PerMeter<(f64, Option<u32>)>,
}

impl Routes {
    /// It holds for the sources in question, and is infinite if there is no route.
    pub fn cost(&self, source: Meter) -> f64 {
        self.sources[source].0
    }
}

impl<'a> Tolls<'a> {
    pub fn new(
        deep_routes: &'a DeepRoutes,
        cliques: &'a Cliques,
        poles: &'a [Pole],
        sources: &[Meter],
    ) -> Self {
        let DeepRoutes { mesh, limit, .. } = *deep_routes;
        let hops = mesh.hops_to_meters(sources.iter().copied(), limit);
        let depths = hops.map(|&hops| (limit + 1).saturating_sub(hops));
        let (leaving, flow) = (vec![0.0; cliques.count], mesh.per_meter(0.0));
        Self { deep_routes, cliques, poles, depths, leaving, flow, rounds: 0 }
    }

    pub fn for_all_meters(self) -> Self {
        Self { depths: self.depths.map(|_| self.deep_routes.limit), ..self }
    }

    fn per_pair(&self) -> f64 {
        self.deep_routes.per_source / SPLITS as f64
    }

    /// By this much, at most, the costs of any set of deep routes add up to more than their losses.
    pub fn overcharge(&self) -> f64 {
        self.per_pair() * self.leaving.iter().map(|routes| routes * routes).sum::<f64>()
    }

    /// The cheapest routes of `fewest_hops` or more, within the hop limit. They may visit a meter twice.
    pub fn cheapest_routes(
        &self,
        listeners: &Listeners,
        fewest_hops: u32,
        effort: &mut Effort,
    ) -> Routes {
        let DeepRoutes { mesh, limit, per_error_rate, .. } = *self.deep_routes;
        let mut routes =
            Routes { legs: Vec::new(), sources: mesh.per_meter((f64::INFINITY, None)) };
        // Each meter's least cost so far, and its latest leg.
        let (mut least, mut latest) = (mesh.per_meter(f64::INFINITY), mesh.per_meter(None));
        let (mut open, mut looks) = (mesh.all_meters(), mesh.meter_count() * limit as usize);
        let mut parents =
            Vec::from_iter(self.poles.iter().map(|&it| (Parent::Pole(it), 0.0, None)));
        for depth in 1..=limit {
            let first_leg = routes.legs.len();
            if depth <= fewest_hops {
                least.fill(f64::INFINITY);
            }
            mesh.meters().filter(|&it| self.depths[it] + 1 == depth).for_each(|it| open.toggle(it));
            for &(parent, onward, next) in &parents {
                let relay = next.map(|leg| routes.legs[leg as usize].relay);
                // Routes through one relay hear each other on its hop, at both ends. Near the DAP, one of
                // those ends has to stand for the last hop.
                let has_both_ends = depth > 2 && relay.is_some_and(|it| listeners[it].1);
                let splits = if has_both_ends { 2 * SPLITS } else { SPLITS };
                mesh.visit_children(parent, &mut open, |meter, error_rate| {
                    let (heard, takes_tolls) = listeners[meter];
                    let mut cost = onward + heard + per_error_rate * f64::from(error_rate);
                    looks += 4;
                    if cost >= least[meter] {
                        return false;
                    }
                    if depth >= fewest_hops && cost < routes.sources[meter].0 {
                        routes.sources[meter] = (cost, next);
                    }
                    let splits = if takes_tolls { splits } else { 0 };
                    let left = self.cliques.left_by(meter, relay, splits);
                    cost += 2.0 * self.per_pair() * left.map(|it| self.leaving[it]).sum::<f64>();
                    looks += 3 * splits;
                    if cost < least[meter] {
                        let leg = Leg { relay: meter, cost, next, splits };
                        match latest[meter].filter(|&place| place >= first_leg) {
                            Some(place) => routes.legs[place] = leg,
                            None => {
                                latest[meter] = Some(routes.legs.len());
                                routes.legs.push(leg);
                            }
                        }
                        least[meter] = cost;
                    }
                    false
                });
            }
            let new = routes.legs.iter().zip(0..).skip(first_leg);
            parents = new.map(|(leg, at)| (Parent::Meter(leg.relay), leg.cost, Some(at))).collect();
        }
        effort.spend(looks);
        routes
    }

    /// Moves the tolls towards the routes of these sources, by less in each round. This is the
    /// Frank-Wolfe method.
    pub fn adjust(&mut self, routes: &Routes, sources: impl Iterator<Item = Meter>) {
        let step = 2.0 / (self.rounds as f64 + 2.0);
        self.rounds += 1;
        self.leaving.iter_mut().chain(self.flow.iter_mut()).for_each(|it| *it *= 1.0 - step);
        let leg_at = |place: Option<u32>| place.map(|place| routes.legs[place as usize]);
        for first in sources.map(|it| leg_at(routes.sources[it].1)) {
            for Leg { relay, next, splits, .. } in
                std::iter::successors(first, |it| leg_at(it.next))
            {
                self.flow[relay] += step;
                let left = self.cliques.left_by(relay, leg_at(next).map(|it| it.relay), splits);
                left.for_each(|clique| self.leaving[clique] += step);
            }
        }
    }
}
