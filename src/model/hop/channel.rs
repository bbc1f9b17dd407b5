//! A traffic category in the formulas' terms: its slots, its rate and its deadline.

use super::shared_channel::SharedChannel;
use crate::model::scenario::{Category, DelayModel, Settings};
use std::sync::Arc;

/// One traffic category and its part of the frame. Time is in slots, and rates are per slot.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub category: Category,
    /// One meter's packets, the paper's lambda_0.
    pub rate: f64,
    /// The tightest deadline of the category, the paper's L.
    pub deadline: f64,
    /// Slots of a frame that this category may use.
    pub own_slots: f64,
    /// Slots of a frame that belong to the other category.
    pub other_slots: f64,
    /// The most transmissions of a packet on one hop.
    pub attempts: usize,
    /// The paper's W_0 to W_M.
    pub backoff_windows: Vec<usize>,
    /// The formulas of the shared-channel model, where that is in use.
    pub shared: Option<Arc<SharedChannel>>,
}

impl Channel {
    pub fn new(settings: &Settings, category: Category) -> Option<Self> {
        let slot_s = settings.slot_ms / 1000.0;
        let classes = || settings.traffic.iter().filter(|class| class.category == category);
        let per_second: f64 = classes().map(|class| 1.0 / class.interval_s).sum();
        let rate = per_second * settings.traffic_scale * slot_s;
        let (own, other) = match category {
            Category::MissionCritical => (settings.tdma_slots, settings.csma_slots),
            Category::NonCritical => (settings.csma_slots, settings.tdma_slots),
        };
        let deadline =
            classes().map(|class| class.deadline_s).fold(f64::INFINITY, f64::min) / slot_s;
        let (own_slots, other_slots) = (own.into(), other.into());
        let shared = || {
            Arc::new(SharedChannel::new(
                settings,
                category,
                rate,
                deadline,
                [own_slots, other_slots],
            ))
        };
        (rate > 0.0).then(|| Self {
            category,
            rate,
            deadline,
            own_slots,
            other_slots,
            attempts: settings.attempts as usize,
            backoff_windows: settings.backoff_windows.iter().map(|&slots| slots as usize).collect(),
            shared: (settings.delay_model == DelayModel::SharedChannel).then(shared),
        })
    }

    pub fn frame(&self) -> f64 {
        self.own_slots + self.other_slots
    }

    /// The most packets per slot that a DAP can take.
    pub fn capacity(&self) -> f64 {
        self.own_slots / self.frame()
    }

    /// The slots that each hop may take for a source at this depth, the paper's S.
    pub fn allowance(&self, depth: u32) -> usize {
        // The nudge keeps a quotient that is whole on paper from being floored to the number below.
        (self.deadline * self.capacity() / f64::from(depth) + 1e-9) as usize
    }

    /// The slots left for crossing a hop after the queue, which always takes one.
    pub fn slots_after_wait(&self, depth: u32, wait: f64) -> usize {
        self.allowance(depth).saturating_sub((wait.ceil() as usize).max(1))
    }

    /// The mean wait for the category's next slot.
    pub fn mean_frame_wait(&self) -> f64 {
        self.other_slots * (self.other_slots + 1.0) / 2.0 / self.frame()
    }

    /// The Pollaczek-Khinchin wait T_Q. `second_moment` counts the category's own slots only.
    pub fn queue_wait(&self, arrival: f64, second_moment: f64, busy: f64) -> f64 {
        if busy >= 1.0 {
            return f64::INFINITY;
        }
        arrival * second_moment / self.capacity() / (2.0 * (1.0 - busy))
    }

    /// Under the paper's model, the greatest depth at which a hop has time for a busy neighbour.
    pub fn roomy_depth(&self) -> u32 {
        // Each depth's allowance is rounded on its own, so it can be a slot more than this suggests.
        let at_least = (self.allowance(1) / 3) as u32;
        at_least + u32::from(self.allowance(at_least + 1) >= 3)
    }

    /// Past this depth the deadline cannot be met, even on an idle network.
    pub fn deepest(&self) -> u32 {
        self.shared.as_ref().map_or((self.allowance(1) / 2) as u32, |shared| shared.deepest())
    }
}
