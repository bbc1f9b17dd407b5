//! Chooses the column to branch on, by reliability branching.

use super::simplex::Simplex;
use crate::budget::Deadline;

/// A column's branches are tried, for so many steps, until each has been seen this often.
const TRIAL_STEPS: usize = 25;
const RELIABLE: u32 = 2;
/// The choice is made once so many candidates in a row are no better.
const LOOKAHEAD: u32 = 4;

/// For each column and each value, the gains in the bound for a unit of change: their sum and count.
pub(super) struct Pseudocosts(Vec<[(f64, u32); 2]>);

impl Pseudocosts {
    pub fn new(columns: usize) -> Self {
        Self(vec![Default::default(); columns])
    }

    /// Notes what the bound gained when a column went from a fraction to a value.
    pub fn note(&mut self, column: usize, from: f64, to: bool, gain: f64) {
        let (sum, count) = &mut self.0[column][usize::from(to)];
        *sum += gain.max(0.0) / (f64::from(to) - from).abs().max(0.01);
        *count += 1;
    }

    /// A free column, if there is one. A branch ends at an objective of `enough`.
    pub fn choose(&mut self, simplex: &Simplex, enough: f64, deadline: &Deadline) -> Option<usize> {
        let (point, objective) = (simplex.columns(), simplex.objective());
        let free = || (0..point.len()).filter(|&it| simplex.fixed[it].is_none());
        let mean =
            |(sum, count): (f64, u32), or| if count > 0 { sum / f64::from(count) } else { or };
        let usual = [0, 1].map(|side| {
            mean(
                self.0.iter().fold((0.0, 0), |all, it| (all.0 + it[side].0, all.1 + it[side].1)),
                1.0,
            )
        });
        let score =
            |gains: [f64; 2]| gains.map(|it| it.min(enough - objective).max(1e-6)).iter().product();
        let expected = |column: usize| -> (f64, usize) {
            let [down, up] = [0, 1].map(|side| mean(self.0[column][side], usual[side]));
            (score([down * point[column], up * (1.0 - point[column])]), column)
        };
        let fractional = free().filter(|&it| (1e-6..1.0 - 1e-6).contains(&point[it]));
        let mut candidates = Vec::from_iter(fractional.map(expected));
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut misses) = (None, 0);
        for (mut merit, column) in candidates {
            if self.0[column].iter().any(|it| it.1 < RELIABLE) {
                merit = score([false, true].map(|value| {
                    let mut trial = simplex.clone();
                    trial.fixed[column] = Some(value);
                    trial.solve(enough, TRIAL_STEPS, deadline);
                    self.note(
                        column,
                        point[column],
                        value,
                        trial.objective().min(enough) - objective,
                    );
                    trial.objective() - objective
                }));
            }
            if best.is_none_or(|(most, _)| merit > most) {
                (best, misses) = (Some((merit, column)), 0);
            } else {
                misses += 1;
            }
            if misses == LOOKAHEAD {
                break;
            }
        }
        best.map(|it| it.1).or_else(|| free().max_by(|&a, &b| point[a].total_cmp(&point[b])))
    }
}
