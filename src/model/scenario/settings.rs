//! Every setting of a scenario: its meaning, unit, default and allowed values.

use crate::instance::HEIGHTS_M;
use serde::{Deserialize, Serialize};

/// The most slots that a deadline may span. Delay distributions are this long.
const MOST_DEADLINE_SLOTS: f64 = 20_000.0;
/// The most DAPs that a meter can be asked to have in reach.
const MOST_REDUNDANCY: f64 = 16.0;

/// How the loss on a link grows with its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LinkModel {
    /// Erceg, hilly with dense trees.
    ErcegA,
    /// Erceg, in between.
    #[serde(alias = "erceg")]
    ErcegB,
    /// Erceg, flat with few trees.
    ErcegC,
    /// ITU-R M.2135-1 urban micro, no line of sight.
    M2135,
    /// ITU-R M.1225 outdoor to indoor.
    M1225,
    /// No errors up to a given range, and no link beyond.
    Range,
    /// The instance's own links, and no others.
    File,
}

impl LinkModel {
    /// Whether the antennas' heights change the loss.
    pub fn goes_by_height(self) -> bool {
        matches!(self, Self::ErcegA | Self::ErcegB | Self::ErcegC)
    }
}

/// How a plan's delays and losses are worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DelayModel {
    /// Contention among a sender's neighbours, and an equal part of the deadline for each hop.
    Paper,
    /// All that each receiver hears, and one deadline for the whole route.
    SharedChannel,
}

/// Who chooses the routes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Routing {
    /// The plan does.
    #[default]
    #[serde(rename = "planned")]
    Planned,
    /// The meters do, by least ETX.
    #[serde(rename = "self")]
    ByMesh,
}

impl Routing {
    pub fn is_planned(&self) -> bool {
        *self == Self::Planned
    }
}

/// The newest rule for which meters are required, and the default.
pub(crate) const LATEST_REQUIRED_RULE: u32 = 2;

/// The two kinds of traffic, each with its own part of the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Category {
    /// Mission-critical, sent by TDMA.
    #[serde(rename = "mc", alias = "MC")]
    MissionCritical,
    /// Non-critical, sent by CSMA/CA.
    #[serde(rename = "nc", alias = "NC")]
    NonCritical,
}

impl std::fmt::Display for Category {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::MissionCritical => "MC",
            Self::NonCritical => "NC",
        })
    }
}

/// One kind of message that every meter sends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TrafficClass {
    pub name: String,
    pub category: Category,
    pub bytes: u32,
    /// Mean time between one meter's packets.
    pub interval_s: f64,
    pub deadline_s: f64,
    /// Sent by the clock. The analytic model treats every class as Poisson.
    #[serde(default)]
    pub periodic: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Settings {
    /// The chance of on-time delivery that each meter must reach, in both categories.
    pub reliability: f64,
    pub max_hops: Option<u32>,
    pub max_meters_per_dap: Option<u32>,
    /// How many DAPs each meter must have in reach, if it has that many poles in reach.
    pub redundancy: u32,
    pub delay_model: DelayModel,
    /// The default is not written, since results folders know a scenario by the hash of its text.
    #[serde(default, skip_serializing_if = "Routing::is_planned")]
    pub routing: Routing,
    /// The number of the rule that sets meters aside.
    pub required_rule: u32,

    pub meter_link_model: LinkModel,
    pub pole_link_model: LinkModel,
    /// For the `range` model only.
    pub meter_range_m: Option<f64>,
    /// For the `range` model only.
    pub pole_range_m: Option<f64>,
    pub transmit_power_mw: f64,
    pub bandwidth_khz: f64,
    pub frequency_mhz: f64,
    pub noise_density_dbm_hz: f64,
    pub noise_figure_db: f64,
    pub interference_margin_db: f64,
    pub fading_margin_db: f64,
    /// Taken once per link.
    pub penetration_db: f64,
    pub meter_height_m: f64,
    pub dap_height_m: f64,
    /// A link exists where its packet error rate is at most this.
    pub max_packet_error_rate: f64,
    /// Pairs of SINR in dB and packet error rate, in place of the built-in QPSK curve.
    pub packet_error_table: Option<Vec<[f64; 2]>>,

    pub slot_ms: f64,
    /// The paper's N_T.
    pub tdma_slots: u32,
    /// The paper's N_C.
    pub csma_slots: u32,
    /// The paper's W_0 to W_M.
    pub backoff_windows: Vec<u32>,
    /// The paper's N_ARQ.
    pub attempts: u32,

    /// Multiplies the rate of every class.
    pub traffic_scale: f64,
    pub traffic: Vec<TrafficClass>,
}

