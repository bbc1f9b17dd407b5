//! From what a survey measured on a link to its packet error rate.

use super::columns::{Holds, LinkColumns};
use super::headings;
use crate::formats::intake::quantity::{Doubt, UnitChoice, cell_is};
use crate::formats::intake::source::Source;
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::formats::value::number::DecimalMark;
use crate::formats::value::unit::Unit;
use crate::formats::value::written::{Written, is_all_nines, is_unknown};

const FLAG: &str = "--links-rate-unit percent|fraction";
const MARK_ADVICE: &str = "and a mark in its row could be decimal or group thousands; give `import \
    --links-decimal comma` or `--links-decimal point`";
/// Far below the noise of any receiver.
const WEAKEST_DBM: f64 = -200.0;

/// The packet error rate at a signal strength in dBm.
pub(crate) type SignalCurve<'a> = &'a dyn Fn(f64) -> f64;

/// Whether a cell holds what a survey may measure, which tells data from a header.
pub(in crate::formats) fn is_measurement(cell: &Cell) -> bool {
    Written::of(cell).is_some_and(|it| {
        it.readings().next().is_some() && (Unit::share(&it.label).is_some() || is_dbm(&it.label))
    })
}

fn is_dbm(label: &str) -> bool {
    ["", "dbm", "db"].iter().any(|it| label.eq_ignore_ascii_case(it))
}

/// One row's rate, and its weight in a mean.
pub(super) type Sample = (f64, f64);

pub(super) struct Rates<'a> {
    columns: LinkColumns,
    names: Vec<String>,
    source: &'a Source,
    curve: Option<SignalCurve<'a>>,
    choice: UnitChoice,
    doubt: Option<Doubt>,
    /// The place and the value of the greatest share that was written without a unit.
    greatest_bare: Option<(u64, f64)>,
}

impl<'a> Rates<'a> {
    pub fn new(
        (columns, names): (LinkColumns, &[String]),
        source: &'a Source,
        curve: Option<SignalCurve<'a>>,
    ) -> Self {
        let heading = &names[columns.value];
        let by_heading = headings::unit_in(heading);
        // A folder's format says what its bare numbers are.
        let by_format = source.is_in_folder().then(|| by_heading.unwrap_or(Unit::FRACTIONS));
        let by_flag = source.survey.rate_unit.or(by_format);
        let choice = UnitChoice::new((heading, by_heading), (FLAG, by_flag), Unit::FRACTIONS);
        let names = names.to_vec();
        Self { columns, names, source, curve, choice, doubt: None, greatest_bare: None }
    }

