//! Packet error rates in two bytes each.

use crate::model::mesh::radio::Radio;

/// A rate rounded down to eleven binary digits, so that a bound may rest on it. The verifier works
/// each rate out afresh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rate(u16);

/// A code is the bits of an `f32` that is this much smaller than the rate.
const SCALE: f32 = (1_u128 << 64) as f32;
const DROPPED_BITS: u32 = 13;

impl Rate {
    const UNKNOWN: Self = Self(u16::MAX);

    pub fn below(rate: f64) -> Self {
        let scaled = rate / f64::from(SCALE);
        if scaled < f64::from(f32::MIN_POSITIVE) {
            return Self(0);
        }
        let near = scaled as f32;
        let below = if f64::from(near) > scaled { near.next_down() } else { near };
        Self((below.to_bits() >> DROPPED_BITS) as u16)
    }

    #[inline]
    pub fn get(self) -> f32 {
        f32::from_bits(u32::from(self.0) << DROPPED_BITS) * SCALE
    }
}

/// The squared lengths up to a radio's range are cut into this many steps.
const STEPS: usize = 1 << 14;

/// A radio's rates by squared length. Each step has the rate of its near end, which is the least.
pub(super) struct RateTable<'a> {
    radio: &'a Radio,
    steps_per_m2: f64,
    /// Filled as they are asked for.
    rates: Vec<Rate>,
}

impl<'a> RateTable<'a> {
    pub fn new(radio: &'a Radio) -> Self {
        let steps_per_m2 = STEPS as f64 / radio.range_m().max(1.0).powi(2);
        Self { radio, steps_per_m2, rates: vec![Rate::UNKNOWN; STEPS] }
    }

    #[inline]
    pub fn at(&mut self, square_metres: f64) -> Rate {
        let step = ((square_metres * self.steps_per_m2) as u32 as usize).min(STEPS - 1);
        if self.rates[step] == Rate::UNKNOWN {
            self.fill(step);
        }
        self.rates[step]
    }

    #[cold]
    fn fill(&mut self, step: usize) {
        let metres = (step as f64 / self.steps_per_m2).sqrt() * (1.0 - 1e-12);
        self.rates[step] = Rate::below(self.radio.packet_error_rate(metres));
    }
}
