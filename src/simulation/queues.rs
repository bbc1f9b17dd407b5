//! What both categories have in common: a part of the frame, queues, link errors and retries.

use super::arrivals::Packet;
use super::network::Network;
use crate::model::ids::{Meter, Per, PerMeter};
use crate::model::mesh::forest::Parent;
use crate::model::scenario::{Category, Settings};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use std::collections::VecDeque;

/// One category's slots, numbered from 0 across frames. A frame starts with its TDMA slots.
pub(super) struct Schedule {
    frame: u64,
    start: u64,
    length: u64,
}

impl Schedule {
    pub fn new(settings: &Settings, category: Category) -> Self {
        let (tdma, csma) = (u64::from(settings.tdma_slots), u64::from(settings.csma_slots));
        let (start, length) = match category {
            Category::MissionCritical => (0, tdma),
            Category::NonCritical => (tdma, csma),
        };
        Self { frame: tdma + csma, start, length }
    }

    /// The first of the category's slots that starts at `time` or later.
    pub fn first_from(&self, time: f64) -> u64 {
        let boundary = time.ceil() as u64;
        let passed = (boundary % self.frame).saturating_sub(self.start).min(self.length);
        boundary / self.frame * self.length + passed
    }

    pub fn end_of(&self, slot: u64) -> f64 {
        (slot / self.length * self.frame + self.start + slot % self.length + 1) as f64
    }
}

/// A way of sharing the channel. Slots are numbered by the [`Schedule`].
pub(super) trait Access {
    /// A meter wants to make one attempt, in `slot` or later.
    fn request(&mut self, meter: Meter, slot: u64, random: &mut ChaCha8Rng);

    /// The next slot in which anything happens.
    fn next_slot(&self) -> Option<u64>;

    /// Plays one slot, and tells the queues of each attempt that ends in it.
    fn play(&mut self, slot: u64, queues: &mut Queues);
}

/// Each meter's packets, first in, first out.
pub(super) struct Queues<'a> {
    network: &'a Network<'a>,
    packets: PerMeter<VecDeque<Packet>>,
    /// Failed attempts with the first packet of each queue.
    failures: PerMeter<u32>,
    /// Meters that hold a packet and have not yet asked for the channel.
    ready: Vec<Meter>,
    /// Packets that have left the network, and whether they reached a DAP.
    pub finished: Vec<(Packet, bool)>,
    pub random: ChaCha8Rng,
}

impl<'a> Queues<'a> {
    pub fn new(network: &'a Network, random: ChaCha8Rng) -> Self {
        let meters = network.mesh.meter_count();
        let (packets, failures) = (Per::filled(VecDeque::new(), meters), Per::filled(0, meters));
        Self { network, packets, failures, ready: Vec::new(), finished: Vec::new(), random }
    }

    pub fn push(&mut self, meter: Meter, packet: Packet) {
        let queue = &mut self.packets[meter];
        if queue.is_empty() {
            self.ready.push(meter);
        }
        queue.push_back(packet);
    }

    pub fn start_attempts(&mut self, access: &mut dyn Access, slot: u64) {
        for meter in self.ready.drain(..) {
            access.request(meter, slot, &mut self.random);
        }
    }

    /// Ends a meter's attempt. One that had the channel to itself may still meet a link error.
    pub fn end_attempt(&mut self, meter: Meter, undisturbed: bool) {
        let hop = self.network.hop(meter);
        let received = undisturbed && self.random.random::<f64>() >= hop.packet_error_rate;
        self.failures[meter] += u32::from(!received);
        if received || self.failures[meter] == self.network.settings.attempts {
            self.failures[meter] = 0;
            let packet = self.packets[meter].pop_front().expect("an attempt has a packet");
            match hop.receiver {
                Parent::Meter(relay) if received => self.push(relay, packet),
                _ => self.finished.push((packet, received)),
            }
        }
        if !self.packets[meter].is_empty() {
            self.ready.push(meter);
        }
    }
}
