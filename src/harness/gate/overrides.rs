//! The arguments that say what the gate lets pass.

use super::tolerances::{Amount, Rate, Test, Tolerances};

#[derive(clap::Args)]
#[command(next_help_heading = "Tolerances (these override the suite's [check] table)")]
pub(crate) struct ToleranceArgs {
    /// How to compare; a randomised method needs `paired` [default: each-run]
    #[arg(long)]
    test: Option<Test>,
    /// How often the paired test may fail unchanged methods [default: 0.01]
    #[arg(long, value_name = "RATE", value_parser = number::<Rate>)]
    false_alarm_rate: Option<Rate>,
    /// Let runs pass that the baseline lacks
    #[arg(long)]
    allow_new: bool,
    /// DAPs that a run may need above the baseline, or if paired a problem's mean
    /// [default: 0; if paired, any]
    #[arg(long, value_name = "N")]
    extra_daps: Option<usize>,
    /// The same in cost, for problems with costs or existing DAPs
    #[arg(long, value_name = "COST", value_parser = number::<Amount>)]
    extra_cost: Option<Amount>,
    /// Percentage points by which a method's mean gap may rise [default: any]
    #[arg(long, value_name = "POINTS", value_parser = number::<Amount>)]
    mean_gap_points: Option<Amount>,
    /// Fail a run that takes over this many times its baseline time, plus 0.1 s
    #[arg(long, value_name = "FACTOR", value_parser = number::<Amount>)]
    time_factor: Option<Amount>,
    /// Fail a run that takes over this many times its baseline memory, plus 2 MB
    #[arg(long, value_name = "FACTOR", value_parser = number::<Amount>)]
    memory_factor: Option<Amount>,
}

fn number<Checked: TryFrom<f64, Error = String>>(text: &str) -> Result<Checked, String> {
    text.parse::<f64>().map_err(|_| "must be a plain number")?.try_into()
}

impl ToleranceArgs {
    pub fn over(&self, suite: Tolerances) -> Tolerances {
        Tolerances {
            test: self.test.unwrap_or(suite.test),
            false_alarm_rate: self.false_alarm_rate.unwrap_or(suite.false_alarm_rate),
            allow_new: self.allow_new || suite.allow_new,
            extra_daps: self.extra_daps.or(suite.extra_daps),
            extra_cost: self.extra_cost.or(suite.extra_cost),
            mean_gap_points: self.mean_gap_points.or(suite.mean_gap_points),
            time_factor: self.time_factor.or(suite.time_factor),
            memory_factor: self.memory_factor.or(suite.memory_factor),
            ..suite
        }
    }
}
