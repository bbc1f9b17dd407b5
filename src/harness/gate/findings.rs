//! The verdict on each run, and on each method's mean gap.

use super::baseline::Accepted;
use super::tolerances::{Amount, Tolerances};
use crate::harness::record::{Record, RunName, counted};
use crate::harness::standing::{Costs, gap};
use std::collections::BTreeMap;

/// Differences this small are the machine's noise, whatever their ratio.
const TIME_SLACK_S: f64 = 0.1;
const MEMORY_SLACK_MB: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Same,
    Improved,
    /// Worse, within the tolerance.
    Tolerated,
    Worse,
    Failed,
    /// The problem is not the baseline's.
    Changed,
    New,
    Missing,
}

impl Kind {
    pub fn fails(self) -> bool {
        self >= Self::Worse
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The verdict on one run, or on one method's mean gap.
pub(crate) struct Finding {
    pub method: String,
    pub subject: String,
    pub kind: Kind,
    pub detail: String,
    pub seconds: f64,
}

impl Finding {
    fn on_run(name: &RunName, (kind, detail): (Kind, String), seconds: f64) -> Self {
        Self { method: name.method.clone(), subject: name.to_string(), kind, detail, seconds }
    }
}

/// A finding for each run on either side, then one for each method's mean gap.
pub(crate) fn judge(
    records: &[Record],
    baseline: &[Accepted],
    allowed: &Tolerances,
) -> Vec<Finding> {
    let mut accepted: BTreeMap<_, _> = baseline.iter().map(|run| (&run.name, run)).collect();
    let mut gaps: BTreeMap<&str, Vec<(f64, f64)>> = BTreeMap::new();
    let mut findings = Vec::new();
    for record in records {
        let verdict = match (Accepted::of(record, allowed), accepted.remove(&record.name)) {
            (None, _) => (Kind::Failed, record.describe()),
            (Some(now), None) => (Kind::New, format!("{}; not in the baseline", served(&now))),
            (Some(now), Some(then)) if now.problem != then.problem => {
                let what = match now.required_rule == then.required_rule {
                    true => "the sites or settings",
                    false => "the sites, settings or required meters",
                };
                (
                    Kind::Changed,
                    format!("{what} have changed; {}, was {}", served(&now), served(then)),
                )
            }
            (Some(now), Some(then)) => {
                // One bound for both sides, so that a better bound never hides a worse plan.
                let gap_of = |run: &Accepted| {
                    gap(run.objective(), now.known().bound.filter(|_| run.unserved == 0)?)
                };
                if let Some(both) = gap_of(then).zip(gap_of(&now)) {
                    gaps.entry(&record.name.method).or_default().push(both);
                }
                compare(&now, then, allowed)
            }
        };
        findings.push(Finding::on_run(&record.name, verdict, record.wall_s));
    }
    for name in accepted.into_keys() {
        let verdict = (Kind::Missing, "in the baseline, but no longer in the suite".to_owned());
        findings.push(Finding::on_run(name, verdict, 0.0));
    }
    findings.extend(gaps.into_iter().map(|(method, gaps)| mean_gap(method, &gaps, allowed)));
    findings
}

fn served(run: &Accepted) -> String {
    let cost = run.cost.map(|cost| format!(" at cost {cost}")).unwrap_or_default();
    let plan = counted(run.daps, "DAP") + &cost;
    match run.unserved {
        0 => plan,
        unserved => format!("{plan} with {} unserved", counted(unserved, "meter")),
    }
}

fn compare(now: &Accepted, then: &Accepted, allowed: &Tolerances) -> (Kind, String) {
    use std::cmp::Ordering::{Equal, Greater, Less};
    /// The difference of two decimal costs is rounded.
    const ROUNDING: f64 = 1e-14;
    let extra = match now.cost {
        Some(cost) => allowed.extra_cost.map_or(0.0, |Amount(extra)| extra + cost * ROUNDING),
        None => {
            *allowed.extra_daps_on.get(&now.name.instance).unwrap_or(&allowed.extra_daps) as f64
        }
    };
    let rise = now.objective() - then.objective();
    let mut kind = match (now.unserved.cmp(&then.unserved), rise.total_cmp(&0.0)) {
        (Equal, Equal) => Kind::Same,
        (Less, _) | (Equal, Less) => Kind::Improved,
        (Equal, Greater) if rise <= extra => Kind::Tolerated,
        (Greater, _) | (Equal, Greater) => Kind::Worse,
    };
    let mut detail = format!("{}, was {}", served(now), served(then));
    if let Costs { bound: Some(bound), plan } = now.known() {
        detail += &format!(" ({} {bound})", if plan == Some(bound) { "optimum" } else { "bound" });
    }
    for (what, unit, slack, factor, now, then) in [
        ("time", "s", TIME_SLACK_S, allowed.time_factor, now.wall_s, then.wall_s),
        (
            "memory",
            "MB",
            MEMORY_SLACK_MB,
            allowed.memory_factor,
            now.peak_memory_mb,
            then.peak_memory_mb,
        ),
    ] {
        match (factor.zip(now), then) {
            (Some(_), None) => {
                kind = kind.max(Kind::Missing);
                detail += &format!("; the baseline has no {what}: update it with the gate on");
            }
            (Some((Amount(factor), now)), Some(then)) if now > then * factor + slack => {
                kind = kind.max(Kind::Worse);
                detail += &format!("; {what} {now} {unit}, over {factor} times {then} {unit}");
            }
            _ => {}
        }
    }
    (kind, detail)
}

/// `gaps` holds each run's gap in the baseline and now.
fn mean_gap(method: &str, gaps: &[(f64, f64)], allowed: &Tolerances) -> Finding {
    const ROUNDING: f64 = 1e-9;
    let percent = |side: fn(&(f64, f64)) -> f64| {
        100.0 * gaps.iter().map(side).sum::<f64>() / gaps.len() as f64
    };
    let (then, now) = (percent(|gaps| gaps.0), percent(|gaps| gaps.1));
    let kind = match allowed.mean_gap_points {
        Some(Amount(points)) if now > then + points + ROUNDING => Kind::Worse,
        _ if now > then + ROUNDING => Kind::Tolerated,
        _ if now < then - ROUNDING => Kind::Improved,
        _ => Kind::Same,
    };
    let detail = format!("{now:.2}%, was {then:.2}%, over {}", counted(gaps.len(), "run"));
    let subject = format!("mean gap of {method}");
    Finding { method: method.to_owned(), subject, kind, detail, seconds: 0.0 }
}
