//! TDMA: an ideal scheduler grants each slot to the oldest requests that do not interfere.

use super::network::{Air, Network};
use super::queues::{Access, Queues};
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::forest::Parent;
use rand_chacha::ChaCha8Rng;

pub(super) struct Grants<'a> {
    network: &'a Network<'a>,
    air: Air<'a>,
    /// Oldest first.
    requests: Vec<Meter>,
    /// The last slot in which each meter had to keep quiet for a receiver in its range.
    silenced: PerMeter<Option<u64>>,
    next_slot: u64,
}

impl<'a> Grants<'a> {
    pub fn new(network: &'a Network) -> Self {
        let (air, silenced) = (Air::new(network.mesh), network.mesh.per_meter(None));
        Self { network, air, requests: Vec::new(), silenced, next_slot: 0 }
    }
}

impl Access for Grants<'_> {
    fn request(&mut self, meter: Meter, slot: u64, _: &mut ChaCha8Rng) {
        self.requests.push(meter);
        self.next_slot = slot;
    }

    fn next_slot(&self) -> Option<u64> {
        (!self.requests.is_empty()).then_some(self.next_slot)
    }

    fn play(&mut self, slot: u64, queues: &mut Queues) {
        let Self { network, air, requests, silenced, next_slot } = self;
        let mut undecided = requests.len();
        requests.retain(|&meter| {
            undecided -= 1;
            let receiver = network.hop(meter).receiver;
            let must_wait = silenced[meter] == Some(slot)
                || air.heard_at(Parent::Meter(meter), slot) > 0
                || air.heard_at(receiver, slot) > 0;
            if must_wait {
                return true;
            }
            if undecided > 0 {
                air.transmit(meter, slot);
                for (other, _) in network.mesh.children_of(receiver) {
                    silenced[other] = Some(slot);
                }
            }
            queues.end_attempt(meter, true);
            false
        });
        *next_slot = slot + 1;
    }
}
