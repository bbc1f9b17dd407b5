//! A table of the non-critical hop over its contention, its link's error rate and the slots allowed.

use crate::model::delay::paper::network::{accumulate, within};
use crate::model::hop::channel::Channel;
use crate::model::hop::csma::{Access, Delays};

/// The table has this many steps of contention, which widen up to 1.
const STEPS: usize = 64;

/// A parabola in the error rate, by its coefficients.
#[derive(Clone, Copy)]
struct Parabola([f32; 3]);

impl Parabola {
    /// Through the values at 0, at `spacing` and at twice that.
    fn through([first, second, third]: [f64; 3], spacing: f64) -> Self {
        let curve = (third - 2.0 * second + first) / (2.0 * spacing * spacing);
        Self([first, (second - first) / spacing - curve * spacing, curve].map(|it| it as f32))
    }

    #[inline]
    fn at(self, error_rate: f32) -> f32 {
        self.0[0] + error_rate * (self.0[1] + error_rate * self.0[2])
    }
}

struct Step {
    /// The chance of needing more than so many slots. Past its end it stays the same.
    late: Vec<Parabola>,
    second_moment: Parabola,
}

pub(super) struct ContentionTable(Vec<Step>);

/// A hop's place in the table.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    step: usize,
    /// How far it is towards the next step.
    beyond: f32,
    error_rate: f32,
}

fn contention_at(step: usize) -> f32 {
    (step as f32 / STEPS as f32).powi(2)
}

impl Place {
    #[inline]
    pub fn new(contention: f32, error_rate: f32) -> Self {
        let contention = contention.clamp(0.0, 0.999);
        let step = (contention.sqrt() * STEPS as f32) as usize;
        let (low, high) = (contention_at(step), contention_at(step + 1));
        Self { step, beyond: (contention - low) / (high - low), error_rate }
    }

    #[inline]
    fn between(self, low: Parabola, high: Parabola) -> f32 {
        let (low, high) = (low.at(self.error_rate), high.at(self.error_rate));
        (low + self.beyond * (high - low)).max(0.0)
    }
}

impl ContentionTable {
    pub fn new(channel: &Channel, worst_error_rate: f32) -> Self {
        let (mut delays, spacing) =
            (Delays::default(), f64::from(worst_error_rate.max(0.01)) / 2.0);
        let step = |step| {
            let hops = [0.0, spacing, 2.0 * spacing].map(|error_rate| {
                let (access, mut delay) =
                    (Access::new(contention_at(step).into(), error_rate), Vec::new());
                delays.hop(channel, access, channel.allowance(1), &mut delay);
                (accumulate(&mut delay), delay)
            });
            let longest = hops.iter().map(|it| it.1.len()).max().unwrap_or(0);
            let late = |slots| hops.each_ref().map(|it| 1.0 - within(&it.1, slots));
            Step {
                late: (0..=longest).map(|slots| Parabola::through(late(slots), spacing)).collect(),
                second_moment: Parabola::through(hops.each_ref().map(|it| it.0), spacing),
            }
        };
        Self((0..=STEPS).map(step).collect())
    }

    #[inline]
    fn entry(&self, step: usize, slots: usize) -> Parabola {
        let late = &self.0[step].late;
        late[slots.min(late.len() - 1)]
    }

    /// The chance of needing more than so many slots.
    #[inline]
    pub(super) fn late(&self, place: Place, slots: usize) -> f32 {
        place.between(self.entry(place.step, slots), self.entry(place.step + 1, slots)).min(1.0)
    }

    /// How fast that chance grows with the contention, and with the error rate.
    pub(super) fn slopes(&self, place: Place, slots: usize) -> (f32, f32) {
        let Place { step, error_rate, .. } = place;
        let (low, high) = (self.entry(step, slots), self.entry(step + 1, slots));
        let width = contention_at(step + 1) - contention_at(step);
        let by_contention = (high.at(error_rate) - low.at(error_rate)) / width;
        (by_contention.max(0.0), (low.0[1] + 2.0 * error_rate * low.0[2]).max(0.0))
    }

    #[inline]
    pub(super) fn second_moment(&self, place: Place) -> f32 {
        place.between(self.0[place.step].second_moment, self.0[place.step + 1].second_moment)
    }
}

/// Stands in for -ln(1 - late). It is close while few packets are late, and no more than 2.
#[inline]
pub(super) fn loss(late: f32) -> f32 {
    late / (1.0 - 0.5 * late)
}
