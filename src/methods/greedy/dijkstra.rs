//! Phase 2, step I: each meter takes the route of least packet loss to a DAP with room.

use crate::graph::shortest::shortest_forest;
use crate::model::forest::{Forest, Parent, Shape};
use crate::model::mesh::Mesh;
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
    pole: u32,
    /// How often the route's last link carries each packet.
    repeats: f32,
}

struct Dijkstra<'a> {
    mesh: &'a Mesh,
    /// How deep each meter may lie, so that those who need it as a relay stay within the hop limit.
    /// It is 0 once the meter is settled.
    deepest: Vec<u32>,
    costs: Vec<Cost>,
    headings: Vec<Heading>,
    forest: Forest,
    queue: BTreeMap<Cost, Vec<u32>>,
    /// For each pole, the meters and the packets that it can still take, in one meter's traffic.
    room: Vec<(u32, f64)>,
}

/// A meter that finds no DAP with room within the hop limit is left unrouted.
pub(super) fn route(mesh: &Mesh, rules: &Rules, daps: &[u32]) -> Forest {
    let mut daps = daps.to_vec();
    daps.sort_unstable();
    let by_hops = Shape::of(&shortest_forest(mesh, &daps, None));
    let limit = rules.depth_limit();
    let allowed =
        |(&depth, &deepest): (&u32, &u32)| depth.min(limit) + limit.saturating_sub(deepest);
    let mut room = vec![(0, 0.0); mesh.pole_count()];
    daps.iter()
        .for_each(|&dap| room[dap as usize] = (rules.max_meters_per_dap, rules.traffic_per_dap()));
    let mut search = Dijkstra {
        mesh,
        deepest: by_hops.depth.iter().zip(&by_hops.deepest).map(allowed).collect(),
        costs: vec![Cost::NO_ROUTE; mesh.meter_count()],
        headings: vec![
            Heading { parent: Parent::Pole(0), pole: 0, repeats: 1.0 };
            mesh.meter_count()
        ],
        forest: vec![None; mesh.meter_count()],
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
        let (meters, traffic) = self.room[heading.pole as usize];
        meters > 0 && traffic >= f64::from(heading.repeats)
    }

    fn settle(&mut self, meter: u32, band: Cost) {
        let at = meter as usize;
        if self.deepest[at] == 0 || self.costs[at].band() != band {
            return;
        }
        let heading = self.headings[at];
        if self.has_room(heading) {
            let (meters, traffic) = &mut self.room[heading.pole as usize];
            (*meters, *traffic) = (*meters - 1, *traffic - f64::from(heading.repeats));
            (self.forest[at], self.deepest[at]) = (Some(heading.parent), 0);
            return self.offer_to_children(Parent::Meter(meter));
        }
        // Its DAP has filled up, so the offers that this route beat count again.
        self.costs[at] = Cost::NO_ROUTE;
        for (parent, error_rate) in self.mesh.parents_of(meter) {
            if !matches!(parent, Parent::Meter(relay) if self.forest[relay as usize].is_none()) {
                self.offer(meter, self.start_from(parent), error_rate);
            }
        }
    }

    /// The route of a child of this parent, before its link's loss and length are counted.
    fn start_from(&self, parent: Parent) -> (Cost, Heading) {
        let (cost, heading) = match parent {
            Parent::Pole(pole) => (Cost::default(), Heading { parent, pole, repeats: 1.0 }),
            Parent::Meter(relay) => (self.costs[relay as usize], self.headings[relay as usize]),
        };
        (Cost { hops: cost.hops + 1, ..cost }, Heading { parent, ..heading })
    }

    fn offer_to_children(&mut self, parent: Parent) {
        let start = self.start_from(parent);
        self.mesh
            .children_of(parent)
            .for_each(|(meter, error_rate)| self.offer(meter, start, error_rate));
    }

    #[inline]
    fn offer(&mut self, meter: u32, (mut cost, mut heading): (Cost, Heading), error_rate: f32) {
        let at = meter as usize;
        if cost.hops > self.deepest[at] || self.costs[at] <= cost {
            return;
        }
        if error_rate >= LOSS_UNIT {
            cost.loss += (-libm::log1pf(-error_rate) / LOSS_UNIT) as u64;
        }
        let length = (100.0 * self.mesh.distance(meter, heading.parent)) as u32;
        cost.centimetres = cost.centimetres.saturating_add(length);
        if cost.hops == 1 {
            heading.repeats = 1.0 / (1.0 - error_rate);
        }
        if cost < self.costs[at] && self.has_room(heading) {
            if cost.band() != self.costs[at].band() {
                self.queue.entry(cost.band()).or_default().push(meter);
            }
            (self.costs[at], self.headings[at]) = (cost, heading);
        }
    }
}
