//! The test for randomised methods: is a method worse on more problems than chance explains?

use super::baseline::Accepted;
use super::findings::{Finding, Judgement, Kind};
use super::sample::Sample;
use super::signed_rank::{holm, one_sided_p, relative_lead};
use super::tolerances::Rate;
use crate::harness::record::counted;
use std::collections::BTreeMap;

/// For each method, its runs now and in the baseline on each problem.
pub(super) type Pairs<'a> = BTreeMap<&'a str, Vec<[Sample<'a>; 2]>>;

/// Adds a finding for each method. The rate holds for all of them together.
pub(super) fn test(pairs: &Pairs, Rate(rate): Rate, judgement: &mut Judgement) {
    let declines = Vec::from_iter(pairs.values().map(|pairs| declines(pairs)));
    let p_values = holm(&Vec::from_iter(declines.iter().map(|it| one_sided_p(it))));
    // To be worse on all of n problems has a chance of 2⁻ⁿ, and no outcome has less.
    let needed = (pairs.len() as f64 / rate).log2().ceil() as usize;
    for ((method, declines), p) in pairs.keys().zip(&declines).zip(p_values) {
        let count = |is: fn(&f64, &f64) -> bool| declines.iter().filter(|it| is(it, &0.0)).count();
        let (worse, better) = (count(f64::gt), count(f64::lt));
        let kind = match worse.cmp(&better) {
            _ if p <= rate => Kind::Worse,
            std::cmp::Ordering::Equal if worse == 0 => Kind::Same,
            std::cmp::Ordering::Less => Kind::Improved,
            _ => Kind::Tolerated,
        };
        let (problems, shown) = (counted(declines.len(), "problem"), spelled(p));
        let detail = format!(
            "worse on {worse} and better on {better} of {problems}; p = {shown}, and {rate} or \
             less fails"
        );
        let finding = Finding::on_method("paired test", method, kind, detail);
        judgement.findings.push(Finding { p_value: Some(p), ..finding });
        if declines.len() < needed {
            judgement.too_small.push(format!(
                "the suite is too small for the paired test to find anything: {method} has \
                 {problems}, and a false-alarm rate of {rate} takes at least {needed}"
            ));
        }
    }
}

fn spelled(p: f64) -> String {
    if p < 1e-3 { format!("{p:.1e}") } else { format!("{p:.3}") }
}

/// One for each problem. A problem under two names is no new evidence, and counts once.
fn declines(pairs: &[[Sample; 2]]) -> Vec<f64> {
    let by_hash = pairs.iter().rev().map(|[now, then]| (&now.first().problem, decline(now, then)));
    BTreeMap::from_iter(by_hash).into_values().collect()
}

/// How far the runs have fallen behind, from -1 to 1. More unserved meters are the whole of it.
fn decline(now: &Sample, then: &Sample) -> f64 {
    // Only with as many runs on both sides is an unchanged method's decline symmetric about 0.
    let runs = now.0.len().min(then.0.len());
    let totals = |of: fn(&Accepted) -> f64| {
        [then, now].map(|side| side.0[..runs].iter().map(|run| of(run)).sum::<f64>())
    };
    match (totals(|run| run.unserved as f64), totals(Accepted::objective)) {
        ([then, now], _) if then != now => (now - then).signum(),
        (_, [then, now]) => relative_lead(then, now),
    }
}