impl Default for Settings {
    fn default() -> Self {
        use Category::{MissionCritical, NonCritical};
        const DAY: f64 = 86_400.0;
        let class = |name: &str, category, bytes, interval_s, deadline_s, periodic| TrafficClass {
            name: name.to_owned(),
            category,
            bytes,
            interval_s,
            deadline_s,
            periodic,
        };
        Self {
            reliability: 0.9,
            max_hops: None,
            max_meters_per_dap: None,
            redundancy: 1,
            delay_model: DelayModel::Paper,
            routing: Routing::Planned,
            required_rule: LATEST_REQUIRED_RULE,
            meter_link_model: LinkModel::ErcegB,
            pole_link_model: LinkModel::ErcegB,
            meter_range_m: None,
            pole_range_m: None,
            transmit_power_mw: 30.0,
            bandwidth_khz: 281.0,
            frequency_mhz: 915.0,
            noise_density_dbm_hz: -174.0,
            noise_figure_db: 7.0,
            interference_margin_db: 6.0,
            fading_margin_db: 12.3,
            penetration_db: 0.0,
            meter_height_m: 2.0,
            dap_height_m: 10.0,
            max_packet_error_rate: 0.1,
            packet_error_table: None,
            slot_ms: 10.0,
            tdma_slots: 7,
            csma_slots: 9,
            backoff_windows: vec![8, 16, 32, 32, 32],
            attempts: 4,
            traffic_scale: 1.0,
            traffic: vec![
                class("periodic-reading", NonCritical, 250, 900.0, 5.0, true),
                class("reading-request", NonCritical, 50, 5.0 * DAY, 30.0, false),
                class("reading-response", NonCritical, 250, 5.0 * DAY, 30.0, false),
                class("power-quality", MissionCritical, 100, 300.0, 1.0, false),
                class("remote-control", MissionCritical, 100, DAY, 1.0, false),
                class("alert", MissionCritical, 50, 7.0 * DAY, 3.0, false),
            ],
        }
    }
}

/// An impossible value: the key to blame, and a sentence that names it.
#[derive(Debug)]
pub(super) struct Impossible {
    pub key: &'static str,
    pub cause: String,
}

fn demand(key: &'static str, holds: bool, rule: &str) -> Result<(), Impossible> {
    if holds { Ok(()) } else { Err(Impossible { key, cause: format!("`{key}` {rule}") }) }
}

fn within(key: &'static str, value: f64, least: f64, most: f64) -> Result<(), Impossible> {
    let rule = format!("must lie between {least} and {most}, and is {value}");
    demand(key, (least..=most).contains(&value), &rule)
}

impl Settings {
    /// Whether links of either kind are the instance's own.
    pub fn takes_listed_links(&self) -> bool {
        [self.meter_link_model, self.pole_link_model].contains(&LinkModel::File)
    }

    pub(super) fn validate(&self) -> Result<(), Impossible> {
        let open_interval = self.reliability > 0.0 && self.reliability < 1.0;
        let rule =
            format!("must lie above 0 and below 1 (0.9 is 90%), and is {}", self.reliability);
        demand("reliability", open_interval, &rule)?;
        for (key, limit) in
            [("max_hops", self.max_hops), ("max_meters_per_dap", self.max_meters_per_dap)]
        {
            demand(key, limit != Some(0), "must be at least 1, or \"none\" for no limit")?;
        }
        within("redundancy", self.redundancy.into(), 1.0, MOST_REDUNDANCY)?;
        within("required_rule", self.required_rule.into(), 1.0, LATEST_REQUIRED_RULE.into())?;
        self.validate_radio()?;
        self.validate_frame()?;
        self.validate_traffic()
    }

