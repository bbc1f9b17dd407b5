//! Phase 2, step I: each meter takes the route of least packet loss to a DAP with room.

use crate::methods::routing::shortest_forest;
use crate::model::forest::{Forest, Parent, Shape};
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Losses are counted in these units, so that routes which lose next to nothing tie.
const LOSS_UNIT: f32 = 1e-9;

/// A route's cost. Ties in loss go to fewer hops, and then to the shorter way on the ground.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// The sum of log(1 / (1 - PER)).
    loss: u64,
    hops: u32,
    centimetres: u32,
}

#[derive(Clone, Copy)]
struct Label {
    cost: Cost,
    parent: Parent,
    pole: u32,
    /// How often the route's last link carries each packet.
    repeats: f32,
}

struct Dijkstra<'a> {
    mesh: &'a Mesh,
    /// How deep each meter may lie, so that those who need it as a relay stay within the hop limit.
    deepest: Vec<u32>,
    labels: Vec<Option<Label>>,
    forest: Forest,
    queue: BinaryHeap<Reverse<(Cost, u32)>>,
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
    let traffic_room =
        rules.channels().map(|it| it.capacity() / it.rate).fold(f64::INFINITY, f64::min);
    let mut room = vec![(0, 0.0); mesh.pole_count()];
    daps.iter().for_each(|&dap| room[dap as usize] = (rules.max_meters_per_dap, traffic_room));
    let mut search = Dijkstra {
        mesh,
        deepest: by_hops.depth.iter().zip(&by_hops.deepest).map(allowed).collect(),
        labels: vec![None; mesh.meter_count()],
        forest: vec![None; mesh.meter_count()],
        queue: BinaryHeap::new(),
        room,
    };
    daps.iter().for_each(|&dap| search.offer_to_children(Parent::Pole(dap)));
    while let Some(Reverse((cost, meter))) = search.queue.pop() {
        search.settle(meter, cost);
    }
    search.forest
}

impl Dijkstra<'_> {
    fn has_room(&self, label: &Label) -> bool {
        let (meters, traffic) = self.room[label.pole as usize];
        meters > 0 && traffic >= f64::from(label.repeats)
    }

    fn settle(&mut self, meter: u32, cost: Cost) {
        let at = meter as usize;
        let Some(label) = self.labels[at].filter(|it| it.cost == cost && self.forest[at].is_none())
        else {
            return;
        };
        if self.has_room(&label) {
            let (meters, traffic) = &mut self.room[label.pole as usize];
            (*meters, *traffic) = (*meters - 1, *traffic - f64::from(label.repeats));
            self.forest[at] = Some(label.parent);
            return self.offer_to_children(Parent::Meter(meter));
        }
        // Its DAP has filled up, so the offers that this route beat count again.
        self.labels[at] = None;
        for (parent, error_rate) in self.mesh.parents_of(meter) {
            if !matches!(parent, Parent::Meter(relay) if self.forest[relay as usize].is_none()) {
                self.offer(meter, self.start_from(parent), error_rate);
            }
        }
    }

    /// The label of a child of this parent, before its own link is counted.
    fn start_from(&self, parent: Parent) -> Label {
        match parent {
            Parent::Pole(pole) => Label { cost: Cost::default(), parent, pole, repeats: 1.0 },
            Parent::Meter(relay) => {
                Label { parent, ..self.labels[relay as usize].expect("it is settled") }
            }
        }
    }

    fn offer_to_children(&mut self, parent: Parent) {
        let start = self.start_from(parent);
        for (meter, error_rate) in self.mesh.children_of(parent) {
            if self.forest[meter as usize].is_none() {
                self.offer(meter, start, error_rate);
            }
        }
    }

    fn offer(&mut self, meter: u32, mut label: Label, error_rate: f32) {
        let rival = self.labels[meter as usize].map(|rival| rival.cost);
        label.cost.hops += 1;
        if label.cost.hops > self.deepest[meter as usize]
            || rival.is_some_and(|it| it <= label.cost)
        {
            return;
        }
        if error_rate >= LOSS_UNIT {
            label.cost.loss += (-libm::log1pf(-error_rate) / LOSS_UNIT) as u64;
        }
        let length = (100.0 * self.mesh.distance(meter, label.parent)) as u32;
        label.cost.centimetres = label.cost.centimetres.saturating_add(length);
        if label.cost.hops == 1 {
            label.repeats = 1.0 / (1.0 - error_rate);
        }
        if rival.is_none_or(|rival| label.cost < rival) && self.has_room(&label) {
            self.labels[meter as usize] = Some(label);
            self.queue.push(Reverse((label.cost, meter)));
        }
    }
}
