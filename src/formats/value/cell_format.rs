//! What a workbook's number format adds to the number that it stores.

use super::cell::Cell;
use super::unit::PERCENT_FORMAT;

#[derive(Clone, Debug, Default)]
pub(in crate::formats) struct CellFormat {
    /// The digits that a format such as `00000` pads a whole number to.
    pub width: usize,
    /// The unit that it shows, if any.
    pub label: String,
}

impl CellFormat {
    /// From one of Excel's codes, such as `0.0%`, `0" ft"` or `#,##0 [$€-407]`.
    pub fn of_code(code: &str) -> Self {
        /// Excel's own limit.
        const LONGEST: usize = 255;
        let width = if code.bytes().all(|it| it == b'0') { code.len() } else { 0 };
        let (mut shown, mut bare) = (String::new(), String::new());
        let plain = code.replace("General", "0").replace("GENERAL", "0");
        let mut letters = plain.chars().take(LONGEST);
        while let Some(letter) = letters.next() {
            match letter {
                // The later sections are for negative numbers, zero and text.
                ';' => break,
                '"' => shown.extend(letters.by_ref().take_while(|&it| it != '"')),
                '\\' => shown.extend(letters.next()),
                // These only pad, by the letter that follows.
                '_' | '*' => drop(letters.next()),
                '[' => {
                    let inner = String::from_iter(letters.by_ref().take_while(|&it| it != ']'));
                    shown.extend(inner.strip_prefix('$').and_then(|it| it.split('-').next()));
                }
                'E' | 'e'
                    if bare.ends_with(['0', '#']) && !shown.ends_with(char::is_alphabetic) =>
                {
                    letters.next();
                }
                '0'..='9' | '#' | '?' | '.' | ',' | '/' | '@' | '%' => {
                    bare.push(letter);
                    shown.push(' ');
                }
                _ => shown.push(letter),
            }
        }
        if bare.contains('%') {
            return Self::showing(PERCENT_FORMAT);
        }
        // A comma at the end shows the number in thousands.
        Self {
            width,
            ..if bare.ends_with(',') { Self::scaled(&shown) } else { Self::showing(&shown) }
        }
    }

    pub fn showing(label: &str) -> Self {
        let words = label.split(|it: char| it.is_whitespace() || "()+-".contains(it));
        Self { width: 0, label: Vec::from_iter(words.filter(|it| !it.is_empty())).join(" ") }
    }

    /// A format whose label is not the unit of the stored number, since it shows another number.
    pub fn scaled(label: &str) -> Self {
        Self::showing(&format!("scaled {label}"))
    }

    pub fn cell(&self, number: f64) -> Cell<'_> {
        if !number.is_finite() {
            Cell::Empty
        } else if number.fract() == 0.0 && self.width > 1 {
            Cell::Whole(format!("{number:0width$}", width = self.width.min(u8::MAX.into())).into())
        } else if self.label.is_empty() {
            Cell::Number(number)
        } else {
            Cell::Measure(number, self.label.as_str().into())
        }
    }
}
