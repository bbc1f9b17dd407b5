//! Text as rows of cells.

use crate::formats::intake::records::trimmed;
use crate::formats::intake::source::Separator;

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

/// One row that is not blank.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// The line on which it starts.
    pub line: u64,
    cells: csv::StringRecord,
}

impl Row {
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

    pub fn has_line_break(&self) -> bool {
        self.cells.as_slice().contains('\n')
    }
}

/// Reads rows one at a time into the same buffer.
pub(super) struct Rows<'a> {
    text: &'a str,
    reader: csv::Reader<&'a [u8]>,
    separator: Separator,
    row: Row,
    /// The offset up to which lines have been counted.
    counted: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: Separator) -> Self {
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator.letter() as u8)
            .from_reader(text.as_bytes());
        Self { text, reader, separator, row: Row { line: 1, ..Row::default() }, counted: 0 }
    }

    pub fn advance(&mut self) -> Option<&Row> {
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
