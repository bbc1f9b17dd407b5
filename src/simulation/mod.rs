//! A packet-level check of the delay model.
//!
//! The simulator takes the links and the settings from the model, and none of its delay formulas.
//! Only [`comparison`] knows both sides.

mod arrivals;
pub(crate) mod comparison;
mod contention;
pub(crate) mod delivered;
mod grants;
mod network;
mod queues;
mod share;

#[cfg(test)]
mod tests;

use crate::budget::Stop;
use crate::error::{Error, Result};
use crate::model::ids::PerMeter;
use crate::model::scenario::{Category, Settings, TrafficClass};
use arrivals::{Arrivals, Packet};
use network::Network;
use queues::{Access, Queues, Schedule};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use share::{Count, REPLICATIONS, Share};

/// Each curve has this many points, in equal ratios from a hundredth of the deadline to the whole.
const CURVE_POINTS: usize = 41;
/// Each replication first runs for this share of its length without counting, to fill the queues.
const WARM_UP: f64 = 0.1;
/// By default each meter sends this many packets of its rarer category...
const PACKETS_PER_METER: f64 = 300.0;
/// ...unless that would come to more than this many in all.
const USUAL_PACKETS: f64 = 2e7;
const MOST_PACKETS: f64 = 2e9;
/// Past this many slots, a time in floating point no longer tells parts of a slot apart.
const MOST_SLOTS: f64 = 1e14;

/// What to simulate, apart from the network.
struct Experiment<'a> {
    network: &'a Network<'a>,
    /// Counted time, over all replications.
    hours: f64,
    seed: u64,
    /// For each meter, whether its packets are counted. All meters send.
    watched: &'a PerMeter<bool>,
    stop: &'a Stop,
}

/// On-time deliveries of one category, as [`Count`]s for one replication or [`Share`]s for all.
struct Tally<T> {
    /// By place in the scenario's list, each class against its own deadline.
    classes: Vec<T>,
    /// Against the category's tightest deadline, as the model has it.
    meters: PerMeter<T>,
    /// Against growing parts of that deadline.
    curve: Vec<T>,
}

impl<T: Clone + Default> Tally<T> {
    fn new(network: &Network) -> Self {
        Self {
            classes: vec![T::default(); network.settings.traffic.len()],
            meters: network.mesh.per_meter(T::default()),
            curve: vec![T::default(); CURVE_POINTS],
        }
    }

    fn cells(&mut self) -> impl Iterator<Item = &mut T> {
        self.classes.iter_mut().chain(self.meters.iter_mut()).chain(&mut self.curve)
    }
}

fn classes_of(settings: &Settings, category: Category) -> impl Iterator<Item = &TrafficClass> {
    settings.traffic.iter().filter(move |class| class.category == category)
}

fn tightest_deadline_s(settings: &Settings, category: Category) -> f64 {
    classes_of(settings, category).map(|class| class.deadline_s).fold(f64::INFINITY, f64::min)
}

/// The part of the deadline at each point of a curve.
fn curve_parts() -> [f64; CURVE_POINTS] {
    std::array::from_fn(|point| libm::pow(100.0, point as f64 / (CURVE_POINTS - 1) as f64) / 100.0)
}

/// The hours to simulate: those asked for, if they are within the limits, or else the default.
fn hours_to_run(network: &Network, asked: Option<f64>) -> Result<f64> {
    let settings = network.settings;
    let hourly = [Category::MissionCritical, Category::NonCritical].map(|category| {
        let rates = classes_of(settings, category).map(|class| 3600.0 / class.interval_s);
        rates.sum::<f64>() * settings.traffic_scale
    });
    let Some(rarer) = hourly.into_iter().filter(|&rate| rate > 0.0).reduce(f64::min) else {
        return Err(Error::Usage("the scenario has no traffic to simulate".to_owned()));
    };
    let in_all = hourly.iter().sum::<f64>() * network.senders.len() as f64;
    let longest = (MOST_PACKETS / in_all).min(MOST_SLOTS * settings.slot_ms / 3.6e6);
    match asked {
        None => Ok((PACKETS_PER_METER / rarer).min(USUAL_PACKETS / in_all).min(longest)),
        Some(hours) if hours > 0.0 && hours <= longest => Ok(hours),
        Some(hours) => Err(Error::Usage(format!(
            "--hours must lie above 0 and, for this network, at most {longest:.0}; it is {hours}"
        ))),
    }
}