    fn validate_radio(&self) -> Result<(), Impossible> {
        for (key, range, model) in [
            ("meter_range_m", self.meter_range_m, self.meter_link_model),
            ("pole_range_m", self.pole_range_m, self.pole_link_model),
        ] {
            if model == LinkModel::Range {
                demand(key, range.is_some(), "must be given for the link model \"range\"")?;
            } else {
                demand(key, range.is_none(), "has no effect unless `link_model` is \"range\"")?;
            }
            within(key, range.unwrap_or(0.0), 0.0, 1e6)?;
        }
        within("transmit_power_mw", self.transmit_power_mw, 1e-6, 1e6)?;
        within("bandwidth_khz", self.bandwidth_khz, 1e-3, 1e6)?;
        within("frequency_mhz", self.frequency_mhz, 10.0, 1e5)?;
        within("noise_density_dbm_hz", self.noise_density_dbm_hz, -250.0, 0.0)?;
        within("noise_figure_db", self.noise_figure_db, 0.0, 100.0)?;
        within("interference_margin_db", self.interference_margin_db, 0.0, 100.0)?;
        within("fading_margin_db", self.fading_margin_db, 0.0, 100.0)?;
        within("penetration_db", self.penetration_db, 0.0, 200.0)?;
        let (lowest, highest) = HEIGHTS_M.into_inner();
        within("meter_height_m", self.meter_height_m, lowest, highest)?;
        within("dap_height_m", self.dap_height_m, lowest, highest)?;
        within("max_packet_error_rate", self.max_packet_error_rate, 0.0, 0.99)?;
        let Some(table) = &self.packet_error_table else { return Ok(()) };
        let key = "packet_error_table";
        demand(key, table.len() >= 2, "needs at least two [SINR in dB, error rate] pairs")?;
        let sound = |&[sinr, rate]: &[f64; 2]| sinr.is_finite() && (0.0..=1.0).contains(&rate);
        demand(key, table.iter().all(sound), "needs finite SINRs, and error rates from 0 to 1")?;
        let falls =
            table.windows(2).all(|pair| pair[0][0] < pair[1][0] && pair[0][1] >= pair[1][1]);
        demand(key, falls, "must list rising SINRs, with error rates that never rise")
    }

    fn validate_frame(&self) -> Result<(), Impossible> {
        within("slot_ms", self.slot_ms, 0.01, 1e4)?;
        within("tdma_slots", self.tdma_slots.into(), 1.0, 1000.0)?;
        within("csma_slots", self.csma_slots.into(), 1.0, 1000.0)?;
        within("attempts", self.attempts.into(), 1.0, 16.0)?;
        let stages = self.backoff_windows.len();
        demand("backoff_windows", (1..=16).contains(&stages), "must list 1 to 16 windows")?;
        let mut windows = self.backoff_windows.iter();
        windows.try_for_each(|&window| within("backoff_windows", window.into(), 1.0, 4096.0))
    }

    fn validate_traffic(&self) -> Result<(), Impossible> {
        within("traffic_scale", self.traffic_scale, 0.0, 1e9)?;
        demand("traffic", !self.traffic.is_empty(), "must list at least one class")?;
        let longest = MOST_DEADLINE_SLOTS * self.slot_ms / 1000.0;
        for class in &self.traffic {
            let check = || {
                within("bytes", class.bytes.into(), 1.0, 65_535.0)?;
                within("interval_s", class.interval_s, 1e-3, 1e12)?;
                let tightest = !self.traffic.iter().any(|other| {
                    other.category == class.category && other.deadline_s < class.deadline_s
                });
                within("deadline_s", class.deadline_s, 1e-6, if tightest { longest } else { 1e9 })
            };
            check().map_err(|Impossible { cause, .. }| Impossible {
                key: "traffic",
                cause: format!("traffic class {:?}: {cause}", class.name),
            })?;
        }
        Ok(())
    }
}
