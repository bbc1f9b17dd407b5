//! The delay of a hop under CSMA/CA, as a mixture of distributions that all meters share.
//!
//! Given the stage at which each attempt ends, the delay does not depend on the meter. Only the
//! chances of those endings do, and their order does not matter. With the default settings there
//! are 125 such histories, which is far less work for a meter than its own distribution.

use super::csma::{Access, add_shifted, back_off};
use std::collections::BTreeMap;

/// With more histories times slots than this, each meter works out its own distribution.
const MOST_ENTRIES: usize = 200_000;
const MOST_HISTORIES: usize = 500;
/// A history that is less likely is not followed.
const UNLIKELY: f64 = 1e-17;

#[derive(Debug)]
pub(crate) struct Mixture {
    /// For each history that leaves an attempt, what it becomes if that ends at each stage. The
    /// empty history is first, and each comes before those that it leads to.
    next: Vec<Vec<usize>>,
    /// For each number of slots and each history that ends in a delivery: the chance of taking
    /// no more, and what those delays add to the second moment.
    within: Vec<Vec<f64>>,
    second_moment: Vec<Vec<f64>>,
}

/// One meter's chances of each history.
#[derive(Default)]
pub(crate) struct Weights {
    failed: Vec<f64>,
    delivered: Vec<f64>,
    endings: Vec<(f64, f64)>,
}

impl Mixture {
    /// For delays of up to `slots`. `None` if there are too many histories.
    pub fn new(windows: &[usize], attempts: usize, slots: usize) -> Option<Self> {
        let longest = attempts.saturating_mul(windows.iter().map(|window| window + 2).sum());
        let slots = slots.min(longest);
        // The stages that attempts ended at, and the slot of the last sensing.
        let mut histories: Vec<(Vec<usize>, Vec<f64>)> = vec![Default::default()];
        let (mut places, mut next) = (BTreeMap::new(), Vec::new());
        while let Some((stages, last)) =
            histories.get(next.len()).filter(|it| it.0.len() < attempts)
        {
            if histories.len() > MOST_HISTORIES.min(MOST_ENTRIES / (slots + 1)) {
                return None;
            }
            let (stages, mut starts) = (stages.clone(), vec![f64::from(stages.is_empty())]);
            add_shifted(&mut starts, last, 2, 1.0);
            let ending_at = |(stage, &window)| {
                let mut sensings = Vec::new();
                back_off(&mut starts, window, slots, &mut sensings);
                starts.clear();
                (0..2).for_each(|shift| add_shifted(&mut starts, &sensings, shift, 0.5));
                let mut longer = [&stages[..], &[stage]].concat();
                longer.sort_unstable();
                *places.entry(longer.clone()).or_insert_with(|| {
                    histories.push((longer, sensings));
                    histories.len() - 1
                })
            };
            next.push(windows.iter().enumerate().map(ending_at).collect());
        }
        let running_sums = |weight: fn(f64) -> f64| {
            let mut sums = vec![vec![0.0; histories.len()]];
            for slot in 0..slots {
                let add = |(sum, (_, sensings)): (&f64, &(_, Vec<f64>))| {
                    sum + sensings.get(slot).unwrap_or(&0.0) * weight((slot + 1) as f64)
                };
                sums.push(sums[slot].iter().zip(&histories).map(add).collect());
            }
            sums
        };
        Some(Self {
            next,
            within: running_sums(|_| 1.0),
            second_moment: running_sums(|it| it * it),
        })
    }

    pub(crate) fn weigh(&self, access: Access, weights: &mut Weights) {
        let Weights { failed, delivered, endings } = weights;
        endings.clear();
        endings.extend(access.endings(self.next[0].len()));
        for chances in [&mut *failed, &mut *delivered] {
            chances.clear();
            chances.resize(self.within[0].len(), 0.0);
        }
        failed[0] = 1.0;
        for (history, next) in self.next.iter().enumerate() {
            let so_far = failed[history];
            if so_far > UNLIKELY {
                for (&longer, (success, failure)) in next.iter().zip(&*endings) {
                    delivered[longer] += so_far * success;
                    failed[longer] += so_far * failure;
                }
            }
        }
    }

    pub(crate) fn within(&self, weights: &Weights, slots: usize) -> f64 {
        weights.mix(&self.within, slots).min(1.0)
    }

    pub(crate) fn second_moment(&self, weights: &Weights, slots: usize) -> f64 {
        weights.mix(&self.second_moment, slots)
    }
}

impl Weights {
    fn mix(&self, by_slots: &[Vec<f64>], slots: usize) -> f64 {
        let values = &by_slots[slots.min(by_slots.len() - 1)];
        let mut lanes = [0.0; 4];
        let ((weights, last_weights), (values, last_values)) =
            (self.delivered.as_chunks::<4>(), values.as_chunks::<4>());
        for (weights, values) in weights.iter().zip(values) {
            (0..4).for_each(|lane| lanes[lane] += weights[lane] * values[lane]);
        }
        lanes.into_iter().chain(last_weights.iter().zip(last_values).map(|(a, b)| a * b)).sum()
    }
}
