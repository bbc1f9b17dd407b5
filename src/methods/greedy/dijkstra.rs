//! Phase 2, step I: each meter takes the route of least packet loss to a DAP with room.

use crate::graph::shortest::shortest_forest;
use crate::model::bits::Dense;
use crate::model::ids::{Id, Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::rules::Rules;

use std::collections::BTreeMap;

/// Losses are counted in these units, so that routes which lose next to nothing tie.
const LOSS_UNIT: f32 = 1e-9;
/// Meters whose routes tie, and differ in length by less than this, are settled in the order of
/// their numbers. That keeps the memory in use close together.
const BAND_CM: u32 = 5000;

/// A route's cost. Ties in loss go to fewer hops, and then to the shorter way on the ground.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// The sum of log(1 / (1 - PER)).
    loss: u64,
    hops: u32,
    centimetres: u32,
}

impl Cost {
    const NO_ROUTE: Self = Self { loss: u64::MAX, hops: 0, centimetres: 0 };

    fn band(self) -> Self {
        Self { centimetres: self.centimetres / BAND_CM, ..self }
    }
}

/// Where a route leads.
#[derive(Clone, Copy)]
struct Heading {
    parent: Parent,
    pole: Pole,
    /// How often the route's last link carries each packet.
    repeats: f32,
}

struct Dijkstra<'a> {
    mesh: &'a Mesh,
    /// How deep each meter may lie, so that those who need it as a relay stay within the hop limit.
    /// It is 0 once the meter is settled.
    deepest: PerMeter<u32>,
    hop_limit: u32,
    /// The meters that are not settled.
    open: Dense<Meter>,
    costs: PerMeter<Cost>,
    headings: PerMeter<Heading>,
    forest: Forest,
    queue: BTreeMap<Cost, Vec<Meter>>,
    /// For each pole, the meters and the packets that it can still take, in one meter's traffic.
    room: PerPole<(u32, f64)>,
}

/// A meter that finds no DAP with room within the hop limit is left unrouted.
pub(super) fn route(mesh: &Mesh, rules: &Rules, daps: &[Pole]) -> Forest {
    let mut daps = daps.to_vec();
    daps.sort_unstable();
    let by_hops = Shape::of(&shortest_forest(mesh, &daps, None));
    let limit = rules.depth_limit();
    let allowed =
        |(&depth, &deepest): (&u32, &u32)| depth.min(limit) + limit.saturating_sub(deepest);
    let mut room = mesh.per_pole((0, 0.0));
    daps.iter().for_each(|&dap| room[dap] = (rules.max_meters_per_dap, rules.traffic_per_dap()));
    let mut search = Dijkstra {
        mesh,
        deepest: by_hops.depth.iter().zip(&by_hops.deepest).map(allowed).collect(),
        hop_limit: limit,
        open: mesh.all_meters(),
        costs: mesh.per_meter(Cost::NO_ROUTE),
        headings: mesh.per_meter(Heading {
            parent: Parent::Pole(Pole::ABSENT),
            pole: Pole::ABSENT,
            repeats: 1.0,
        }),
        forest: mesh.per_meter(None),
        queue: BTreeMap::new(),
        room,
    };
    daps.iter().for_each(|&dap| search.offer_to_children(Parent::Pole(dap)));
    while let Some((band, mut meters)) = search.queue.pop_first() {
        meters.sort_unstable();
        meters.into_iter().for_each(|meter| search.settle(meter, band));
    }
    search.forest
}

impl Dijkstra<'_> {
    fn has_room(&self, heading: Heading) -> bool {
        let (meters, traffic) = self.room[heading.pole];
        meters > 0 && traffic >= f64::from(heading.repeats)
    }

    fn settle(&mut self, meter: Meter, band: Cost) {
        if self.deepest[meter] == 0 || self.costs[meter].band() != band {
            return;
        }
        let heading = self.headings[meter];
        if self.has_room(heading) {
            let (meters, traffic) = &mut self.room[heading.pole];
            (*meters, *traffic) = (*meters - 1, *traffic - f64::from(heading.repeats));
            (self.forest[meter], self.deepest[meter]) = (Some(heading.parent), 0);
            self.open.toggle(meter);
            return self.offer_to_children(Parent::Meter(meter));
        }
        // Its DAP has filled up, so the offers that this route beat count again.
        self.costs[meter] = Cost::NO_ROUTE;
        for (parent, error_rate) in self.mesh.parents_of(meter) {
            if !matches!(parent, Parent::Meter(relay) if self.forest[relay].is_none()) {
                self.offer(meter, self.start_from(parent), error_rate);
            }
        }
    }

    /// The route of a child of this parent, before its link's loss and length are counted.
    fn start_from(&self, parent: Parent) -> (Cost, Heading) {
        let (cost, heading) = match parent {
            Parent::Pole(pole) => (Cost::default(), Heading { parent, pole, repeats: 1.0 }),
            Parent::Meter(relay) => (self.costs[relay], self.headings[relay]),
        };
        (Cost { hops: cost.hops + 1, ..cost }, Heading { parent, ..heading })
    }

    fn offer_to_children(&mut self, parent: Parent) {
        let start = self.start_from(parent);
        if start.0.hops > self.hop_limit {
            return;
        }
        let (mesh, mut open) = (self.mesh, std::mem::take(&mut self.open));
        mesh.visit_children(parent, &mut open, |meter, error_rate| {
            self.offer(meter, start, error_rate);
            false
        });
        self.open = open;
    }

    #[inline]
    fn offer(&mut self, meter: Meter, (mut cost, mut heading): (Cost, Heading), error_rate: f32) {
        if cost.hops > self.deepest[meter] || self.costs[meter] <= cost {
            return;
        }
        if error_rate >= LOSS_UNIT {
            // The logarithm is slow, and never less than the rate.
            if cost.loss + (error_rate / LOSS_UNIT) as u64 > self.costs[meter].loss {
                return;
            }
            cost.loss += (-libm::log1pf(-error_rate) / LOSS_UNIT) as u64;
        }
        let length = (100.0 * self.mesh.distance(meter, heading.parent)) as u32;
        cost.centimetres = cost.centimetres.saturating_add(length);
        if cost.hops == 1 {
            heading.repeats = 1.0 / (1.0 - error_rate);
        }
        if cost < self.costs[meter] && self.has_room(heading) {
            if cost.band() != self.costs[meter].band() {
                self.queue.entry(cost.band()).or_default().push(meter);
            }
            (self.costs[meter], self.headings[meter]) = (cost, heading);
        }
    }
}