impl Experiment<'_> {
    /// The categories have their own queues and slots, so each can be simulated alone.
    fn measure(&self, category: Category) -> Tally<Share> {
        let mut total = Tally::<Share>::new(self.network);
        let replications = Vec::from_iter(0..REPLICATIONS);
        for batch in replications.chunks(rayon::current_num_threads()) {
            let tallies: Vec<_> = batch.par_iter().map(|&n| self.replicate(category, n)).collect();
            for mut tally in tallies {
                total.cells().zip(tally.cells()).for_each(|(share, count)| share.add(*count));
            }
        }
        total
    }

    fn replicate(&self, category: Category, replication: u64) -> Tally<Count> {
        let (network, settings) = (self.network, self.network.settings);
        let random = |purpose: u64| {
            let mut random = ChaCha8Rng::seed_from_u64(self.seed);
            random.set_stream(4 * replication + 2 * category as u64 + purpose);
            random
        };
        let slots = |seconds: f64| seconds * 1000.0 / settings.slot_ms;
        let length = slots(self.hours * 3600.0) / REPLICATIONS as f64;
        let window = WARM_UP * length..(1.0 + WARM_UP) * length;
        let tightest = slots(tightest_deadline_s(settings, category));
        let counts = |packet: &Packet| window.contains(&packet.born) && self.watched[packet.source];

        let (mut tally, parts) = (Tally::<Count>::new(network), curve_parts());
        // Traffic goes on past the window, so that the last counted packets meet a loaded network.
        let arrivals = Arrivals::new(network, category, random(0));
        let arrivals = arrivals
            .take_while(|packet| packet.born < window.end + tightest && !self.stop.is_requested());
        carry(network, category, arrivals, random(1), |packet, delay| {
            if counts(&packet) {
                let within = |deadline: f64| delay.is_some_and(|delay| delay <= deadline);
                let deadline = slots(settings.traffic[packet.class].deadline_s);
                tally.classes[packet.class].record(within(deadline));
                tally.meters[packet.source].record(within(tightest));
                for (count, part) in tally.curve.iter_mut().zip(&parts) {
                    count.record(within(part * tightest));
                }
            }
        });
        tally
    }
}

/// Carries each packet to its DAP. `finish` is told its delay in slots, or `None` if it was lost.
fn carry(
    network: &Network,
    category: Category,
    arrivals: impl Iterator<Item = Packet>,
    random: ChaCha8Rng,
    mut finish: impl FnMut(Packet, Option<f64>),
) {
    let schedule = Schedule::new(network.settings, category);
    let mut queues = Queues::new(network, random);
    let mut access: Box<dyn Access> = match category {
        Category::MissionCritical => Box::new(grants::Grants::new(network)),
        Category::NonCritical => Box::new(contention::Contention::new(network)),
    };
    let mut arrivals = arrivals.map(|packet| (schedule.first_from(packet.born), packet)).peekable();
    loop {
        let next_arrival = arrivals.peek().map(|&(slot, _)| slot);
        let Some(slot) = next_arrival.into_iter().chain(access.next_slot()).min() else { break };
        while let Some((_, packet)) = arrivals.next_if(|&(first, _)| first == slot) {
            queues.push(packet.source, packet);
        }
        queues.start_attempts(&mut *access, slot);
        access.play(slot, &mut queues);
        queues.start_attempts(&mut *access, slot + 1);
        for (packet, delivered) in queues.finished.drain(..) {
            finish(packet, delivered.then(|| schedule.end_of(slot) - packet.born));
        }
    }
}
