//! The attribute table of a shapefile. Values are cut from its records as they stand, since long
//! ids do not survive as floats.

use crate::formats::encoding::Encoding;
use crate::formats::value::cell::Cell;
use std::ops::Range;

const HEADER_BYTES: usize = 32;
const FIELD_BYTES: usize = 32;
const LANGUAGE_AT: usize = 29;
/// Code pages, each with the language bytes that stand for it. Byte 0x57, "the system's own", is
/// left out: writers put it on any text.
const CODE_PAGES: [(u16, &[u8]); 21] = [
    (437, &[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b]),
    (737, &[0x6a, 0x86]),
    (850, &[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37]),
    (852, &[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87]),
    (857, &[0x6b, 0x88]),
    (860, &[0x24]),
    (861, &[0x67]),
    (863, &[0x1c, 0x6c]),
    (865, &[0x08, 0x17, 0x66]),
    (866, &[0x26, 0x65]),
    (874, &[0x50, 0x7c]),
    (932, &[0x13, 0x7b]),
    (936, &[0x4d, 0x7a]),
    (949, &[0x4e, 0x79]),
    (950, &[0x4f, 0x78]),
    (1250, &[0xc8]),
    (1251, &[0xc9]),
    (1252, &[0x03, 0x58, 0x59]),
    (1253, &[0xcb]),
    (1254, &[0xca]),
    (1257, &[0xcc]),
];

pub(super) struct Dbf {
    bytes: Vec<u8>,
    fields: Vec<Field>,
    start: usize,
    record_size: usize,
    pub count: usize,
}

struct Field {
    /// Where it is named in the file.
    name: Range<usize>,
    /// Where it lies in a record.
    span: Range<usize>,
    kind: u8,
}

impl Dbf {
    pub fn new(bytes: Vec<u8>) -> Result<Self, &'static str> {
        const SHORT: &str = "it is shorter than its header says";
        let header = bytes.first_chunk::<HEADER_BYTES>().ok_or(SHORT)?;
        let number =
            |at: Range<usize>| header[at].iter().rfold(0, |sum, &it| sum << 8 | usize::from(it));
        let (count, start, record_size) = (number(4..8), number(8..10), number(10..12));
        let descriptors = bytes.get(HEADER_BYTES..start).ok_or(SHORT)?.as_chunks::<FIELD_BYTES>().0;
        // The first byte of a record is its deletion mark.
        let mut end = 1;
        let field = |(at, descriptor): (usize, &[u8; FIELD_BYTES])| {
            let name_at = HEADER_BYTES + at * FIELD_BYTES;
            let name_length = descriptor[..11].iter().take_while(|&&byte| byte != 0).count();
            let from = end;
            end += usize::from(descriptor[16]);
            Field { name: name_at..name_at + name_length, span: from..end, kind: descriptor[11] }
        };
        let listed = descriptors.iter().take_while(|descriptor| descriptor[0] != b'\r');
        let fields = listed.enumerate().map(field).collect();
        if end > record_size || start + record_size * count > bytes.len() {
            return Err(SHORT);
        }
        Ok(Self { bytes, fields, start, record_size, count })
    }

    /// The code page that the language byte names.
    pub fn language(&self) -> Option<Encoding> {
        let (page, _) = CODE_PAGES.iter().find(|(_, it)| it.contains(&self.bytes[LANGUAGE_AT]))?;
        Encoding::named(&page.to_string()).ok()
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.fields.iter().map(|field| self.bytes[field.name.clone()].trim_ascii())
    }

    fn record(&self, record: usize) -> &[u8] {
        &self.bytes[self.start + record * self.record_size..][..self.record_size]
    }

    pub fn is_deleted(&self, record: usize) -> bool {
        self.record(record)[0] == b'*'
    }

    pub fn raw(&self, record: usize, column: usize) -> &[u8] {
        &self.record(record)[self.fields[column].span.clone()]
    }

    /// `None` for a column of text, which needs decoding.
    pub fn typed(&self, record: usize, column: usize) -> Option<Cell<'_>> {
        let raw = self.raw(record, column);
        Some(match (self.fields[column].kind, raw) {
            // A null is blank, or a row of stars.
            (b'N' | b'F', _) => str::from_utf8(raw).map_or(Cell::Empty, Cell::stored_number),
            (b'I', &[a, b, c, d]) => {
                Cell::Whole(i32::from_le_bytes([a, b, c, d]).to_string().into())
            }
            (b'B', _) if raw.len() == 8 => Cell::Number(f64::from_le_bytes(raw.try_into().ok()?)),
            (b'L', [b'T' | b't' | b'Y' | b'y']) => Cell::Truth(true),
            (b'L', [b'F' | b'f' | b'N' | b'n']) => Cell::Truth(false),
            (b'L', _) | (b'D', b"00000000") => Cell::Empty,
            _ => return None,
        })
    }

    /// A column's text, with one line for each record.
    pub fn text(&self, column: usize) -> Vec<u8> {
        let printable = |&byte: &u8| if byte.is_ascii_control() { b' ' } else { byte };
        let line = |record| {
            let is_text = self.typed(record, column).is_none();
            let text = if is_text { self.raw(record, column).trim_ascii() } else { &[] };
            text.iter().map(printable).chain([b'\n'])
        };
        (0..self.count).flat_map(line).collect()
    }
}
