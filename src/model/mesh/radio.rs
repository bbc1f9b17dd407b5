//! From a link's length to its packet error rate.

use crate::model::scenario::{LinkModel, Settings};
use libm::{erfc, exp, log10, pow};

const LIGHT_SPEED: f64 = 299_792_458.0;
/// Real data stacks meters on each other and on poles.
const SHORTEST_LINK_M: f64 = 1.0;
const LONGEST_LINK_M: f64 = 1e7;
/// Bit errors on the paths of Hamming distance 5 to 14, for the K=7 code punctured to rate 3/4.
const PATH_WEIGHTS: [f64; 10] = [
    42.0,
    201.0,
    1492.0,
    10469.0,
    62935.0,
    379644.0,
    2253373.0,
    13073811.0,
    75152755.0,
    428005675.0,
];

/// The radio of one kind of link: meter to meter, or meter to pole.
#[derive(Clone, Debug)]
pub(crate) struct Radio {
    model: LinkModel,
    frequency_mhz: f64,
    high_antenna_m: f64,
    low_antenna_m: f64,
    erceg: Option<Erceg>,
    /// The SINR before path loss.
    budget_db: f64,
    /// What a measured signal loses on the way to its SINR: noise and margins.
    floor_dbm: f64,
    packet_bits: f64,
    error_table: Option<Vec<[f64; 2]>>,
    /// Up to this length the error rate is 0 in floating point, so it need not be worked out.
    flawless_m: f64,
    range_m: f64,
}

/// What Erceg's model works out once for all lengths. Up to the knee the loss is that of free space.
#[derive(Clone, Debug)]
struct Erceg {
    exponent: f64,
    correction_db: f64,
    knee_m: f64,
    at_knee_db: f64,
}

impl Radio {
    pub fn between_meters(settings: &Settings) -> Self {
        let (model, range) = (settings.meter_link_model, settings.meter_range_m);
        Self::new(settings, model, range, settings.meter_height_m)
    }

    pub fn to_pole(settings: &Settings) -> Self {
        Self::to_pole_of(settings, settings.dap_height_m)
    }

    pub fn to_pole_of(settings: &Settings, height_m: f64) -> Self {
        Self::new(settings, settings.pole_link_model, settings.pole_range_m, height_m)
    }

    fn new(settings: &Settings, model: LinkModel, range_m: Option<f64>, far_height_m: f64) -> Self {
        let noise_dbm = settings.noise_density_dbm_hz
            + 10.0 * log10(settings.bandwidth_khz * 1e3)
            + settings.noise_figure_db
            + settings.interference_margin_db;
        let largest_packet = settings.traffic.iter().map(|class| class.bytes).max().unwrap_or(1);
        let mut radio = Self {
            model,
            frequency_mhz: settings.frequency_mhz,
            high_antenna_m: far_height_m.max(settings.meter_height_m),
            low_antenna_m: far_height_m.min(settings.meter_height_m),
            erceg: None,
            budget_db: 10.0 * log10(settings.transmit_power_mw)
                - noise_dbm
                - settings.fading_margin_db
                - settings.penetration_db,
            floor_dbm: noise_dbm + settings.fading_margin_db,
            packet_bits: 8.0 * f64::from(largest_packet),
            error_table: settings.packet_error_table.clone(),
            flawless_m: range_m.unwrap_or(0.0),
            range_m: range_m.unwrap_or(0.0),
        };
        let terrain = match model {
            LinkModel::ErcegA => Some([4.6, 0.0075, 12.6, 10.8]),
            LinkModel::ErcegB => Some([4.0, 0.0065, 17.1, 10.8]),
            LinkModel::ErcegC => Some([3.6, 0.005, 20.0, 20.0]),
            _ => None,
        };
        radio.erceg = terrain.map(|terrain| radio.erceg(terrain));
        if !matches!(model, LinkModel::Range | LinkModel::File) {
            radio.flawless_m = radio.longest_with(0.0);
            radio.range_m = radio.longest_with(settings.max_packet_error_rate);
        }
        radio
    }

    /// Whether the links are the user's own, so that a length says nothing about them.
    pub fn is_listed(&self) -> bool {
        self.model == LinkModel::File
    }

    /// Sets the range to that of a disc whose links would have the same median length.
    pub fn scale_to(&mut self, lengths: impl Iterator<Item = f64>) {
        let mut lengths = Vec::from_iter(lengths.chain([SHORTEST_LINK_M]));
        let middle = lengths.len() / 2;
        let median = *lengths.select_nth_unstable_by(middle, f64::total_cmp).1;
        self.range_m = median.max(SHORTEST_LINK_M) * std::f64::consts::SQRT_2;
    }

    /// The longest link of this radio. Under 1 m, it has none at all. The user's own links and those
    /// of a pole with its own height may be longer, so outside the model this is only a scale.
    pub fn range_m(&self) -> f64 {
        self.range_m
    }

