//! Matches runs with the baseline's, and gives the verdicts.

use super::baseline::Accepted;
use super::findings::{Finding, Judgement, Kind};
use super::paired::{self, Pairs};
use super::sample::Sample;
use super::tolerances::{Amount, Test, Tolerances};
use crate::harness::record::{Record, RunName, counted};
use crate::harness::standing::gap;
use std::collections::{BTreeMap, HashMap};

/// A finding for each run on either side, or under the paired test for each problem. Then come
/// those on whole methods.
pub(crate) fn judge(records: &[Record], baseline: &[Accepted], allowed: &Tolerances) -> Judgement {
    let (mut runs, mut failed, mut seconds) = (Vec::new(), Vec::new(), HashMap::new());
    for record in records {
        let name = &record.name;
        match Accepted::of(record, allowed) {
            Some(run) => {
                *seconds.entry(allowed.test.subject(name).to_string()).or_default() +=
                    record.wall_s;
                runs.push(run);
            }
            None => failed.push(record),
        }
    }
    let names = Vec::from_iter(failed.iter().map(|it| allowed.test.subject(&it.name)));
    let mut judgement = compare(&runs, baseline, &names, allowed);
    for finding in &mut judgement.findings {
        finding.seconds = seconds.get(&finding.subject).copied().unwrap_or(0.0);
    }
    let failure = |run: &&Record| Finding {
        seconds: run.wall_s,
        ..Finding::on_runs(&run.name, Kind::Failed, run.describe())
    };
    judgement.findings.splice(0..0, failed.iter().map(failure));
    judgement
}

/// The subjects of `failed` runs have a finding already, and are not missed.
pub(super) fn compare(
    runs: &[Accepted],
    baseline: &[Accepted],
    failed: &[RunName],
    allowed: &Tolerances,
) -> Judgement {
    let mut accepted = BTreeMap::from_iter(samples(baseline, allowed.test));
    let (mut findings, mut pairs) = (Vec::new(), Pairs::new());
    for (name, now) in samples(runs, allowed.test) {
        let (kind, detail) = match accepted.remove(&name) {
            None => (Kind::New, format!("{}; not in the baseline", now.describe())),
            Some(then) if then.0.iter().any(|it| it.problem != now.first().problem) => {
                (Kind::Changed, change(&now, &then))
            }
            Some(then) => {
                let verdict = now.against(&then, allowed);
                pairs.entry(&now.0[0].name.method).or_default().push([now, then]);
                verdict
            }
        };
        let mut finding = Finding::on_runs(&name, kind, detail);
        finding.passes |= kind == Kind::New && allowed.allow_new;
        findings.push(finding);
    }
    failed.iter().for_each(|name| drop(accepted.remove(name)));
    let gone = "in the baseline, but no longer in the suite";
    findings.extend(accepted.keys().map(|it| Finding::on_runs(it, Kind::Missing, gone.into())));
    findings.extend(pairs.iter().filter_map(|(method, pairs)| mean_gap(method, pairs, allowed)));
    let mut judgement = Judgement { findings, too_small: Vec::new() };
    if allowed.test == Test::Paired {
        paired::test(&pairs, allowed.false_alarm_rate, &mut judgement);
    }
    judgement
}

/// In the order of their first runs.
fn samples(runs: &[Accepted], test: Test) -> Vec<(RunName, Sample<'_>)> {
    let (mut places, mut samples) = (HashMap::new(), Vec::<(RunName, Sample)>::new());
    for run in runs {
        let name = test.subject(&run.name);
        let place = *places.entry(name.clone()).or_insert(samples.len());
        match samples.get_mut(place) {
            Some((_, sample)) => sample.0.push(run),
            None => samples.push((name, Sample(vec![run]))),
        }
    }
    samples.iter_mut().for_each(|(_, sample)| sample.0.sort_by_key(|run| run.name.seed));
    samples
}

fn change(now: &Sample, then: &Sample) -> String {
    let what = match now.first().required_rule == then.first().required_rule {
        true => "the sites or settings",
        false => "the sites, settings or required meters",
    };
    format!("{what} have changed; {}, was {}", now.describe(), then.describe())
}

/// `None` if no pair has valid plans and a bound.
fn mean_gap(method: &str, pairs: &[[Sample; 2]], allowed: &Tolerances) -> Option<Finding> {
    const ROUNDING: f64 = 1e-9;
    let gaps = |[now, then]: &[Sample; 2]| {
        // One bound for both sides, so that a better bound never hides a worse plan.
        let bound = now.first().known().bound?;
        let of = |side: &Sample| {
            gap(side.mean(Accepted::objective), bound).filter(|_| side.unserved() == 0.0)
        };
        Some([of(now)?, of(then)?])
    };
    let gaps = Some(Vec::from_iter(pairs.iter().filter_map(gaps))).filter(|it| !it.is_empty())?;
    let [now, then] =
        [0, 1].map(|side| 100.0 * gaps.iter().map(|it| it[side]).sum::<f64>() / gaps.len() as f64);
    let kind = match allowed.mean_gap_points {
        Some(Amount(points)) if now > then + points + ROUNDING => Kind::Worse,
        _ if now > then + ROUNDING => Kind::Tolerated,
        _ if now < then - ROUNDING => Kind::Improved,
        _ => Kind::Same,
    };
    let noun = if allowed.test == Test::Paired { "problem" } else { "run" };
    let detail = format!("{now:.2}%, was {then:.2}%, over {}", counted(gaps.len(), noun));
    Some(Finding::on_method("mean gap", method, kind, detail))
}
