//! Costs in whole steps, so that sums are exact and a bound can meet a plan.

use crate::instance::{Instance, PoleDetails};

/// The digits after the first of the dearest pole's cost that count.
const FURTHER_DIGITS: i32 = 6;

/// The amount in which costs are counted: `multiple` times ten to the `exponent`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CostStep {
    multiple: u64,
    exponent: i32,
}

impl CostStep {
    /// The largest step that holds each new pole's cost to seven digits of the dearest.
    pub fn of(instance: &Instance) -> Self {
        if !instance.has_pole_details() {
            return Self { multiple: 1, exponent: 0 };
        }
        let new_poles = instance.all_pole_details().filter(|pole| !pole.existing);
        let dearest = new_poles.clone().map(|pole| pole.cost).fold(0.0, f64::max);
        // The decimal form has the exponent exactly, where a logarithm may fall just short.
        let scientific = format!("{dearest:e}");
        let magnitude = scientific.split_once('e').and_then(|(_, power)| power.parse().ok());
        let finest = Self { multiple: 1, exponent: magnitude.unwrap_or(0) - FURTHER_DIGITS };
        let common = new_poles.map(|pole| finest.steps(pole)).fold(0, greatest_common_divisor);
        Self { multiple: common.max(1), ..finest }
    }

    /// What a plan pays for a DAP on this pole.
    pub fn steps(self, pole: PoleDetails) -> u64 {
        if pole.existing {
            0
        } else {
            shifted(pole.cost, -self.exponent).round() as u64 / self.multiple
        }
    }

    /// The number nearest to the exact decimal amount.
    pub fn cost_of(self, steps: u64) -> f64 {
        shifted(u128::from(steps) * u128::from(self.multiple), self.exponent)
    }

    /// A pole's cost as it is counted.
    pub fn rounded(self, pole: PoleDetails) -> f64 {
        self.cost_of(self.steps(pole))
    }
}

/// Moves the decimal point. Multiplying by a power of ten would round twice.
fn shifted(number: impl std::fmt::Display, places: i32) -> f64 {
    format!("{number}e{places}").parse().expect("costs are finite")
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// Whether some pole has a DAP already, or costs other than 1 once rounded.
pub(crate) fn has_costs(instance: &Instance) -> bool {
    let step = CostStep::of(instance);
    instance.has_pole_details() && instance.all_pole_details().any(|pole| step.rounded(pole) != 1.0)
}

/// Tells of the costs that rounding changes, if there are any.
pub(super) fn rounding_warning(instance: &Instance) -> Option<String> {
    if !instance.has_pole_details() {
        return None;
    }
    let step = CostStep::of(instance);
    // A spreadsheet's sums leave dust in the last digits, which is not worth a word.
    let mut changed =
        instance.poles().iter().zip(instance.all_pole_details()).filter(|(_, pole)| {
            !pole.existing && (step.rounded(*pole) - pole.cost).abs() > 1e-12 * pole.cost
        });
    let (site, pole) = changed.next()?;
    Some(format!(
        "costs count to seven digits of the dearest pole, here to the nearest {}; that changes {} of \
         them, such as pole {:?} from {} to {}",
        shifted(1, step.exponent),
        1 + changed.count(),
        site.id,
        pole.cost,
        step.rounded(pole)
    ))
}
