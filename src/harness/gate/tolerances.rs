//! The `[check]` table of a suite.

use crate::harness::record::RunName;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How much worse than the baseline still passes.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Tolerances {
    pub test: Test,
    /// How often the paired test may fail methods that have not changed.
    pub false_alarm_rate: Rate,
    /// Whether a run that the baseline lacks passes.
    pub allow_new: bool,
    /// DAPs above the baseline: for each run, or under the paired test for a problem's mean.
    pub extra_daps: Option<usize>,
    /// As `extra_daps`, for the instances of these names.
    pub extra_daps_on: BTreeMap<String, usize>,
    /// Cost above the baseline. On a problem with costs it takes the place of those two.
    pub extra_cost: Option<Amount>,
    /// Percentage points by which a method's mean gap may rise.
    pub mean_gap_points: Option<Amount>,
    pub time_factor: Option<Amount>,
    pub memory_factor: Option<Amount>,
}

impl Tolerances {
    /// By how much the cost or count on an instance may rise. Unless told otherwise, the paired
    /// test allows any rise on a single problem.
    pub(super) fn extra_on(&self, instance: &str, has_costs: bool) -> f64 {
        let daps = self.extra_daps_on.get(instance).copied().or(self.extra_daps);
        let extra = match has_costs {
            true => self.extra_cost.map(|Amount(extra)| extra),
            false => daps.map(|daps| daps as f64),
        };
        extra.unwrap_or(if self.test == Test::Paired { f64::INFINITY } else { 0.0 })
    }
}

/// How runs are set against the baseline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Test {
    /// Each run against that of the same seed
    #[default]
    EachRun,
    /// Each problem's mean over its seeds, in a one-sided test over the problems
    Paired,
}

impl Test {
    /// The name of the runs that are judged together with this one.
    pub(super) fn subject(self, run: &RunName) -> RunName {
        RunName { seed: if self == Self::Paired { 0 } else { run.seed }, ..run.clone() }
    }
}

/// A chance above 0, and at most a half.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub(crate) struct Rate(pub(super) f64);

impl Default for Rate {
    fn default() -> Self {
        Self(0.01)
    }
}

impl TryFrom<f64> for Rate {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        match value > 0.0 && value <= 0.5 {
            true => Ok(Self(value)),
            false => Err(format!(
                "a false-alarm rate must be above 0 and at most 0.5, such as 0.01, and is {value}"
            )),
        }
    }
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