    /// `None` if the row has no measurement, or raises a doubt that [`Self::check`] tells.
    pub fn read<'c>(
        &mut self,
        place: u64,
        cell: impl Fn(usize) -> Cell<'c>,
    ) -> Result<Option<Sample>, String> {
        let value = cell(self.columns.value);
        if is_unknown(&value) && !self.source.is_in_folder() {
            return Ok(None);
        }
        let rate = match self.columns.holds {
            Holds::ErrorRates { .. } => self.share(place, &value, "a packet error rate")?,
            Holds::DeliveryRatios => self.share(place, &value, "a delivery ratio")?.map(complement),
            Holds::Signals => self.signal(place, &value)?,
            Holds::Counts { sent, are_lost } => {
                return self.counts(
                    place,
                    [(sent, &cell(sent)), (self.columns.value, &value)],
                    are_lost,
                );
            }
        };
        Ok(rate.map(|rate| (rate, 1.0)))
    }

    fn fault(&self, cell: &Cell, why: &str) -> String {
        format!("{}, {why}", cell_is(&self.names[self.columns.value], cell))
    }

    fn raise<T>(&mut self, place: u64, cell: &Cell, why: &str) -> Result<Option<T>, String> {
        if self.doubt.is_none() {
            self.doubt = Some(Doubt { place, cause: self.fault(cell, why) });
        }
        Ok(None)
    }

    fn share(&mut self, place: u64, cell: &Cell, what: &str) -> Result<Option<f64>, String> {
        let read = Written::of(cell).and_then(|it| {
            let own = if it.label.is_empty() { None } else { Some(Unit::share(&it.label)?) };
            Some((it.small()?, own))
        });
        let (number, own) = read.ok_or_else(|| self.fault(cell, "which is not a number"))?;
        if number < 0.0 && is_all_nines(number) && !self.source.is_in_folder() {
            return Ok(None);
        }
        let share = self.choice.convert((place, cell), number, own);
        if own.is_none() && self.greatest_bare.is_none_or(|(_, greatest)| number > greatest) {
            self.greatest_bare = Some((place, number));
        }
        if (0.0..=1.0).contains(&share) {
            return Ok(Some(share));
        }
        let range = format!("and {what} must lie between 0 and 1 (0.05 is 5%)");
        if self.choice.is_assumed() && (1.0..=100.0).contains(&number) {
            self.raise(place, cell, &format!("{range}; give its unit with `import {FLAG}`"))
        } else {
            Err(self.fault(cell, &range))
        }
    }

    fn signal(&mut self, place: u64, cell: &Cell) -> Result<Option<f64>, String> {
        let dbm = Written::of(cell).filter(|it| is_dbm(&it.label)).and_then(|it| it.small());
        let dbm = dbm.ok_or_else(|| self.fault(cell, "which is not a number of dBm"))?;
        match self.curve {
            None => self.raise(
                place,
                cell,
                "a signal strength, which only `import --links` turns into a rate",
            ),
            // Radios log these where they heard nothing.
            Some(_) if dbm == 0.0 || dbm < WEAKEST_DBM => Ok(None),
            Some(_) if dbm > 0.0 => self.raise(
                place,
                cell,
                "and a received signal in dBm is below 0; convert the column",
            ),
            Some(curve) => Ok(Some(curve(dbm))),
        }
    }

    /// `cells` are those of the packets sent and of their outcome, each with its column.
    fn counts(
        &mut self,
        place: u64,
        cells: [(usize, &Cell); 2],
        are_lost: bool,
    ) -> Result<Option<Sample>, String> {
        let [(sent_column, sent_cell), (_, cell)] = cells;
        if is_unknown(sent_cell) {
            return Ok(None);
        }
        let count = |cell: &Cell, mark| {
            let written = Written::of(cell).filter(|it| it.label.is_empty())?;
            written.under(mark).filter(|it| *it >= 0.0 && it.fract() == 0.0)
        };
        let under = |mark| {
            let (sent, part) = (count(sent_cell, mark)?, count(cell, mark)?);
            let lost = if are_lost { part } else { sent - part };
            (part <= sent).then_some((if sent > 0.0 { lost / sent } else { 0.0 }, sent))
        };
        let sample = match (under(DecimalMark::Point), under(DecimalMark::Comma)) {
            (Some(point), Some(comma)) if point.0 == comma.0 => (point.0, point.1.max(comma.1)),
            (Some(point), Some(comma)) => match self.source.options.decimal {
                Some(DecimalMark::Point) => point,
                Some(DecimalMark::Comma) => comma,
                None => return self.raise(place, cell, MARK_ADVICE),
            },
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => {
                let sent = cell_is(&self.names[sent_column], sent_cell);
                let rule = "counts must be whole numbers, and none above the packets sent";
                return Err(self.fault(cell, &format!("and {sent}: {rule}")));
            }
        };
        Ok(Some(sample).filter(|(_, sent)| *sent > 0.0))
    }

    /// Refuses a column whose unit is in doubt.
    pub fn check(&mut self) -> Result<(), Doubt> {
        self.choice.check()?;
        self.doubt.take().map_or(Ok(()), Err)?;
        // Nearly every packet lost is too unlikely to be taken on a warning.
        self.like_fractions()
            .filter(|_| self.columns.holds == Holds::DeliveryRatios)
            .map_or(Ok(()), Err)
    }

    /// Percentages that are saved without their format become fractions, under the same heading.
    fn like_fractions(&self) -> Option<Doubt> {
        let (place, greatest) = self.greatest_bare.filter(|(_, it)| *it > 0.0 && *it <= 1.0)?;
        (!self.choice.has_flag() && self.choice.bare() == Unit::PERCENT).then(|| {
            let heading = quoted(&self.names[self.columns.value]);
            let cause = format!(
                "{heading} says percent, and is never above {greatest}, like a fraction; give its \
                 unit with `import {FLAG}`"
            );
            Doubt { place, cause }
        })
    }

    /// `mostly_lost` if most rows lose more than half of their packets.
    pub fn warnings(&self, mostly_lost: bool) -> Vec<String> {
        let is_assumed = self.columns.holds == Holds::ErrorRates { is_assumed: true };
        let reversed = (is_assumed && mostly_lost).then(|| {
            format!(
                "{} is read as error rates, and looks like delivery ratios; `import \
                 --links-measure delivery` or `--links-measure error` says which",
                quoted(&self.names[self.columns.value])
            )
        });
        let overruled = self.choice.overruled().filter(|_| !self.source.is_in_folder());
        overruled
            .into_iter()
            .chain(reversed)
            .chain(self.like_fractions().map(|it| it.cause))
            .collect()
    }

    pub fn how(&self) -> String {
        let name = |column: usize| quoted(&self.names[column]);
        let unit = || self.choice.told(|unit| unit.name.to_owned());
        let what = match self.columns.holds {
            Holds::ErrorRates { is_assumed: false } => format!("error rates {}", unit()),
            Holds::ErrorRates { is_assumed: true } => {
                format!("error rates (assumed; --links-measure names another measure) {}", unit())
            }
            Holds::DeliveryRatios => format!("delivery ratios {}", unit()),
            Holds::Signals => "dBm, by the noise, margins and error curve of --scenario".to_owned(),
            Holds::Counts { sent, are_lost } => {
                format!("packets {} of {}", if are_lost { "lost" } else { "received" }, name(sent))
            }
        };
        format!("from {} as {what}", name(self.columns.value))
    }
}

/// Rounded, so that 0.99 gives the very number 0.01.
fn complement(share: f64) -> f64 {
    ((1.0 - share) * 1e15).round() / 1e15
}
