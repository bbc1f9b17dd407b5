//! Columns that a table has only where its runs call for them.

use super::cells::{NOTHING, seconds};
use super::table::Column;
use crate::harness::record::Record;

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

const LATENESS: Extra = Extra {
    column: Column::measure("Late", "(s)"),
    value: |run| run.late_s,
    show: seconds,
    absent: NOTHING,
};

impl Extra {
    const fn limit(column: Column, value: fn(&Record) -> Option<f64>) -> Self {
        Self { column, value, show: |limit| limit.to_string(), absent: "none" }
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
