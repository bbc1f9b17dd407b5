//! Slotted CSMA/CA: back off, find the channel clear in two slots running, and send in the third.

use super::network::{Air, Network};
use super::queues::{Access, Queues};
use crate::model::ids::Meter;
use crate::model::mesh::forest::Parent;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    FirstSensing,
    SecondSensing,
    Sending,
}

/// A meter's next step. Events are played in the order of these fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    slot: u64,
    meter: Meter,
    step: Step,
    /// How often this attempt has found the channel busy, the paper's m.
    stage: usize,
}

pub(super) struct Contention<'a> {
    network: &'a Network<'a>,
    air: Air<'a>,
    agenda: BinaryHeap<Reverse<Event>>,
    due: Vec<Event>,
}

impl<'a> Contention<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, air: Air::new(network.mesh), agenda: BinaryHeap::new(), due: Vec::new() }
    }

    /// The first sensing falls on any slot of the window that starts at `from`.
    fn back_off(&mut self, meter: Meter, stage: usize, from: u64, random: &mut ChaCha8Rng) {
        let window = self.network.settings.backoff_windows[stage];
        let slot = from + u64::from(random.random_range(0..window));
        self.agenda.push(Reverse(Event { slot, meter, step: Step::FirstSensing, stage }));
    }

    fn take_step(&mut self, event: Event, queues: &mut Queues) {
        let Event { slot, meter, step, stage } = event;
        let busy = self.air.heard_at(Parent::Meter(meter), slot) > 0;
        let then = |step| Reverse(Event { slot: slot + 1, step, ..event });
        match step {
            Step::Sending => {
                let heard = self.air.heard_at(self.network.hop(meter).receiver, slot);
                queues.end_attempt(meter, heard <= 1);
            }
            Step::FirstSensing if !busy => self.agenda.push(then(Step::SecondSensing)),
            Step::SecondSensing if !busy => self.agenda.push(then(Step::Sending)),
            _ if stage + 1 < self.network.settings.backoff_windows.len() => {
                self.back_off(meter, stage + 1, slot + 1, &mut queues.random);
            }
            _ => queues.end_attempt(meter, false),
        }
    }
}

impl Access for Contention<'_> {
    fn request(&mut self, meter: Meter, slot: u64, random: &mut ChaCha8Rng) {
        self.back_off(meter, 0, slot, random);
    }

    fn next_slot(&self) -> Option<u64> {
        self.agenda.peek().map(|Reverse(event)| event.slot)
    }

    fn play(&mut self, slot: u64, queues: &mut Queues) {
        while self.next_slot() == Some(slot) {
            self.due.extend(self.agenda.pop().map(|Reverse(event)| event));
        }
        // Most slots hold one event, and then nobody is listening.
        if self.due.len() > 1 {
            for event in self.due.iter().filter(|event| event.step == Step::Sending) {
                self.air.transmit(event.meter, slot);
            }
        }
        while let Some(event) = self.due.pop() {
            self.take_step(event, queues);
        }
    }
}
