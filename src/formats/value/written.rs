//! A quantity as a cell has it: a number, and whatever stands beside it.

use super::cell::{Cell, trimmed};
use super::number::{self, DecimalMark, Evidence};
use std::borrow::Cow;

/// In lower case, without spaces, points and brackets.
const UNKNOWN_MARKS: &str = "na n/a nan nd n/d nil none null unk unknown missing nodata tbd tbc \
    notavailable notapplicable notknown notmeasured undefined ka unbekannt inconnu desconocido \\n \
    #n/a #nv #value! #div/0! #ref! #num! #null!";

/// Whether a cell is empty, or holds a mark that says so.
pub(in crate::formats) fn is_unknown(cell: &Cell) -> bool {
    let Cell::Text(text) = cell else { return *cell == Cell::Empty };
    let text = trimmed(text);
    if text.ends_with(|it: char| it.is_ascii_digit()) {
        return false;
    }
    let mark = text.to_lowercase().replace([' ', '.', '<', '>', '(', ')', '[', ']'], "");
    mark.chars().all(|it| "-–—?*".contains(it)) || UNKNOWN_MARKS.split(' ').any(|it| it == mark)
}

/// Whether a number such as -9999 may stand for a missing one.
pub(in crate::formats) fn is_all_nines(number: f64) -> bool {
    [99.0, 999.0, 9_999.0, 99_999.0, 999_999.0].contains(&number.abs())
}

enum Figure<'a> {
    Stored(f64),
    Digits(Cow<'a, str>),
}

pub(in crate::formats) struct Written<'a> {
    figure: Figure<'a>,
    /// What stands before and after the number, such as `$` or `ft`.
    pub label: String,
    /// The label is from a workbook's format for the cell.
    pub is_format: bool,
}

impl<'a> Written<'a> {
    /// `None` if the cell has no digits.
    pub fn of(cell: &'a Cell) -> Option<Self> {
        let label = match cell {
            Cell::Text(text) => return Self::of_text(trimmed(text)),
            Cell::Measure(_, label) => label.to_string(),
            _ => String::new(),
        };
        Some(Self { figure: Figure::Stored(cell.number()?), is_format: !label.is_empty(), label })
    }

    pub fn of_text(text: &'a str) -> Option<Self> {
        let is_digit = |it: char| it.is_ascii_digit();
        let (mut before, end) = (&text[..text.find(is_digit)?], text.rfind(is_digit)? + 1);
        // The point of `Rs.500` ends a word, and that of `.5` starts a number.
        if let Some(rest) = before.strip_suffix(['.', ','])
            && !rest.ends_with(char::is_alphabetic)
        {
            before = rest;
        }
        before = before.strip_suffix(['-', '+', '\u{2212}']).unwrap_or(before);
        let (mut digits, mut after) = (Cow::from(&text[before.len()..end]), &text[end..]);
        // `12.` has no fraction, and nor has a price such as `1.200,-`.
        if let Some(rest) = after.strip_prefix(['.', ',']) {
            digits = format!("{digits}{}0", &after[..1]).into();
            after = rest.trim_start_matches(['-', '–', '—']);
        }
        let label = match (before.trim(), after.trim()) {
            (only, "") | ("", only) => only.to_owned(),
            (before, after) => format!("{before} {after}"),
        };
        Some(Self { figure: Figure::Digits(digits), label, is_format: false })
    }

    pub fn under(&self, mark: DecimalMark) -> Option<f64> {
        match &self.figure {
            Figure::Stored(number) => Some(*number),
            Figure::Digits(digits) => number::parse(digits, mark),
        }
    }

    /// Its values under a decimal point and under a decimal comma, where it has any.
    pub fn readings(&self) -> impl Iterator<Item = f64> {
        [DecimalMark::Point, DecimalMark::Comma].into_iter().filter_map(|mark| self.under(mark))
    }

    /// The value of a quantity that has no thousands, so that either mark is decimal.
    pub fn small(&self) -> Option<f64> {
        let has_comma = matches!(&self.figure, Figure::Digits(it) if it.contains(','));
        self.under(if has_comma { DecimalMark::Comma } else { DecimalMark::Point })
    }

    pub fn evidence(&self) -> Evidence {
        match &self.figure {
            Figure::Stored(_) => Evidence::Nothing,
            Figure::Digits(digits) => number::evidence(digits),
        }
    }
}
