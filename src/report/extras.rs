//! Columns that a table has only where its runs call for them.

use super::cells::{NOTHING, seconds};
use super::table::Column;
use crate::harness::record::{Record, any_costs};

#[derive(Clone, Copy)]
pub(super) struct Extra {
    pub column: Column,
    pub value: fn(&Record) -> Option<f64>,
    show: fn(f64) -> String,
    absent: &'static str,
}

const LIMITS: [Extra; 3] = [
    Extra::limit(Column::measure("Limit", "(s)"), |run| run.limits.time_limit_s),
    Extra::limit(Column::measure("Limit", "(MB)"), |run| run.limits.memory_limit_mb),
    Extra::limit(Column::figure("Threads"), |run| Some(run.limits.threads as f64)),
];

const DELIVERIES: [Extra; 3] = [
    Extra::measure(Column::measure("Sim.", "MC (%)"), |run| run.simulated.mc, share),
    Extra::measure(Column::measure("Sim.", "NC (%)"), |run| run.simulated.nc, share),
    Extra::measure(
        Column::measure("Sim.", "misses"),
        |run| run.simulated.misses.map(|count| count as f64),
        |count| count.to_string(),
    ),
];

const COST: Extra = Extra::measure(Column::figure("Cost"), |run| run.cost, |cost| cost.to_string());

const LATENESS: Extra = Extra::measure(Column::measure("Late", "(s)"), |run| run.late_s, seconds);

impl Extra {
    const fn limit(column: Column, value: fn(&Record) -> Option<f64>) -> Self {
        Self { column, value, show: |limit| limit.to_string(), absent: "none" }
    }

    const fn measure(
        column: Column,
        value: fn(&Record) -> Option<f64>,
        show: fn(f64) -> String,
    ) -> Self {
        Self { column, value, show, absent: NOTHING }
    }

    pub fn cell(&self, run: &Record) -> String {
        (self.value)(run).map_or_else(|| self.absent.to_owned(), self.show)
    }

    /// The least and the greatest limit of several runs.
    pub fn range(&self, runs: &[&Record]) -> String {
        let size = |run: &Record| (self.value)(run).unwrap_or(f64::INFINITY);
        let order = |a: &&&Record, b: &&&Record| size(a).total_cmp(&size(b));
        let ends = [runs.iter().min_by(order), runs.iter().max_by(order)];
        let mut ends = Vec::from_iter(ends.into_iter().flatten().map(|run| self.cell(run)));
        ends.dedup();
        ends.join(" to ")
    }
}

/// In percent, rounded down so that no plan looks better than it is.
fn share(share: f64) -> String {
    const ROUNDING: f64 = 1e-9;
    format!("{:.2}", (share * 1e4 + ROUNDING).floor() / 100.0)
}

/// What follows the DAP count: the cost if any problem has costs, and the deliveries.
pub(super) fn of_plans(records: &[Record]) -> Vec<Extra> {
    any_costs(records).then_some(COST).into_iter().chain(deliveries(records).to_vec()).collect()
}

/// What the plans delivered, if any was simulated.
pub(super) fn deliveries(records: &[Record]) -> &'static [Extra] {
    if records.iter().any(|run| run.simulated.misses.is_some()) { &DELIVERIES } else { &[] }
}

/// Each limit that is not the same for all runs.
pub(super) fn limits(records: &[Record]) -> Vec<Extra> {
    let differs = |it: &Extra| records.iter().any(|run| (it.value)(run) != (it.value)(&records[0]));
    LIMITS.into_iter().filter(differs).collect()
}

/// Those limits, and by how much answers were late if any was.
pub(super) fn limits_and_lateness(records: &[Record]) -> Vec<Extra> {
    let any_late = records.iter().any(|run| run.late_s.is_some());
    limits(records).into_iter().chain(any_late.then_some(LATENESS)).collect()
}
