//! Non-critical traffic: contention and the delay of one hop under slotted CSMA/CA.

use super::channel::Channel;
use super::tdma::NEGLIGIBLE;

/// What a meter finds when it tries to send.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    /// The chance that the first sensing finds the channel busy, the paper's beta_1. That the
    /// second one does, (1 - beta_1) beta_2, comes to the same.
    first_sense_busy: f64,
    /// The chance that both sensings find it clear, the paper's alpha.
    clear: f64,
    /// The chance that a transmission gets through, the paper's 1 - chi.
    delivered: f64,
}

/// A meter's share in the contention.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Activity {
    /// The paper's lambda.
    pub arrival: f64,
    /// The paper's p.
    pub busy: f64,
    /// The chance of a first sensing in any one slot, the paper's xi.
    pub sensing: f64,
}

impl Access {
    /// `contention` is the chance q that some neighbour senses in a given slot.
    pub fn new(contention: f64, packet_error_rate: f64) -> Self {
        let clear = 1.0 / (1.0 + 2.0 * contention);
        let delivered = (1.0 - packet_error_rate) * (1.0 - contention);
        Self { first_sense_busy: contention * clear, clear, delivered }
    }

    /// For each stage, the chances that an attempt ends there with a delivery, and with a failure.
    pub(crate) fn endings(self, stages: usize) -> impl Iterator<Item = (f64, f64)> {
        let mut reached = 1.0;
        (1..=stages).map(move |stage| {
            let sent = reached * self.clear;
            reached *= 2.0 * self.first_sense_busy;
            let gave_up = if stage == stages { reached } else { 0.0 };
            (sent * self.delivered, sent * (1.0 - self.delivered) + gave_up)
        })
    }

    /// The activity of a meter that sends for `size` meters.
    pub fn activity(self, channel: &Channel, size: u32) -> Activity {
        let mut service = channel.mean_frame_wait() + 1.0;
        let (mut reached, mut visits, mut sensings) = (1.0, 0.0, 0.0);
        for (stage, &window) in channel.backoff_windows.iter().enumerate() {
            let backoff = (window as f64 + 2.0) / 2.0;
            let pauses = if stage == 0 { 0.0 } else { channel.other_slots / channel.own_slots };
            service += reached * backoff * (1.0 + pauses);
            visits += reached;
            sensings += reached / window as f64;
            reached *= 1.0 - self.clear;
        }
        let success = self.delivered * (1.0 - reached);
        let attempts = (0..channel.attempts).fold(0.0, |sum, _| 1.0 + sum * (1.0 - success));
        let arrival = channel.rate * f64::from(size) / success;
        let busy = (arrival * service).min(1.0);
        let sensing = busy * attempts * sensings / (1.0 + busy * attempts * visits);
        Activity { arrival, busy, sensing }
    }
}

/// Works out delay distributions, reusing its buffers from one meter to the next.
#[derive(Default)]
pub(crate) struct Delays {
    /// The chance that a backoff starts in each slot.
    backoff_starts: Vec<f64>,
    /// The chance of sensing in each slot at one stage of one attempt, the paper's zeta.
    sensings: Vec<f64>,
    /// Those chances, summed over the stages.
    all_sensings: Vec<f64>,
    /// The chance that the next attempt starts in each slot.
    retries: Vec<f64>,
}

impl Delays {
    /// Fills `delay[k]` with the chance f(k) of crossing the hop in exactly k slots, up to `slots`.
    /// A negligible tail is left off.
    pub fn hop(&mut self, channel: &Channel, access: Access, slots: usize, delay: &mut Vec<f64>) {
        self.first_attempts(channel, access, channel.attempts, slots, delay);
    }

    /// As [`Self::hop`], for a meter that gives up after so many attempts.
    pub fn first_attempts(
        &mut self,
        channel: &Channel,
        access: Access,
        attempts: usize,
        slots: usize,
        delay: &mut Vec<f64>,
    ) {
        let Self { backoff_starts, sensings, all_sensings, retries } = self;
        delay.clear();
        retries.clear();
        retries.push(1.0);
        for _ in 0..attempts {
            std::mem::swap(backoff_starts, retries);
            all_sensings.clear();
            for &window in &channel.backoff_windows {
                back_off(backoff_starts, window, slots, sensings);
                add_shifted(all_sensings, sensings, 0, 1.0);
                backoff_starts.clear();
                add_shifted(backoff_starts, sensings, 0, access.first_sense_busy);
                add_shifted(backoff_starts, sensings, 1, access.first_sense_busy);
            }
            add_shifted(delay, all_sensings, 1, access.clear * access.delivered);
            // The packet is lost on the air, or the last stage finds the channel busy.
            retries.clear();
            add_shifted(retries, all_sensings, 2, access.clear * (1.0 - access.delivered));
            add_shifted(retries, sensings, 2, 1.0 - access.clear);
        }
        delay.truncate(slots + 1);
    }
}

/// Delays `starts` by a backoff that is uniform on 1 to `window`. It uses `starts` up.
pub(crate) fn back_off(starts: &mut Vec<f64>, window: usize, slots: usize, ends: &mut Vec<f64>) {
    ends.clear();
    let Some(last) = starts.iter().rposition(|&chance| chance > NEGLIGIBLE) else { return };
    starts.truncate((last + 1).min(slots));
    let (mut total, share) = (0.0, 1.0 / window as f64);
    for chance in starts.iter_mut() {
        total += *chance * share;
        *chance = total;
    }
    // A window's sum is the difference of two running sums.
    ends.push(0.0);
    ends.extend_from_slice(starts);
    ends.resize((last + window).min(slots) + 1, total);
    ends.iter_mut().skip(window + 1).zip(&*starts).for_each(|(end, before)| *end -= before);
}

pub(crate) fn add_shifted(totals: &mut Vec<f64>, chances: &[f64], shift: usize, weight: f64) {
    totals.resize(totals.len().max(chances.len() + shift), 0.0);
    for (total, chance) in totals[shift..].iter_mut().zip(chances) {
        *total += weight * chance;
    }
}
