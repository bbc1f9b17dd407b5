//! The shared-channel model's formulas for one hop and one route. `docs/model.md` derives them.
//!
//! Time and rates count only the category's own slots. No result here improves when a load, an
//! error rate or a depth rises, and the proofs rest on that.

use crate::model::scenario::{Category, Settings};
use libm::{exp, log1p};

/// The two sensings before a transmission.
const SENSING_SLOTS: f64 = 2.0;

/// One category's traffic and protocol.
#[derive(Clone, Debug)]
pub(crate) struct SharedChannel {
    category: Category,
    /// One meter's packets per slot.
    pub rate: f64,
    /// The slots that end within the deadline, for a packet made at the worst moment of a frame.
    slots: f64,
    attempts: usize,
    windows: Vec<f64>,
    /// For each depth from 1, the most wait with which a route can meet the target.
    wait_budgets: Vec<f64>,
}

/// What a sender meets on its link.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Situation {
    /// The meters that it sends for.
    pub size: f64,
    /// Transmissions per slot that the sender hears, its own aside.
    pub near_sender: f64,
    /// Those that the receiver hears or makes, the sender's aside.
    pub near_receiver: f64,
    pub error_rate: f64,
    pub to_dap: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hop {
    /// The chance that some attempt gets through.
    pub delivered: f64,
    /// The mean slots beyond those of one attempt on an idle network. Infinite if a queue is unstable.
    pub wait: f64,
}

impl Hop {
    /// A route of no hops.
    pub const NONE: Self = Self { delivered: 1.0, wait: 0.0 };

    /// This hop or route, followed by another.
    pub fn then(self, next: Self) -> Self {
        Self { delivered: self.delivered * next.delivered, wait: self.wait + next.wait }
    }

    /// The worse of each figure.
    pub fn worse(self, other: Self) -> Self {
        Self { delivered: self.delivered.min(other.delivered), wait: self.wait.max(other.wait) }
    }
}

/// The attempts that one packet takes.
struct Attempts {
    mean: f64,
    /// The mean of N (N - 1).
    pairs: f64,
    all_fail: f64,
}

/// By how much a resource that is in use for this share of the time slows its users.
pub(crate) fn slowdown(share: f64) -> f64 {
    if share < 1.0 { 1.0 / (1.0 - share) } else { f64::INFINITY }
}

impl SharedChannel {
    /// `rate` and `deadline` count all slots, of which a frame has `own` and `other` ones.
    pub fn new(
        settings: &Settings,
        category: Category,
        rate: f64,
        deadline: f64,
        [own, other]: [f64; 2],
    ) -> Self {
        let (frame, whole_slots) = (own + other, ((deadline + 1e-9).floor() - 1.0).max(0.0));
        let mut channel = Self {
            category,
            rate: rate * frame / own,
            slots: (whole_slots / frame).floor() * own + (whole_slots % frame - other).max(0.0),
            attempts: settings.attempts as usize,
            windows: settings.backoff_windows.iter().map(|&window| window.into()).collect(),
            wait_budgets: Vec::new(),
        };
        let budgets = (1..).map_while(|depth| channel.most_wait(depth, settings.reliability));
        channel.wait_budgets = budgets.collect();
        channel
    }

    /// Past this depth a route misses the target even on an idle network.
    pub fn deepest(&self) -> u32 {
        self.wait_budgets.len() as u32
    }

    /// A route of this depth with more wait misses the target. It is rounded up.
    pub fn wait_budget(&self, depth: u32) -> f64 {
        self.wait_budgets.get(depth as usize - 1).copied().unwrap_or(0.0)
    }

    /// Whether senders repeat packets because of each other, so that their loads must be iterated.
    pub fn has_collisions(&self) -> bool {
        self.category == Category::NonCritical
    }

    /// The sender's transmissions per slot, repeats included.
    pub fn transmissions(&self, situation: &Situation) -> f64 {
        self.rate * situation.size * self.attempts(situation).mean
    }

    pub fn hop(&self, situation: &Situation) -> Hop {
        self.hop_with(situation, slowdown)
    }

    /// A router passes a finite stand-in for [`slowdown`], so as to tell bad from worse.
    pub fn hop_with(&self, situation: &Situation, slowdown: impl Fn(f64) -> f64) -> Hop {
        let (attempts, packets) = (self.attempts(situation), self.rate * situation.size);
        let wait = if self.has_collisions() {
            let (mean, square) = self.attempt_length(clear_chance(situation));
            let service = attempts.mean * mean;
            let service_square = attempts.mean * square + attempts.pairs * mean * mean;
            let queue = 0.5 * packets * service_square * slowdown(packets * service);
            (service - self.idle_hop()).max(0.0) + queue
        } else {
            let airtime = situation.near_receiver + packets * attempts.mean;
            attempts.mean * slowdown(airtime) * slowdown(situation.near_sender) - 1.0
        };
        Hop { delivered: 1.0 - attempts.all_fail, wait }
    }

