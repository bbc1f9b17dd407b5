//! A value with the type that its file gave it.

use std::borrow::Cow;

/// Only `Text` is open to interpretation: a stored number has no decimal mark and no spelling.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::formats) enum Cell<'a> {
    /// Also a null, and a spreadsheet's error.
    Empty,
    Text(Cow<'a, str>),
    Number(f64),
    /// A stored number, with the unit that a workbook's format shows beside it.
    Measure(f64, Cow<'a, str>),
    /// A whole number by its digits, since a long id does not survive as a float.
    Whole(Cow<'a, str>),
    Truth(bool),
}

impl<'a> Cell<'a> {
    /// A number that a dbf, JSON or XML file stores in digits. Anything else there is a null.
    #[cfg(feature = "gis")]
    pub fn stored_number(digits: &'a str) -> Self {
        let digits = trimmed(digits);
        let (whole, fraction) = digits.split_once(['.', ',']).unwrap_or((digits, ""));
        let unsigned = whole.strip_prefix('-').unwrap_or(whole);
        let is_whole = !unsigned.is_empty()
            && unsigned.bytes().all(|byte| byte.is_ascii_digit())
            && fraction.bytes().all(|byte| byte == b'0');
        if is_whole {
            return Self::Whole(whole.into());
        }
        let number = digits.replace(',', ".").parse().ok().filter(|it: &f64| it.is_finite());
        number.map_or(Self::Empty, Self::Number)
    }

    /// As an id or in a message. A whole number has no point and no exponent.
    pub fn spelled(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) | Self::Whole(text) => trimmed(text).into(),
            Self::Number(number) | Self::Measure(number, _) => number.to_string().into(),
            Self::Truth(truth) => truth.to_string().into(),
        }
    }

    pub fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Empty => Cell::Empty,
            Self::Text(text) => Cell::Text(text.into_owned().into()),
            Self::Number(number) => Cell::Number(number),
            Self::Measure(number, label) => Cell::Measure(number, label.into_owned().into()),
            Self::Whole(digits) => Cell::Whole(digits.into_owned().into()),
            Self::Truth(truth) => Cell::Truth(truth),
        }
    }

    /// The value of a cell that is stored as a number.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) | Self::Measure(number, _) => Some(*number),
            Self::Whole(digits) => digits.parse().ok(),
            _ => None,
        }
    }
}

/// Without the spaces and NULs that pad a value.
pub(in crate::formats) fn trimmed(value: &str) -> &str {
    value.trim_matches(|letter: char| letter.is_whitespace() || letter == '\0')
}
