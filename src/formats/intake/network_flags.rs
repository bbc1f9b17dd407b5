//! What the user says about the poles' details and about a survey of links.

use crate::formats::value::money::Money;
use crate::formats::value::number::DecimalMark;
use crate::formats::value::unit::Unit;
use crate::instance::PoleDetails;

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct DetailFlags {
    /// The poles' column of what a new DAP costs there
    #[arg(long, alias = "poles-cost-column", value_name = "COLUMN")]
    cost_column: Option<String>,
    /// What the costs are in, such as EUR or k$ [default: what the cells or the heading say]
    #[arg(long, value_name = "CURRENCY", requires = "cost_column", value_parser = money)]
    pub cost_unit: Option<Money>,
    /// --decimal, for the costs alone
    #[arg(long, value_name = "MARK", requires = "cost_column")]
    pub cost_decimal: Option<DecimalMark>,
    /// The cost of a pole whose cell is empty or unknown [default: 1]
    #[arg(long, value_name = "COST", requires = "cost_column", value_parser = cost)]
    pub default_cost: Option<f64>,
    /// The poles' column that is true where a DAP stands already
    #[arg(long, alias = "poles-existing-column", value_name = "COLUMN")]
    existing_column: Option<String>,
    /// A value of that column that means a DAP, where all others mean none; may be repeated
    #[arg(long = "existing-value", value_name = "VALUE", requires = "existing_column")]
    pub existing_values: Vec<String>,
    /// The poles' column of antenna heights
    #[arg(long, alias = "poles-height-column", value_name = "COLUMN")]
    height_column: Option<String>,
    /// m, ft, in, cm or mm [default: what the cells or the heading say, or else m]
    #[arg(long, value_name = "UNIT", requires = "height_column", value_parser = length)]
    pub height_unit: Option<Unit>,
}

impl DetailFlags {
    /// The columns of costs, of existing DAPs and of heights.
    pub fn columns(&self) -> [Option<&str>; 3] {
        [&self.cost_column, &self.existing_column, &self.height_column].map(Option::as_deref)
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
#[group(requires = "links")]
pub(crate) struct SurveyFlags {
    /// The column of the meter at one end of each link
    #[arg(long = "links-from-column", value_name = "COLUMN")]
    pub from_column: Option<String>,
    /// The column of the meter or pole at the other end
    #[arg(long = "links-to-column", value_name = "COLUMN")]
    pub to_column: Option<String>,
    /// The column that says whether that end is a `meter` or a `pole`
    #[arg(id = "links-kind-column", long = "links-kind-column", value_name = "COLUMN")]
    pub kind_column: Option<String>,
    /// The column of packet error rates, delivery ratios or signal strengths
    #[arg(long = "links-rate-column", value_name = "COLUMN")]
    #[arg(conflicts_with_all = ["received_column", "lost_column"])]
    pub rate_column: Option<String>,
    /// What the rates come from [default: what the headings say]
    #[arg(long = "links-measure", value_name = "WHAT")]
    pub measure: Option<Measure>,
    /// percent or fraction [default: what the cells or the heading say, or else fraction]
    #[arg(long = "links-rate-unit", value_name = "UNIT", value_parser = share)]
    pub rate_unit: Option<Unit>,
    /// The column of packets sent
    #[arg(long = "links-sent-column", value_name = "COLUMN")]
    pub sent_column: Option<String>,
    /// The column of packets received
    #[arg(long = "links-received-column", value_name = "COLUMN")]
    pub received_column: Option<String>,
    /// The column of packets lost, in place of those received
    #[arg(long = "links-lost-column", value_name = "COLUMN", conflicts_with = "received_column")]
    pub lost_column: Option<String>,
    /// How several rows for the same two sites become one link
    #[arg(long = "links-merge", value_name = "HOW", default_value = "worst")]
    pub merge: Merge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Measure {
    /// The share of packets lost
    Error,
    /// The share of packets received
    Delivery,
    /// Packets sent, and received or lost
    Counts,
    /// Received signal strength in dBm
    Signal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Merge {
    #[default]
    Worst,
    Mean,
}

fn length(text: &str) -> Result<Unit, &'static str> {
    Unit::length(text).ok_or("give m, ft, in, cm or mm")
}

fn share(text: &str) -> Result<Unit, &'static str> {
    Unit::share(text).ok_or("give percent or fraction")
}

fn money(text: &str) -> Result<Money, &'static str> {
    Money::of_label(text).ok_or("give a currency's code or sign, with k before it for thousands")
}

fn cost(text: &str) -> Result<f64, String> {
    let cost = text.parse().map_err(|_| "give a plain number, such as 1200 or 949.5")?;
    PoleDetails::default().with_cost(cost).check().map(|()| cost)
}
