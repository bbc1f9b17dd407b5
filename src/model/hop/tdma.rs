//! Mission-critical traffic: the delay of one hop under TDMA.

use super::channel::Channel;
use super::crowd::Crowd;
use crate::model::ids::Meter;

/// Probability that is too small to carry along.
pub(crate) const NEGLIGIBLE: f64 = 1e-14;

/// The paper's lambda: packets per slot that a meter sends, repeats included.
pub(crate) fn arrival(channel: &Channel, size: u32, packet_error_rate: f64) -> f64 {
    channel.rate * f64::from(size) / (1.0 - packet_error_rate)
}

/// The paper's E\[Y\]. `offered` sums lambda over the meter and its neighbours.
pub(crate) fn mean_service(channel: &Channel, offered: f64, depth: u32) -> f64 {
    let backlog = backlog(channel, offered, depth.into());
    let whole_frames = (backlog / channel.own_slots).floor();
    channel.mean_frame_wait() + backlog + whole_frames * channel.other_slots
}

/// The packets that are served first: half of those offered during a hop's share of the deadline.
pub(crate) fn backlog(channel: &Channel, offered: f64, depth: f64) -> f64 {
    0.5 * offered * channel.deadline / depth
}

/// Works out delay distributions, reusing its buffers from one meter to the next.
#[derive(Default)]
pub(crate) struct Delays {
    /// The chance that exactly this many neighbours are busy.
    busy_counts: Vec<f64>,
    after_attempts: Vec<f64>,
    spare: Vec<f64>,
}

impl Delays {
    /// Sets the neighbours' chances of being busy, for delays of up to `slots`.
    pub fn set_neighbours(&mut self, busy: impl Iterator<Item = f64> + Clone, slots: usize) {
        let length = likely_counts(busy.clone().sum(), slots);
        let counts = &mut self.busy_counts;
        counts.clear();
        match length {
            0..=8 => counts.extend(count_in_registers::<8>(busy)),
            9..=12 => counts.extend(count_in_registers::<12>(busy)),
            _ => {
                counts.resize(length, 0.0);
                counts[0] = 1.0;
                busy.for_each(|chance| add_neighbour(counts, chance));
            }
        }
    }

    /// As [`Self::set_neighbours`], if a crowd can do so. `mean` is the sum of their chances.
    pub fn set_crowd(&mut self, crowd: &Crowd, meter: Meter, mean: f64, slots: usize) -> bool {
        crowd.count(meter, likely_counts(mean, slots), &mut self.busy_counts)
    }

    /// Fills `delay[k]` with the chance f(k) of crossing the hop in exactly k slots, up to `slots`.
    /// A negligible tail is left off.
    pub fn hop(&mut self, error_rate: f64, attempts: usize, slots: usize, delay: &mut Vec<f64>) {
        delay.clear();
        self.restart();
        let mut weight = 1.0 - error_rate;
        for _ in 0..attempts {
            self.add_attempt(slots);
            delay.resize(self.after_attempts.len(), 0.0);
            for (total, chance) in delay.iter_mut().zip(&self.after_attempts) {
                *total += weight * chance;
            }
            weight *= error_rate;
            if weight < NEGLIGIBLE {
                break;
            }
        }
    }

    /// For 1, 2, ... attempts, the chance that they all fit into `slots`.
    pub fn attempts_within(&mut self, attempts: usize, slots: usize) -> impl Iterator<Item = f64> {
        self.restart();
        (0..attempts).map(move |_| {
            self.add_attempt(slots);
            self.after_attempts.iter().sum()
        })
    }

    fn restart(&mut self) {
        self.after_attempts.clear();
        self.after_attempts.push(1.0);
    }

    /// An attempt takes one slot, and one more for each busy neighbour.
    fn add_attempt(&mut self, slots: usize) {
        let length = (self.after_attempts.len() + self.busy_counts.len()).min(slots + 1);
        self.spare.clear();
        self.spare.resize(length, 0.0);
        for (start, &chance) in self.after_attempts.iter().enumerate() {
            for (total, count) in self.spare[start + 1..].iter_mut().zip(&self.busy_counts) {
                *total += chance * count;
            }
        }
        std::mem::swap(&mut self.after_attempts, &mut self.spare);
    }
}

/// The usual short distributions are several times quicker with their length fixed.
fn count_in_registers<const LENGTH: usize>(busy: impl Iterator<Item = f64>) -> [f64; LENGTH] {
    let mut counts = [0.0; LENGTH];
    counts[0] = 1.0;
    busy.for_each(|chance| add_neighbour(&mut counts, chance));
    counts
}

/// Adds a neighbour to the chances that 0, 1, ... neighbours are busy.
#[inline(always)]
pub(crate) fn add_neighbour(counts: &mut [f64], busy: f64) {
    let mut one_fewer = 0.0;
    for count in counts {
        let before = *count;
        *count = before * (1.0 - busy) + one_fewer * busy;
        one_fewer = before;
    }
}

/// How many counts, from 0, hold all but a negligible tail: P(count >= n) <= mean^n / n!.
pub(crate) fn likely_counts(mean: f64, most: usize) -> usize {
    let (mut length, mut tail) = (1, mean);
    while length < most && tail > NEGLIGIBLE {
        length += 1;
        tail *= mean / length as f64;
    }
    length
}
