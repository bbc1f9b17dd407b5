//! The share of packets on time, with a confidence interval.

use serde::Serialize;

/// Independent runs that a simulation is split into.
pub(super) const REPLICATIONS: u64 = 30;
/// Student's t for 95% on both sides, with one degree of freedom fewer than [`REPLICATIONS`].
const QUANTILE: f64 = 2.045;

/// One replication's packets.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Count {
    sent: u64,
    on_time: u64,
}

impl Count {
    pub fn record(&mut self, on_time: bool) {
        self.sent += 1;
        self.on_time += u64::from(on_time);
    }
}

/// Sums over the replications.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Share {
    pub sent: u64,
    on_time: u64,
    sent_squared: f64,
    on_time_squared: f64,
    product: f64,
}

/// A share with its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Estimate {
    pub on_time: f64,
    pub low: f64,
    pub high: f64,
}

impl Share {
    pub fn add(&mut self, count: Count) {
        let (sent, on_time) = (count.sent as f64, count.on_time as f64);
        self.sent += count.sent;
        self.on_time += count.on_time;
        self.sent_squared += sent * sent;
        self.on_time_squared += on_time * on_time;
        self.product += sent * on_time;
    }

    /// Wilson's interval. Packets that share a queue fail together, so they count as no more
    /// independent trials than the spread between replications bears out.
    pub fn estimate(&self) -> Option<Estimate> {
        if self.sent == 0 {
            return None;
        }
        let (sent, runs) = (self.sent as f64, REPLICATIONS as f64);
        let share = self.on_time as f64 / sent;
        let residue =
            self.on_time_squared - 2.0 * share * self.product + share * share * self.sent_squared;
        let variance = residue * runs / (runs - 1.0) / (sent * sent);
        let spread = share * (1.0 - share);
        let trials =
            if variance > spread / sent && spread > 0.0 { spread / variance } else { sent };
        let pull = QUANTILE * QUANTILE / trials;
        let centre = (share + pull / 2.0) / (1.0 + pull);
        let margin = (pull * spread + pull * pull / 4.0).sqrt() / (1.0 + pull);
        let (low, high) =
            ((centre - margin).clamp(0.0, share), (centre + margin).clamp(share, 1.0));
        Some(Estimate { on_time: share, low, high })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn estimate(on_time: impl Fn(u64) -> u64) -> Estimate {
        let mut share = Share::default();
        (0..REPLICATIONS).for_each(|run| share.add(Count { sent: 100, on_time: on_time(run) }));
        share.estimate().unwrap()
    }

    #[test]
    fn steady_replications_give_the_binomial_interval() {
        let Estimate { low, high, .. } = estimate(|_| 50);
        let margin = 2.045 * (0.25_f64 / 3000.0).sqrt();
        assert!((high - 0.5 - margin).abs() < 1e-4 && (0.5 - low - margin).abs() < 1e-4);
    }

    #[test]
    fn packets_that_fail_together_count_as_one_trial() {
        let Estimate { low, high, .. } = estimate(|run| 100 * (run % 2));
        assert!(low < 0.33 && high > 0.67, "{low} to {high}");
    }

    #[test]
    fn no_failure_is_no_certainty_and_no_packet_is_no_estimate() {
        let Estimate { low, high, .. } = estimate(|_| 100);
        assert!((low - 3000.0 / (3000.0 + 2.045 * 2.045)).abs() < 1e-9 && high == 1.0);
        assert_eq!(Share::default().estimate(), None);
    }
}
