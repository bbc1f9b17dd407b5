//! A scenario turned into the quantities that the formulas use: slots, rates and limits.

use super::hop::channel::Channel;
use super::hop::csma::Access;
use super::hop::mixture::Mixture;
use super::hop::shared_channel::{SharedChannel, Situation};
use super::hop::tdma;
use super::ids::{Meter, PerMeter};
use super::mesh::Mesh;
use super::mesh::forest::{Forest, Parent};
use super::mesh::radio::Radio;
use super::scenario::{Category, DelayModel, Settings};
use std::sync::Arc;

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
    /// For non-critical traffic under the paper's model, where it is of use.
    pub mixture: Option<Arc<Mixture>>,
    pub target: f64,
    pub max_hops: u32,
    pub max_meters_per_dap: u32,
    /// How many DAPs each meter must have in reach.
    pub redundancy: u32,
    /// Whether the routes follow from the poles, and are not the plan's to choose.
    pub routes_itself: bool,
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
            target: settings.reliability,
            max_hops: settings.max_hops.unwrap_or(u32::MAX),
            max_meters_per_dap: settings.max_meters_per_dap.unwrap_or(u32::MAX),
            redundancy: settings.redundancy,
            routes_itself: !settings.routing.is_planned(),
            mixture: None,
        };
        if let Some(channel) = rules.non_critical.as_ref().filter(|it| it.shared.is_none())
            && !rules.turns_on_rounding()
        {
            let mixture =
                Mixture::new(&channel.backoff_windows, rules.attempts, channel.allowance(1));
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

    /// The transmissions that a DAP is charged for each packet on a link, on an idle network and in
    /// the category with the fewest. Load only adds to them.
    pub fn least_repeats(&self, error_rate: f64) -> f64 {
        let repeats = |channel: &Channel| match (&channel.shared, channel.category) {
            (Some(formulas), _) => {
                let alone =
                    Situation { size: 1.0, error_rate, to_dap: true, ..Situation::default() };
                formulas.transmissions(&alone) / formulas.rate
            }
            (None, Category::MissionCritical) => {
                tdma::arrival(channel, 1, error_rate) / channel.rate
            }
            (None, Category::NonCritical) => {
                Access::new(0.0, error_rate).activity(channel, 1).arrival / channel.rate
            }
        };
        self.channels().map(repeats).reduce(f64::min).unwrap_or(1.0)
    }

    /// No DAP serves more meters, even if no packet is ever sent twice.
    pub fn meters_per_dap_limit(&self) -> u32 {
        self.max_meters_per_dap.min((self.traffic_per_dap() * (1.0 + 1e-9)) as u32)
    }
}

impl Mesh {
    /// The mesh that the rules' two radios give.
    #[cfg(any(test, feature = "micro-benchmarks"))]
    pub fn new(
        meter_points: PerMeter<crate::instance::Point>,
        pole_points: super::ids::PerPole<crate::instance::Point>,
        rules: &Rules,
    ) -> crate::error::Result<Self> {
        use super::mesh::links::Links;
        let neighbours = Links::among(&meter_points, &rules.meter_radio)?;
        let uplinks = Links::between(&meter_points, &pole_points, &rules.pole_radio)?;
        Ok(Self::of_links(meter_points, pole_points, neighbours, uplinks))
    }

    /// Whether a plan's cost is its number of DAPs, and any routing to them will do.
    pub fn is_plain(&self, rules: &Rules) -> bool {
        rules.redundancy == 1 && self.costs.iter().all(|&cost| cost == 1)
    }

    /// No valid route here is longer: the rules' limit, or one through every meter.
    pub fn depth_limit(&self, rules: &Rules) -> u32 {
        rules.depth_limit().min(self.meter_count() as u32)
    }

    /// The packet error rate to a parent, at full precision.
    pub fn packet_error_rate(&self, rules: &Rules, meter: Meter, parent: Parent) -> f64 {
        match self.exact_rate(meter, parent) {
            Some(rate) => rate.unwrap_or(1.0),
            None => rules.radio_to(parent).packet_error_rate(self.distance(meter, parent)),
        }
    }

    /// Whether a meter can send to a parent.
    pub fn has_link(&self, rules: &Rules, meter: Meter, parent: Parent) -> bool {
        match self.exact_rate(meter, parent) {
            Some(rate) => rate.is_some(),
            None => rules.radio_to(parent).reaches(self.distance(meter, parent)),
        }
    }

    /// The full packet error rate for each meter, or 0 if it has no parent.
    pub fn packet_error_rates(&self, rules: &Rules, forest: &Forest) -> PerMeter<f64> {
        self.in_parallel(|meter| {
            forest[meter].map_or(0.0, |parent| self.packet_error_rate(rules, meter, parent))
        })
    }
}
