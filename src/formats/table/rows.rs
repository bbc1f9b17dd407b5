//! A table as rows of cells.

use crate::formats::intake::source::Separator;
use crate::formats::value::cell::{Cell, trimmed};
use crate::formats::value::{angle, number};
use std::rc::Rc;

/// Starts on a table's rows, from the top. A workbook's sheet has no use for the separator.
pub(super) type Table<'a> = &'a dyn Fn(Separator) -> Box<dyn Rows + 'a>;

/// Reads rows one at a time into the same buffer.
pub(super) trait Rows {
    fn advance(&mut self) -> Option<&Row>;
}

impl Separator {
    pub(super) fn letter(self) -> char {
        match self {
            Self::Comma => ',',
            Self::Semicolon => ';',
            Self::Tab => '\t',
            Self::Pipe => '|',
            Self::Spaces => ' ',
        }
    }
}

/// The type that a workbook gave a cell.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "gis"), expect(dead_code, reason = "text tables hold only text"))]
pub(super) enum Stored {
    Text,
    Number(f64),
    /// With the place of its unit among [`Row::labels`].
    Measure(f64, u32),
    Whole,
    Truth(bool),
}

/// One row that is not blank.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// The line on which it starts.
    pub line: u64,
    pub cells: csv::StringRecord,
    /// Empty in a text table.
    pub stored: Vec<Stored>,
    /// The units that the formats of the row's sheet show.
    pub labels: Rc<[String]>,
}

impl Row {
    pub const OPEN_QUOTE: &str =
        "a quote opens here and takes in the rows below; close or remove it";

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The cell without its padding. Past the row's end it is empty.
    pub fn cell(&self, column: usize) -> &str {
        let raw = self.cells.get(column).unwrap_or_default();
        let cell = trimmed(raw);
        // After `, ` the CSV reader takes quotes for text.
        let unquoted = || cell.strip_prefix('"')?.strip_suffix('"');
        raw.starts_with(' ').then(unquoted).flatten().unwrap_or(cell)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub fn value(&self, column: usize) -> Cell<'_> {
        match (self.stored.get(column), self.cell(column)) {
            (_, "") => Cell::Empty,
            (Some(&Stored::Number(number)), _) => Cell::Number(number),
            (Some(&Stored::Measure(number, label)), _) => {
                Cell::Measure(number, self.labels[label as usize].as_str().into())
            }
            (Some(&Stored::Truth(truth)), _) => Cell::Truth(truth),
            (Some(Stored::Whole), digits) => Cell::Whole(digits.into()),
            (_, text) => Cell::Text(text.into()),
        }
    }

    pub fn stored_number(&self, column: usize) -> Option<f64> {
        self.stored.get(column).and_then(|_| self.value(column).number())
    }

    /// The value under either decimal mark, or of an angle with a degree sign, for telling numbers
    /// from words.
    pub fn number(&self, column: usize) -> Option<f64> {
        let cell = self.cell(column);
        let angle = || Some(angle::parse(cell).filter(|_| cell.contains(['°', 'º']))?.degrees);
        self.stored_number(column).or_else(|| number::parse_any(cell)).or_else(angle)
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        (0..self.width()).filter_map(|column| self.number(column))
    }

    /// Whether the cell would do in a column that is known to hold coordinates.
    pub fn is_coordinate(&self, column: usize) -> bool {
        self.number(column).is_some() || angle::parse(self.cell(column)).is_some()
    }

    /// Says so if cells may have slipped into the wrong columns. `first_width` is that of the first
    /// row of data, which may end in a separator that the header lacks.
    pub fn raggedness(
        &self,
        separator: Separator,
        columns: usize,
        first_width: usize,
    ) -> Option<String> {
        let found = self.width();
        let is_ragged = if separator == Separator::Spaces {
            found != columns
        } else {
            found > columns.max(first_width) || self.cells().skip(columns).any(|it| !it.is_empty())
        };
        is_ragged.then(|| {
            format!(
                "the row has {found} cells, and the table {columns} columns (a decimal comma or a \
             separator inside a cell needs quotes)"
            )
        })
    }

    pub fn has_line_break(&self) -> bool {
        self.cells.as_slice().contains('\n')
    }
}

pub(super) struct TextRows<'a> {
    text: &'a str,
    reader: csv::Reader<&'a [u8]>,
    separator: Separator,
    row: Row,
    /// The offset up to which lines have been counted.
    counted: usize,
}

impl<'a> TextRows<'a> {
    pub fn new(text: &'a str, separator: Separator) -> Self {
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator.letter() as u8)
            .from_reader(text.as_bytes());
        Self { text, reader, separator, row: Row { line: 1, ..Row::default() }, counted: 0 }
    }
}

impl Rows for TextRows<'_> {
    fn advance(&mut self) -> Option<&Row> {
        loop {
            let after_last = self.reader.position().byte() as usize;
            let more = self.reader.read_record(&mut self.row.cells);
            if !more.expect("text in memory, with rows of any width, cannot fail") {
                return None;
            }
            let bytes = self.text.as_bytes();
            let start =
                after_last + bytes[after_last..].iter().take_while(|&&it| it == b'\n').count();
            self.row.line +=
                bytes[self.counted..start].iter().filter(|&&it| it == b'\n').count() as u64;
            self.counted = start;
            if self.separator == Separator::Spaces {
                self.row.cells = self.row.cells.iter().filter(|cell| !cell.is_empty()).collect();
            }
            if self.row.cells().any(|cell| !cell.is_empty()) {
                return Some(&self.row);
            }
        }
    }
}
