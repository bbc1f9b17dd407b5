//! The `[check]` table of a suite.

use serde::Deserialize;
use std::collections::BTreeMap;

/// How much worse than the baseline still passes.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Tolerances {
    /// DAPs above the baseline, for each run.
    pub extra_daps: usize,
    /// As `extra_daps`, for the instances of these names.
    pub extra_daps_on: BTreeMap<String, usize>,
    /// Cost above the baseline. On a problem with costs it takes the place of those two.
    pub extra_cost: Option<Amount>,
    /// Percentage points by which a method's mean gap may rise.
    pub mean_gap_points: Option<Amount>,
    pub time_factor: Option<Amount>,
    pub memory_factor: Option<Amount>,
}

/// A finite number, 0 or more.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub(crate) struct Amount(pub(super) f64);

impl TryFrom<f64> for Amount {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        match value >= 0.0 && value.is_finite() {
            true => Ok(Self(value)),
            false => Err(format!("a tolerance must be 0 or more, and is {value}")),
        }
    }
}