    /// The greatest square of a length that it reaches. It is negative if there is none.
    pub fn squared_range(&self) -> f64 {
        let near = self.range_m * self.range_m;
        let rising = std::iter::successors(Some(near.next_down()), |it| Some(it.next_up()));
        rising.take(6).filter(|&it| it >= 0.0 && self.reaches(it.sqrt())).last().unwrap_or(-1.0)
    }

    pub fn reaches(&self, metres: f64) -> bool {
        metres.max(SHORTEST_LINK_M) <= self.range_m
    }

    /// The paper's epsilon.
    pub fn packet_error_rate(&self, metres: f64) -> f64 {
        if metres.max(SHORTEST_LINK_M) <= self.flawless_m {
            return 0.0;
        }
        if self.model == LinkModel::Range {
            return 1.0;
        }
        self.error_rate_at(self.sinr_db(metres))
    }

    /// The rate of a link whose signal was measured, so that path loss and penetration are in it.
    pub fn error_rate_of_signal(&self, dbm: f64) -> f64 {
        self.error_rate_at(dbm - self.floor_dbm)
    }

    fn error_rate_at(&self, sinr_db: f64) -> f64 {
        match &self.error_table {
            Some(table) => interpolate(table, sinr_db),
            None => 1.0 - pow(1.0 - coded_qpsk_bit_error_rate(sinr_db), self.packet_bits),
        }
    }

    pub fn sinr_db(&self, metres: f64) -> f64 {
        self.budget_db - self.path_loss_db(metres)
    }

    pub fn path_loss_db(&self, metres: f64) -> f64 {
        let metres = metres.max(SHORTEST_LINK_M);
        let mhz = self.frequency_mhz;
        let urban = |loss_db: f64| loss_db.max(self.free_space_db(metres));
        match (self.model, &self.erceg) {
            (_, Some(it)) if metres > it.knee_m => {
                it.at_knee_db + 10.0 * it.exponent * log10(metres / 100.0) + it.correction_db
            }
            (LinkModel::M2135, _) => urban(36.7 * log10(metres) + 22.7 + 26.0 * log10(mhz / 1e3)),
            (LinkModel::M1225, _) => urban(40.0 * log10(metres / 1e3) + 30.0 * log10(mhz) + 49.0),
            _ => self.free_space_db(metres),
        }
    }

    fn free_space_db(&self, metres: f64) -> f64 {
        20.0 * log10(4.0 * std::f64::consts::PI * metres * self.frequency_mhz * 1e6 / LIGHT_SPEED)
    }

    /// Erceg's terms for a terrain, at this radio's frequency and heights.
    fn erceg(&self, [a, b, c, height_gain]: [f64; 4]) -> Erceg {
        let exponent = a - b * self.high_antenna_m + c / self.high_antenna_m;
        let correction_db = 6.0 * log10(self.frequency_mhz / 2000.0)
            - height_gain * log10(self.low_antenna_m / 2.0);
        let knee_m = 100.0 * pow(10.0, -correction_db / (10.0 * exponent));
        Erceg { exponent, correction_db, knee_m, at_knee_db: self.free_space_db(knee_m) }
    }

    /// The greatest length whose error rate is at most `limit`, or 0 if even 1 m is worse.
    fn longest_with(&self, limit: f64) -> f64 {
        if self.packet_error_rate(SHORTEST_LINK_M) > limit {
            return 0.0;
        }
        let (mut good, mut bad) = (SHORTEST_LINK_M, LONGEST_LINK_M);
        for _ in 0..80 {
            let middle = 0.5 * (good + bad);
            *(if self.packet_error_rate(middle) <= limit { &mut good } else { &mut bad }) = middle;
        }
        good
    }
}

/// The union bound on the bit error rate after decoding.
fn coded_qpsk_bit_error_rate(sinr_db: f64) -> f64 {
    let uncoded = erfc((exp(sinr_db / 10.0 * std::f64::consts::LN_10) / 2.0).sqrt()) / 2.0;
    let bhattacharyya = (4.0 * uncoded * (1.0 - uncoded)).sqrt();
    let series = PATH_WEIGHTS.iter().rev().fold(0.0, |sum, weight| sum * bhattacharyya + weight);
    (series * bhattacharyya.powi(5) / 6.0).min(1.0)
}

/// Linear between the points. Nothing gets through below the first, and the last holds onward.
fn interpolate(table: &[[f64; 2]], sinr_db: f64) -> f64 {
    match table.partition_point(|point| point[0] <= sinr_db) {
        0 => 1.0,
        above if above == table.len() => table[above - 1][1],
        above => {
            let ([low_db, low_rate], [high_db, high_rate]) = (table[above - 1], table[above]);
            low_rate + (high_rate - low_rate) * (sinr_db - low_db) / (high_db - low_db)
        }
    }
}
