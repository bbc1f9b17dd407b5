//! The packets that meters make, in order of time.

use super::network::Network;
use crate::model::ids::{Id, Meter};
use crate::model::scenario::Category;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug)]
pub(super) struct Packet {
    /// In slots since the start. A packet can be made at any moment of a slot.
    pub born: f64,
    pub source: Meter,
    /// The place of its class in the scenario's list.
    pub class: usize,
}

/// One class, over all meters.
struct Source {
    next: Packet,
    /// Mean slots between one meter's packets.
    interval: f64,
    /// For a periodic class, each meter's offset into the interval, in rising order.
    clocks: Option<Vec<(f64, Meter)>>,
    made: usize,
}

impl Source {
    fn advance(&mut self, senders: &[Meter], random: &mut ChaCha8Rng) {
        (self.next.born, self.next.source) = match &self.clocks {
            Some(clocks) => {
                let (offset, meter) = clocks[self.made % clocks.len()];
                (((self.made / clocks.len()) as f64 + offset) * self.interval, meter)
            }
            // The meters' Poisson streams add up to one, whose packets fall on any meter alike.
            None => {
                let gap = -libm::log(1.0 - random.random::<f64>()) * self.interval;
                let meter = senders[random.random_range(0..senders.len())];
                (self.next.born + gap / senders.len() as f64, meter)
            }
        };
        self.made += 1;
    }
}

/// Every class of one category. It never ends.
pub(super) struct Arrivals<'a> {
    senders: &'a [Meter],
    sources: Vec<Source>,
    random: ChaCha8Rng,
}

impl<'a> Arrivals<'a> {
    pub fn new(network: &'a Network, category: Category, mut random: ChaCha8Rng) -> Self {
        let (settings, senders) = (network.settings, &network.senders[..]);
        let classes = settings.traffic.iter().enumerate();
        let sources = classes.filter(|(_, it)| it.category == category).map(|(class, traffic)| {
            let clocks = traffic.periodic.then(|| {
                let mut clocks: Vec<(f64, Meter)> =
                    senders.iter().map(|&meter| (random.random(), meter)).collect();
                clocks.sort_by(|a, b| a.0.total_cmp(&b.0));
                clocks
            });
            let interval = traffic.interval_s / settings.traffic_scale * 1000.0 / settings.slot_ms;
            let next = Packet { born: 0.0, source: Meter::ABSENT, class };
            let mut source = Source { next, interval, clocks, made: 0 };
            source.advance(senders, &mut random);
            source
        });
        Self { senders, sources: sources.collect(), random }
    }
}

impl Iterator for Arrivals<'_> {
    type Item = Packet;

    fn next(&mut self) -> Option<Packet> {
        let source = self.sources.iter_mut().min_by(|a, b| a.next.born.total_cmp(&b.next.born))?;
        let packet = source.next;
        source.advance(self.senders, &mut self.random);
        Some(packet)
    }
}