    /// The chance that a packet crosses a route of this depth on time.
    pub fn reliability(&self, depth: u32, route: Hop) -> f64 {
        route.delivered * self.on_time(depth, route.wait)
    }

    /// The chance that a packet which is not lost is on time, given its hops' summed wait.
    fn on_time(&self, depth: u32, wait: f64) -> f64 {
        let (hops, idle) = (f64::from(depth), self.idle_hop());
        let slack = self.slots + 1.0 - hops * idle;
        if slack <= 0.0 || wait == f64::INFINITY {
            return 0.0;
        }
        let exponent = if self.has_collisions() {
            // The t for which sqrt(2 variance t) + wait t uses up the slack.
            let variance = hops * (self.windows[0] * self.windows[0] - 1.0) / 12.0 + idle * wait;
            let spread = (2.0 * variance).sqrt();
            let root = 2.0 * slack / (spread + (spread * spread + 4.0 * wait * slack).sqrt());
            root * root
        } else {
            slack * log1p(1.0 / wait)
        };
        1.0 - exp(-exponent)
    }

    /// The mean slots of one attempt on an idle network.
    pub fn idle_hop(&self) -> f64 {
        if self.has_collisions() { stage_length(self.windows[0]).0 } else { 1.0 }
    }

    fn most_wait(&self, depth: u32, target: f64) -> Option<f64> {
        (self.on_time(depth, 0.0) >= target).then(|| {
            let (mut passing, mut failing) = (0.0, 1.0);
            while self.on_time(depth, failing) >= target {
                (passing, failing) = (failing, 2.0 * failing);
            }
            for _ in 0..24 {
                let middle = 0.5 * (passing + failing);
                *(if self.on_time(depth, middle) >= target {
                    &mut passing
                } else {
                    &mut failing
                }) = middle;
            }
            failing
        })
    }

    /// Follows a packet through its attempts, by the number of senders that are in step with it.
    fn attempts(&self, situation: &Situation) -> Attempts {
        let (mut no_collision, mut failure) = (1.0, situation.error_rate);
        if self.has_collisions() {
            let (clear, near) = (clear_chance(situation), situation.near_receiver);
            // Those who hear the same two clear slots are the likelier to send in the third.
            let hearing_both = near.min(situation.near_sender);
            no_collision = exp(-near - hearing_both * (1.0 / clear - 1.0));
            let never_clear = self.windows.iter().fold(1.0, |chance, _| chance * (1.0 - clear));
            failure += (1.0 - failure) * never_clear;
        }
        // Whoever collides at a DAP fails too and tries again. At a relay, the other mostly moves on.
        let most_in_step = if situation.to_dap { self.attempts } else { 1 };
        let apart = 1.0 - 1.0 / self.windows[0];
        let mut in_step = [0.0; 17];
        in_step[0] = 1.0;
        let mut attempts = Attempts { mean: 0.0, pairs: 0.0, all_fail: 1.0 };
        for earlier in 0..self.attempts {
            attempts.mean += attempts.all_fail;
            attempts.pairs += 2.0 * earlier as f64 * attempts.all_fail;
            let (mut alone, mut collided, mut all_fail) = (no_collision, 0.0, 0.0);
            let last = most_in_step.min(earlier + 1);
            for (others, chance) in in_step[..=last].iter_mut().enumerate() {
                let colliding = *chance * (1.0 - alone);
                *chance = collided
                    + *chance * alone * failure
                    + if others == last { colliding } else { 0.0 };
                all_fail += *chance;
                (collided, alone) = (colliding, alone * apart);
            }
            attempts.all_fail = all_fail.min(1.0);
        }
        attempts
    }

    /// The mean and the mean square of one attempt's slots.
    fn attempt_length(&self, clear: f64) -> (f64, f64) {
        self.windows.iter().rev().fold((0.0, 0.0), |(later, later_square), &window| {
            let ((mean, square), busy) = (stage_length(window), 1.0 - clear);
            (mean + busy * later, square + busy * (2.0 * mean * later + later_square))
        })
    }
}

/// The chance that two sensings running find the channel clear. The floor keeps 1 / chance finite.
fn clear_chance(situation: &Situation) -> f64 {
    exp(-SENSING_SLOTS * situation.near_sender).max(1e-100)
}

/// The mean and the mean square of a backoff with its sensings and its transmission.
fn stage_length(window: f64) -> (f64, f64) {
    let mean = (window + 1.0) / 2.0 + SENSING_SLOTS;
    (mean, mean * mean + (window * window - 1.0) / 12.0)
}
