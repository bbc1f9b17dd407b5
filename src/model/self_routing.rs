//! The routes that a mesh takes by itself, as in RPL with the ETX metric.
//!
//! Meters join in the order of their least summed cost, each to the neighbour or DAP that gives it.
//! A meter at the hop limit and a full DAP's tree take no more. Stored plans depend on this rule.

use super::bits::Dense;
use super::ids::{Id, Meter, PerMeter, PerPole, Pole};
use super::mesh::Mesh;
use super::mesh::forest::{Forest, Parent};
use super::rules::Rules;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The cost of a link that loses nothing: RFC 6551 counts ETX in 128ths.
const ONE_TRANSMISSION: u64 = 128;
/// A link that loses less than this costs no more than that.
const NEGLIGIBLE_LOSS: f64 = 0.003;

/// A route's summed cost, and then its first link's number for ties. The least goes first.
type Rank = (u64, u64);

const NO_OFFER: (Rank, Parent) = ((u64::MAX, u64::MAX), Parent::Pole(Pole::ABSENT));

/// Where a DAP or a meter that has joined stands.
#[derive(Clone, Copy)]
struct Place {
    cost: u64,
    depth: u32,
    pole: Pole,
}

struct Joining<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    /// Each meter's best offer. Until its turn comes, that rests on the link's stored error rate,
    /// which is a floor.
    offers: PerMeter<(Rank, Parent)>,
    queue: BinaryHeap<Reverse<(Rank, Meter)>>,
    places: PerMeter<Option<Place>>,
    /// How many more meters each pole's tree takes.
    room: PerPole<u32>,
}

impl Mesh {
    /// The routes to these DAPs when only the `present` meters send and relay. A meter that finds
    /// no parent has no bearing on the others, and neither has a DAP that no meter joins.
    pub fn self_routes(&self, rules: &Rules, daps: &[Pole], present: &Dense<Meter>) -> Forest {
        let mut joining = Joining {
            mesh: self,
            rules,
            offers: self.per_meter(NO_OFFER),
            queue: BinaryHeap::new(),
            places: self.per_meter(None),
            room: self.per_pole(0),
        };
        let (mut waiting, mut forest) = (present.clone(), self.per_meter(None));
        for &dap in daps {
            joining.room[dap] = rules.max_meters_per_dap;
            joining.advertise(Parent::Pole(dap), &mut waiting);
        }
        while let Some(Reverse((rank, meter))) = joining.queue.pop() {
            let (best, parent) = joining.offers[meter];
            if rank == best && waiting.contains(meter) && joining.join(meter) {
                forest[meter] = Some(parent);
                waiting.toggle(meter);
                joining.advertise(Parent::Meter(meter), &mut waiting);
            }
        }
        forest
    }

    /// The work of [`Self::self_routes`], in steps of effort.
    pub fn steps_per_self_routing(&self) -> usize {
        4 * self.neighbours.len() + 500 * self.meter_count() + self.pole_count()
    }
}

fn link_cost(error_rate: f64) -> u64 {
    if error_rate < NEGLIGIBLE_LOSS {
        return ONE_TRANSMISSION;
    }
    u64::from((ONE_TRANSMISSION as f64 / (1.0 - error_rate)).round() as u32)
}

impl Joining<'_> {
    /// Where a parent stands, if it takes another child.
    fn open_place(&self, parent: Parent) -> Option<Place> {
        let place = match parent {
            Parent::Pole(pole) => Place { cost: 0, depth: 0, pole },
            Parent::Meter(relay) => self.places[relay]?,
        };
        (place.depth < self.rules.max_hops && self.room[place.pole] > 0).then_some(place)
    }

    /// The rank of an offer, if it beats the meter's best.
    #[inline]
    fn better(&self, meter: Meter, parent: Parent, cost: u64) -> Option<Rank> {
        let best = self.offers[meter].0;
        let rank = (cost <= best.0).then(|| (cost, self.mesh.ties.of_link(meter, parent)));
        rank.filter(|&rank| rank < best)
    }

    fn advertise(&mut self, parent: Parent, waiting: &mut Dense<Meter>) {
        let Some(place) = self.open_place(parent) else { return };
        let mesh = self.mesh;
        mesh.visit_children(parent, waiting, |meter, floor| {
            if self.offers[meter].0.0 >= place.cost + ONE_TRANSMISSION
                && let Some(rank) = self.better(meter, parent, place.cost + link_cost(floor.into()))
            {
                self.offers[meter] = (rank, parent);
                self.queue.push(Reverse((rank, meter)));
            }
            false
        });
    }

    fn full_cost(&self, meter: Meter, parent: Parent, place: Place) -> u64 {
        place.cost + link_cost(self.mesh.packet_error_rate(self.rules, meter, parent))
    }

    /// Takes the meter's best offer. If that tree has filled up, or the link's full error rate
    /// costs more, the meter waits again with the best that it has now.
    fn join(&mut self, meter: Meter) -> bool {
        let ((cost, _), parent) = self.offers[meter];
        let open = self.open_place(parent);
        if let Some(above) = open.filter(|&it| self.full_cost(meter, parent, it) == cost) {
            self.places[meter] = Some(Place { cost, depth: above.depth + 1, ..above });
            self.room[above.pole] -= 1;
            return true;
        }
        self.offers[meter] = NO_OFFER;
        for (parent, floor) in self.mesh.parents_of(meter) {
            if let Some(above) = self.open_place(parent)
                && self.better(meter, parent, above.cost + link_cost(floor.into())).is_some()
                && let Some(rank) = self.better(meter, parent, self.full_cost(meter, parent, above))
            {
                self.offers[meter] = (rank, parent);
            }
        }
        if self.offers[meter] != NO_OFFER {
            self.queue.push(Reverse((self.offers[meter].0, meter)));
        }
        false
    }
}
