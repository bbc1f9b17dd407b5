//! Linear, logarithmic and named axes behind one type, so that one routine draws every chart.

use super::canvas;
use crate::report::names::LongNames;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use std::ops::Range;

const LONGEST_NAME: usize = 28;

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub label: String,
    range: Range<f64>,
    logarithmic: bool,
    ticks: Vec<(f64, String)>,
    /// Those that a note below the chart must give whole.
    pub(super) long_names: LongNames,
}

impl Axis {
    /// From 0 to a round number at or past the greatest value.
    pub fn linear(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::stepped(label, values.into_iter().chain([0.0]), 0.0)
    }

    /// Round whole numbers around the values.
    pub fn whole(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::stepped(label, values.into_iter().flat_map(|it| [(it - 0.5).max(0.0), it + 0.5]), 1.0)
    }

    /// Round numbers around the values, which need not reach 0.
    pub fn around(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (least, most) = extent(values.into_iter()).unwrap_or((0.0, 1.0));
        let room = if most - least > 1e-9 { (most - least) / 50.0 } else { 0.5 };
        Self::stepped(label, [(least - room).max(least.min(0.0)), most + room].into_iter(), 0.0)
    }

    /// From the least value to the greatest, which may be negative, whole, or far apart.
    pub fn spanning(label: &str, values: &[f64]) -> Self {
        let are_whole = values.iter().all(|value| value.fract() == 0.0);
        match extent(values.iter().copied()) {
            Some((least, most)) if least > 0.0 && most >= 100.0 * least => {
                Self::logarithmic(label, values.iter().copied())
            }
            _ => Self::stepped(label, values.iter().copied(), if are_whole { 1.0 } else { 0.0 }),
        }
    }

    pub fn percent(label: &str) -> Self {
        Self::linear(&format!("{label} (%)"), [100.0])
    }

    fn stepped(label: &str, values: impl Iterator<Item = f64>, least_step: f64) -> Self {
        let (least, most) =
            extent(values).filter(|(least, most)| least < most).unwrap_or((0.0, 1.0));
        let step = round_up((most - least) / 6.0).max(least_step);
        let steps = (least / step + 1e-9).floor() as i64..=(most / step - 1e-9).ceil() as i64;
        Self::numbered(label, false, steps.map(|n| n as f64 * step).collect())
    }

    /// Powers of ten around the positive values, and their doubles and halves if there is room.
    pub fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (least, most) = extent(values.into_iter().filter(|&it| it > 0.0)).unwrap_or((1.0, 1.0));
        let most = most.max(1.5 * least);
        let decades = (most / least).log10();
        let multiples: &[f64] = if decades < 1.7 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers = (least.log10().floor() as i32..).step_by(1 + decades as usize / 6);
        let mut ticks = Vec::new();
        for tick in powers.flat_map(|power| multiples.iter().map(move |n| n * 10_f64.powi(power))) {
            if tick <= least {
                ticks.clear();
            }
            ticks.push(tick);
            if tick >= most {
                break;
            }
        }
        Self::numbered(label, true, ticks)
    }

    /// The names stand at 0, 1, 2 and so on.
    pub fn named(names: &[&str]) -> Self {
        let range = -0.5..names.len().max(1) as f64 - 0.5;
        let mut long_names = LongNames::default();
        // Notes are numbered from the top, where the last name stands.
        let shown = names.iter().enumerate().rev();
        let ticks =
            shown.map(|(at, name)| (at as f64, long_names.shorten(name, LONGEST_NAME))).collect();
        Self { label: String::new(), range, logarithmic: false, ticks, long_names }
    }

    fn numbered(label: &str, logarithmic: bool, ticks: Vec<f64>) -> Self {
        let range = ticks[0]..ticks[ticks.len() - 1];
        let ticks = ticks.into_iter().map(|tick| (tick, short_number(tick))).collect();
        Self {
            label: label.to_owned(),
            range,
            logarithmic,
            ticks,
            long_names: LongNames::default(),
        }
    }

    pub(super) fn tick_count(&self) -> usize {
        self.ticks.len()
    }

    /// In pixels.
    pub(super) fn widest_tick(&self) -> i32 {
        let width = |(_, text): &(f64, String)| canvas::width_of(text, canvas::TEXT_SIZE);
        self.ticks.iter().map(width).max().unwrap_or(0)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let Range { start, end } = self.range;
        let scale = |value: f64| if self.logarithmic { value.ln() } else { value };
        let share = (scale(value.clamp(start, end)) - scale(start)) / (scale(end) - scale(start));
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().map(|&(at, _)| at);
        if hint.weight().allow_light_points() { Vec::new() } else { ticks.collect() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|(at, _)| at == value);
        tick.map(|(_, text)| canvas::printable(text)).unwrap_or_default()
    }
}

/// The least and the greatest of the finite values.
fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The least of 1, 2 and 5 times a power of ten that reaches `value`.
pub(super) fn round_up(value: f64) -> f64 {
    let power = 10_f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0].map(|n| n * power).into_iter().find(|&n| n >= value).unwrap_or(10.0 * power)
}

/// A number with no trailing zeros, and commas between thousands.
pub(super) fn short_number(value: f64) -> String {
    if value < 0.0 {
        return format!("-{}", short_number(-value));
    }
    if value != 0.0 && value < 5e-5 {
        return format!("{:e}", value as f32);
    }
    let text = format!("{value:.6}");
    let mut text = text.trim_end_matches('0').trim_end_matches('.').to_owned();
    let whole_digits = text.find('.').unwrap_or(text.len());
    (1..whole_digits).rev().skip(2).step_by(3).for_each(|at| text.insert(at, ','));
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(axis: &Axis) -> Vec<&str> {
        axis.ticks.iter().map(|(_, text)| text.as_str()).collect()
    }

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        assert_eq!(ticks(&Axis::linear("", [0.27])).join(" "), "0 0.05 0.1 0.15 0.2 0.25 0.3");
        assert_eq!(ticks(&Axis::whole("", [87.0, 97.0])).join(" "), "86 88 90 92 94 96 98");
        assert_eq!(ticks(&Axis::logarithmic("", [0.0, 47.0, 101.0])).join(" "), "20 50 100 200");
        assert_eq!(ticks(&Axis::logarithmic("", [0.5, 900.0])).join(" "), "0.1 1 10 100 1,000");
        assert_eq!(
            ticks(&Axis::spanning("", &[-110.0, -100.0])).join(" "),
            "-110 -108 -106 -104 -102 -100"
        );
        assert_eq!(ticks(&Axis::spanning("", &[2.0, 4.0])).join(" "), "2 3 4");
        assert_eq!(short_number(1_234_567.5), "1,234,567.5");
    }

    #[test]
    fn no_values_and_one_value_still_give_an_axis() {
        for values in [vec![], vec![0.0], vec![100.0], vec![f64::INFINITY]] {
            for axis in [Axis::linear("", values.clone()), Axis::logarithmic("", values)] {
                assert!(axis.range.start < axis.range.end && axis.range.end.is_finite());
            }
        }
    }

    #[test]
    fn a_logarithmic_axis_spaces_powers_evenly() {
        let axis = Axis::logarithmic("", [1.0, 100.0]);
        assert_eq!([0.0, 1.0, 10.0, 100.0].map(|it| axis.map(&it, (0, 200))), [0, 0, 100, 200]);
    }
}
