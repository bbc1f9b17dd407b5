//! What the library does not tell of an xls workbook: the units that its formats show, and how much
//! text its shared strings stand for. Damage is left for the library to report.

use crate::error::Result;
use crate::formats::input::Input;
use crate::formats::limits;
use crate::formats::value::cell_format::CellFormat;
use std::collections::HashMap;

// Record types, by their names in Microsoft's [MS-XLS].
const BOF: u16 = 0x0809;
const EOF: u16 = 0x000a;
const CONTINUE: u16 = 0x003c;
const BOUND_SHEET: u16 = 0x0085;
const FORMAT: u16 = 0x041e;
const XF: u16 = 0x00e0;
const SST: u16 = 0x00fc;
const LABEL_SST: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const RK: u16 = 0x027e;
const MUL_RK: u16 = 0x00bd;
const FORMULA: u16 = 0x0006;
/// The version in the first record of files from Excel 97 on.
const BIFF8: u16 = 0x0600;

#[derive(Default)]
pub(super) struct XlsFormats {
    /// For each style.
    formats: Vec<CellFormat>,
    /// The style of each number that shows a unit, by its sheet, row and column.
    styles: HashMap<(usize, u16, u16), usize>,
}

impl XlsFormats {
    /// Also refuses a workbook that stands for more than the limit.
    pub fn read(input: &Input) -> Result<Self> {
        let Ok(mut parts) = cfb::CompoundFile::open(input.stream()?) else {
            return Ok(Self::default());
        };
        let name = if parts.is_stream("Workbook") { "Workbook" } else { "Book" };
        let Ok(stream) = parts.open_stream(name) else { return Ok(Self::default()) };
        let bytes = limits::read_stream(input.file, stream, 0).unwrap_or_default();
        let Globals { formats, starts, lengths } = Globals::of(&bytes);
        let (mut found, mut size) = (Self { formats, ..Self::default() }, 0);
        for (sheet, start) in starts.into_iter().enumerate() {
            for (kind, data) in substream(bytes.get(start..).unwrap_or_default()) {
                let shared = long(data, 6).filter(|_| kind == LABEL_SST);
                size += 4 + data.len() + shared.and_then(|at| lengths.get(at)).unwrap_or(&0);
                limits::check_size(input.file, "the workbook", size as u64)?;
                found.note(sheet, kind, data);
            }
        }
        Ok(found)
    }

    fn note(&mut self, sheet: usize, kind: u16, data: &[u8]) -> Option<()> {
        let count = match kind {
            NUMBER | RK | FORMULA => 1,
            MUL_RK => data.len().saturating_sub(6) / 6,
            _ => return None,
        };
        let (row, first) = (word(data, 0)?, word(data, 2)?);
        for (place, column) in (0..count).zip(first..u16::MAX) {
            let style = word(data, 4 + 6 * place)?.into();
            if self.formats.get::<usize>(style).is_some_and(|it| !it.label.is_empty()) {
                self.styles.insert((sheet, row, column), style);
            }
        }
        Some(())
    }

    /// The format of a number that shows a unit.
    pub fn at(&self, sheet: usize, (row, column): (u32, u32)) -> Option<&CellFormat> {
        self.formats.get(*self.styles.get(&(
            sheet,
            row.try_into().ok()?,
            column.try_into().ok()?,
        ))?)
    }
}

/// What a workbook says before its sheets.
#[derive(Default)]
struct Globals {
    formats: Vec<CellFormat>,
    /// Where each sheet starts.
    starts: Vec<usize>,
    /// Of each shared string.
    lengths: Vec<usize>,
}

impl Globals {
    fn of(bytes: &[u8]) -> Self {
        let percent = CellFormat::of_code("0%");
        let mut codes = HashMap::from([(9, percent.clone()), (10, percent)]);
        let (mut found, mut styles, mut strings) = (Self::default(), Vec::new(), Vec::new());
        let (is_biff8, mut last) = (word(bytes, 4) == Some(BIFF8), BOF);
        for (kind, data) in substream(bytes) {
            last = if kind == CONTINUE { last } else { kind };
            match kind {
                FORMAT => codes.extend(
                    word(data, 0)
                        .zip(format_code(data, is_biff8).map(|it| CellFormat::of_code(&it))),
                ),
                XF => styles.push(word(data, 2).unwrap_or_default()),
                BOUND_SHEET => found.starts.extend(long(data, 0)),
                _ if last == SST => strings.push(data),
                _ => {}
            }
        }
        found.formats =
            styles.iter().map(|it| codes.get(it).cloned().unwrap_or_default()).collect();
        let mut strings = Pieces { rest: strings.into_iter(), open: &[] };
        // Two counts come first.
        strings.skip(8);
        found.lengths = std::iter::from_fn(|| strings.string_length()).collect();
        found
    }
}

/// Older files have a byte for the length, and no flag for letters of two bytes.
fn format_code(data: &[u8], is_biff8: bool) -> Option<String> {
    let letters = data.get(if is_biff8 { 5 } else { 3 }..)?;
    Some(if is_biff8 && data[4] & 1 == 1 {
        encoding_rs::UTF_16LE.decode_without_bom_handling(letters).0.into_owned()
    } else {
        encoding_rs::WINDOWS_1252.decode_without_bom_handling(letters).0.into_owned()
    })
}

/// The records up to the end of a sheet, without those of the charts within it.
fn substream(mut bytes: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let (kind, length) = (word(bytes, 0)?, word(bytes, 2)?);
        let (data, rest) = bytes[4..].split_at_checked(length.into())?;
        depth += i32::from(kind == BOF) - i32::from(kind == EOF);
        bytes = if kind == EOF && depth <= 0 { &[] } else { rest };
        Some((if depth > 1 { BOF } else { kind }, data))
    })
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn long(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// The table of shared strings, which runs on over several records.
struct Pieces<'a> {
    open: &'a [u8],
    rest: std::vec::IntoIter<&'a [u8]>,
}

impl Pieces<'_> {
    /// The number in the next bytes.
    fn number(&mut self, bytes: usize) -> Option<usize> {
        (0..bytes).try_fold(0, |sum, place| {
            while self.open.is_empty() {
                self.open = self.rest.next()?;
            }
            Some(sum | usize::from(*self.open.split_off_first()?) << (8 * place))
        })
    }

    fn skip(&mut self, mut bytes: usize) -> Option<()> {
        while bytes > self.open.len() {
            bytes -= self.open.len();
            self.open = self.rest.next()?;
        }
        self.open = &self.open[bytes..];
        Some(())
    }

    fn string_length(&mut self) -> Option<usize> {
        let (length, flags) = (self.number(2)?, self.number(1)?);
        let runs = if flags & 8 == 0 { 0 } else { self.number(2)? };
        let phonetic_bytes = if flags & 4 == 0 { 0 } else { self.number(4)? };
        let (mut left, mut width) = (length, 1 + (flags & 1));
        while left > self.open.len() / width {
            left -= self.open.len() / width;
            // Each piece says anew how wide its letters are.
            self.open = &[];
            width = 1 + (self.number(1)? & 1);
        }
        self.skip(left * width + 4 * runs + phonetic_bytes).map(|()| length)
    }
}
