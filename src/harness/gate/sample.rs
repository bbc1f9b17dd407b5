//! The runs that are judged together, and their verdict against the tolerances.

use super::baseline::Accepted;
use super::findings::Kind;
use super::tolerances::{Amount, Test, Tolerances};
use crate::harness::record::counted;
use crate::harness::standing::Costs;
use std::cmp::Ordering::{Equal, Greater, Less};

/// Differences this small are the machine's noise, whatever their ratio.
const TIME_SLACK_S: f64 = 0.1;
const MEMORY_SLACK_MB: f64 = 2.0;
/// Sums and differences of decimal costs are rounded.
const ROUNDING: f64 = 1e-14;

/// One run, or under the paired test a method's runs on one problem, by rising seed. Never empty.
pub(super) struct Sample<'a>(pub Vec<&'a Accepted>);

impl Sample<'_> {
    pub fn first(&self) -> &Accepted {
        self.0[0]
    }

    pub fn mean(&self, of: impl Fn(&Accepted) -> f64) -> f64 {
        self.0.iter().map(|run| of(run)).sum::<f64>() / self.0.len() as f64
    }

    pub fn unserved(&self) -> f64 {
        self.mean(|run| run.unserved as f64)
    }

    /// `None` unless every run has the measure.
    fn measure(&self, of: fn(&Accepted) -> Option<f64>) -> Option<f64> {
        let sum: Option<f64> = self.0.iter().map(|run| of(run)).sum();
        Some((sum? / self.0.len() as f64 * 1e3).round() / 1e3)
    }

    /// Such as `3 DAPs`, or for several runs `3.40 DAPs`.
    pub fn describe(&self) -> String {
        let is_single = self.0.len() == 1;
        let amount = |mean: f64, noun: &str| match is_single {
            true => counted(mean as usize, noun),
            false => format!("{mean:.2} {noun}s"),
        };
        let mut text = amount(self.mean(|run| run.daps as f64), "DAP");
        match self.first().cost {
            Some(cost) if is_single => text += &format!(" at cost {cost}"),
            Some(_) => text += &format!(" at cost {:.2}", self.mean(Accepted::objective)),
            None => {}
        }
        if self.unserved() > 0.0 {
            text += &format!(" with {} unserved", amount(self.unserved(), "meter"));
        }
        text
    }

    /// The verdict on these runs, against the baseline's on the same problem.
    pub fn against(&self, then: &Self, allowed: &Tolerances) -> (Kind, String) {
        let mut kind = self.quality(then, allowed);
        let mut detail = format!("{}, was {}", self.describe(), then.describe());
        if let Costs { bound: Some(bound), plan } = self.first().known() {
            let what = if plan == Some(bound) { "optimum" } else { "bound" };
            detail += &format!(" ({what} {bound})");
        }
        let time: fn(&Accepted) -> Option<f64> = |run| run.wall_s;
        for (what, unit, slack, factor, of) in [
            ("time", "s", TIME_SLACK_S, allowed.time_factor, time),
            ("memory", "MB", MEMORY_SLACK_MB, allowed.memory_factor, |run| run.peak_memory_mb),
        ] {
            match (factor.zip(self.measure(of)), then.measure(of)) {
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

    fn quality(&self, then: &Self, allowed: &Tolerances) -> Kind {
        let cost = self.mean(Accepted::objective);
        let (rise, noise) = (cost - then.mean(Accepted::objective), cost * ROUNDING);
        let Accepted { name, cost, .. } = self.first();
        let is_within = rise <= allowed.extra_on(&name.instance, cost.is_some()) + noise;
        // Luck may make some of a randomised method's plans short, but hardly all of them at once.
        let may_be_luck = allowed.test == Test::Paired
            && (then.unserved() > 0.0 || self.0.iter().any(|run| run.unserved == 0));
        match self.unserved().total_cmp(&then.unserved()) {
            Less => Kind::Improved,
            Equal if rise < -noise => Kind::Improved,
            Equal if rise <= noise => Kind::Same,
            Equal if is_within => Kind::Tolerated,
            Greater if is_within && may_be_luck => Kind::Tolerated,
            Equal | Greater => Kind::Worse,
        }
    }
}
