//! With the poles fixed, the routing of least cost: first as flows that may split, then with one
//! parent for each meter among the links that those flows use.

use super::pressure::Pressure;
use crate::budget::Deadline;
use crate::formulations::builder::{Builder, Links, forest, size};
use crate::formulations::names::Names;
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::mesh::{Mesh, UNREACHED};
use crate::model::rules::Rules;
use crate::solver::{ModelSize, Solver};
use good_lp::{Expression, variable};

/// A meter is offered so many links that lead nearer to a DAP, and as many that lead no further.
const LINKS_OF_A_KIND: usize = 6;
/// Where DAPs are overloaded, a meter is offered ways to so many.
const NEAREST_DAPS: usize = 3;
/// A smaller flow is the solver's rounding.
const LEAST_FLOW: f64 = 1e-4;
/// The cost of one meter too many at a relay, in transmissions by that relay.
const CROWDED_RELAY: f64 = 3.0;
/// The same at a DAP. It outweighs any detour.
const OVERLOADED_DAP: f64 = 1e4;

type Parents = PerMeter<Vec<(Parent, f32)>>;

pub(crate) struct Routes<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    daps: &'a [Pole],
    pub fewest_hops: PerMeter<u32>,
    /// The size of the last program.
    pub size: ModelSize,
}

impl<'a> Routes<'a> {
    /// `daps` are in rising order, and have every meter within reach.
    pub fn new(mesh: &'a Mesh, rules: &'a Rules, daps: &'a [Pole]) -> Self {
        let fewest_hops = mesh.hops_from(daps.iter().copied(), mesh.depth_limit(rules));
        Self { mesh, rules, daps, fewest_hops, size: ModelSize::default() }
    }

    pub fn solve(
        &mut self,
        pressure: &Pressure,
        solver: Solver,
        deadline: &Deadline,
    ) -> Option<Forest> {
        let (builder, flows, cost) = self.program(&self.offered(pressure), pressure);
        self.size = builder.program.size();
        let values = solver.steer(&builder.program, &cost, deadline)?;
        let used: Parents = flows.map(|links| {
            let used = links.iter().filter(|link| values.of(link.flow) > LEAST_FLOW);
            used.map(|link| (link.parent, link.error_rate as f32)).collect()
        });
        if used.iter().all(|parents| parents.len() == 1) {
            return Some(used.map(|parents| Some(parents[0].0)));
        }
        let (mut builder, flows, cost) = self.program(&used, pressure);
        builder.most_flow = self.mesh.meter_count() as f64;
        let links = builder.one_parent_each(&flows);
        Some(forest(&links, &solver.steer(&builder.program, &cost, deadline)?))
    }

    /// Flows on these links, and their cost. Limits can be broken at a price, so there is a solution.
    fn program(
        &self,
        parents: &Parents,
        pressure: &Pressure,
    ) -> (Builder<'a>, Links<()>, Expression) {
        let mut builder = Builder::new(self.mesh, self.rules, &Names::NONE);
        let flows = builder.flows(|meter| parents[meter].clone());
        let (mut cost, mut limits) = (Expression::default(), Vec::new());
        for (meter, links) in flows.pairs() {
            links.iter().for_each(|it| cost += pressure.cost(meter, it.error_rate) * it.flow);
            if let Some(limit) = pressure.size_limits[meter] {
                limits.push((size(links), limit, CROWDED_RELAY * pressure.cost(meter, 0.0)));
            }
        }
        let (meters, room) = (self.mesh.meter_count() as f64, self.rules.traffic_per_dap());
        for intake in builder.intakes(&flows).into_iter().filter(|_| pressure.overloaded) {
            if room < meters * intake.most_repeats {
                limits.push((intake.traffic, room, OVERLOADED_DAP));
            }
            if intake.most_repeats > 0.0 && builder.most_flow < meters {
                limits.push((intake.meters, builder.most_flow, OVERLOADED_DAP));
            }
        }
        for (amount, limit, price) in limits {
            let excess = builder.program.variable(variable().min(0));
            builder.program.require((amount - excess).leq(limit));
            cost += price * excess;
        }
        (builder, flows, cost)
    }

    /// The cheapest links of each kind. All links would make the program slow and no better.
    fn offered(&self, pressure: &Pressure) -> Parents {
        let mesh = self.mesh;
        let nearest = pressure.overloaded.then(|| self.nearest_daps());
        let of_meter = |meter: Meter| {
            let cost = |&(parent, error_rate): &(Parent, f32)| match parent {
                Parent::Pole(_) => pressure.cost(meter, error_rate.into()),
                Parent::Meter(it) => {
                    pressure.cost(meter, error_rate.into()) + pressure.cost(it, 0.0)
                }
            };
            let mut links = Vec::from_iter(mesh.parents_among(meter, self.daps));
            links.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            let mut offered = Vec::new();
            let mut offer = |kind: &dyn Fn(Parent) -> bool| {
                offered.extend(links.iter().filter(|link| kind(link.0)).take(LINKS_OF_A_KIND));
            };
            let hops = |parent| match parent {
                Parent::Pole(_) => 0,
                Parent::Meter(relay) => self.fewest_hops[relay],
            };
            offer(&|parent| hops(parent) < self.fewest_hops[meter]);
            if !pressure.direct[meter] {
                offer(&|parent| hops(parent) == self.fewest_hops[meter]);
                for &(depth, dap) in nearest.iter().flat_map(|it| &it[meter]) {
                    offer(&|parent| match (parent, &nearest) {
                        (Parent::Meter(relay), Some(it)) => it[relay].contains(&(depth - 1, dap)),
                        _ => parent == Parent::Pole(dap),
                    });
                }
            }
            offered.sort_by_key(|&(parent, _): &(Parent, f32)| parent);
            offered.dedup();
            offered
        };
        mesh.meters().map(of_meter).collect()
    }

    /// Each meter's nearest DAPs within the depth limit, with its hops to them.
    fn nearest_daps(&self) -> PerMeter<Vec<(u32, Pole)>> {
        let mut nearest = self.mesh.per_meter(Vec::new());
        for &dap in self.daps {
            let hops = self.mesh.hops_from([dap], self.mesh.depth_limit(self.rules));
            for (meter, &hops) in hops.pairs().filter(|(_, hops)| **hops != UNREACHED) {
                nearest[meter].push((hops, dap));
                nearest[meter].sort_unstable();
                nearest[meter].truncate(NEAREST_DAPS);
            }
        }
        nearest
    }
}
