//! A scenario turned into the quantities that the formulas use: slots, rates and limits.

use super::forest::Parent;
use super::paper::mixture::Mixture;
use super::radio::Radio;
use super::scenario::{Category, DelayModel, Settings};
use super::shared::SharedChannel;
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
    /// The formulas of the shared-channel model, where that is in use.
    pub shared: Option<Arc<SharedChannel>>,
}

impl Channel {
    fn new(settings: &Settings, category: Category) -> Option<Self> {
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
        (self.allowance(1) / 3) as u32
    }

    /// Past this depth the deadline cannot be met, even on an idle network.
    pub fn deepest(&self) -> u32 {
        self.shared.as_ref().map_or((self.allowance(1) / 2) as u32, |shared| shared.deepest())
    }
}

/// What a plan is judged by.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub meter_radio: Radio,
    pub pole_radio: Radio,
    /// `None` where the category has no traffic, and so is not checked.
    pub mission_critical: Option<Channel>,
    pub non_critical: Option<Channel>,
    pub delay_model: DelayModel,
    pub attempts: usize,
    pub backoff_windows: Vec<usize>,
    /// For non-critical traffic under the paper's model, where it is of use.
    pub mixture: Option<Arc<Mixture>>,
    pub target: f64,
    pub max_hops: u32,
    pub max_meters_per_dap: u32,
    /// How many DAPs each meter must have in reach.
    pub redundancy: u32,
}

impl Rules {
    pub fn new(settings: &Settings) -> Self {
        let mut rules = Self {
            meter_radio: Radio::between_meters(settings),
            pole_radio: Radio::to_pole(settings),
            mission_critical: Channel::new(settings, Category::MissionCritical),
            non_critical: Channel::new(settings, Category::NonCritical),
            delay_model: settings.delay_model,
            attempts: settings.attempts as usize,
            backoff_windows: settings.backoff_windows.iter().map(|&slots| slots as usize).collect(),
            target: settings.reliability,
            max_hops: settings.max_hops.unwrap_or(u32::MAX),
            max_meters_per_dap: settings.max_meters_per_dap.unwrap_or(u32::MAX),
            redundancy: settings.redundancy,
            mixture: None,
        };
        if let Some(channel) = rules.non_critical.as_ref().filter(|it| it.shared.is_none())
            && !rules.turns_on_rounding()
        {
            let mixture =
                Mixture::new(&rules.backoff_windows, rules.attempts, channel.allowance(1));
            rules.mixture = mixture.map(Arc::new);
        }
        rules
    }

    pub fn radio_to(&self, parent: Parent) -> &Radio {
        match parent {
            Parent::Pole(_) => &self.pole_radio,
            Parent::Meter(_) => &self.meter_radio,
        }
    }

    pub fn channels(&self) -> impl Iterator<Item = &Channel> {
        self.mission_critical.iter().chain(&self.non_critical)
    }

    /// The mission-critical channel, if it has traffic and the paper's model judges it.
    pub fn paper_tdma(&self) -> Option<&Channel> {
        self.mission_critical.as_ref().filter(|it| it.shared.is_none())
    }

    /// The categories' formulas under the shared-channel model, or none under the paper's.
    pub fn shared_channels(&self) -> impl Iterator<Item = &SharedChannel> {
        self.channels().filter_map(|channel| channel.shared.as_deref())
    }

    /// Next to 1, the last digits decide which meters are required and which plans are valid. Stored
    /// ones rest on that, so the quicker ways to the same figures are then not taken.
    pub fn turns_on_rounding(&self) -> bool {
        1.0 - self.target < 1e-7
    }

    /// A proof must show a reliability below this, so that rounding cannot make one.
    pub fn proof_target(&self) -> f64 {
        self.target - (0.1 * (1.0 - self.target)).clamp(1e-11, 1e-9)
    }

    /// No valid route is longer: the hop limit, or the depth at which the deadline runs out.
    pub fn depth_limit(&self) -> u32 {
        self.channels().map(Channel::deepest).fold(self.max_hops, u32::min)
    }

    /// The most traffic that a DAP can take, in multiples of one meter's.
    pub fn traffic_per_dap(&self) -> f64 {
        self.channels().map(|it| it.capacity() / it.rate).fold(f64::INFINITY, f64::min)
    }

    /// No DAP serves more meters, even if no packet is ever sent twice.
    pub fn meters_per_dap_limit(&self) -> u32 {
        self.max_meters_per_dap.min((self.traffic_per_dap() * (1.0 + 1e-9)) as u32)
    }
}
