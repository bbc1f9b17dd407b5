//! Shapes in well-known binary, also with the extensions of PostGIS.

use super::geometry::{Geometry, Ring, outline_then_holes};
use crate::instance::Point;

const POINT: u32 = 1;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const MULTI_POLYGON: u32 = 6;
/// The curves and surfaces end here.
const LAST_SHAPE: u32 = 17;

/// A GeoPackage's blob, which has a short header first. `None` if it is damaged.
#[cfg(feature = "gis")]
pub(in crate::formats) fn parse_blob(blob: &[u8]) -> Option<Geometry> {
    let [b'G', b'P', _version, flags, _, _, _, _, rest @ ..] = blob else { return None };
    let envelope_bytes = *[0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    Cursor::new(rest.get(envelope_bytes..)?).geometry()
}

/// A shape in hexadecimal digits, as databases export it, and its EPSG code if it has one.
pub(super) fn parse_hex(text: &str) -> Option<(Geometry, Option<u32>)> {
    const POINT_DIGITS: usize = 42;
    let digits = text.strip_prefix("\\x").or(text.strip_prefix("0x")).unwrap_or(text);
    let (pairs, []) = digits.as_bytes().as_chunks::<2>() else { return None };
    if digits.len() < POINT_DIGITS || !matches!(&pairs[0], b"00" | b"01") {
        return None;
    }
    let digit = |letter: u8| char::from(letter).to_digit(16);
    let byte = |&[high, low]: &[u8; 2]| Some((digit(high)? << 4 | digit(low)?) as u8);
    let bytes: Vec<u8> = pairs.iter().map(byte).collect::<Option<_>>()?;
    let mut cursor = Cursor::new(&bytes);
    let geometry = cursor.geometry()?;
    (cursor.bytes.is_empty() || matches!(geometry, Geometry::Other))
        .then_some((geometry, cursor.code))
}

struct Cursor<'a> {
    bytes: &'a [u8],
    little_endian: bool,
    /// Height and measure, which follow x and y.
    extra_axes: usize,
    code: Option<u32>,
}

impl<'a> Cursor<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, little_endian: true, extra_axes: 0, code: None }
    }

    fn geometry(&mut self) -> Option<Geometry> {
        Some(match self.shape()? {
            POINT => Geometry::Points(vec![self.point()?]),
            POLYGON => Geometry::Area(self.polygon()?),
            MULTI_POINT => Geometry::Points(self.parts(POINT, Self::point)?),
            MULTI_POLYGON => {
                Geometry::Area(self.parts(POLYGON, Self::polygon)?.into_iter().flatten().collect())
            }
            other => (1..=LAST_SHAPE).contains(&other).then_some(Geometry::Other)?,
        })
    }

    /// The next bytes, least significant first.
    fn take<const COUNT: usize>(&mut self) -> Option<[u8; COUNT]> {
        let (&(mut taken), rest) = self.bytes.split_first_chunk::<COUNT>()?;
        self.bytes = rest;
        if !self.little_endian {
            taken.reverse();
        }
        Some(taken)
    }

    /// Reads the header of a shape, and returns its type.
    fn shape(&mut self) -> Option<u32> {
        self.little_endian = self.take()? == [1];
        let word = u32::from_le_bytes(self.take()?);
        // ISO adds thousands for a height and a measure. PostGIS sets the top bits for these, and
        // the next one where a system's code follows.
        let (flags, shape) = (word >> 29, word & 0x1fff_ffff);
        self.extra_axes =
            *[0, 1, 1, 2].get(shape as usize / 1000)? + (flags >> 1).count_ones() as usize;
        if flags & 1 == 1 {
            self.code = Some(u32::from_le_bytes(self.take()?)).filter(|&code| code != 0);
        }
        Some(shape % 1000)
    }

    fn point(&mut self) -> Option<Point> {
        let point = Point::new(f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?));
        self.bytes = self.bytes.get(8 * self.extra_axes..)?;
        Some(point)
    }

    fn polygon(&mut self) -> Option<Vec<Ring>> {
        Some(outline_then_holes(self.list(|ring| ring.list(Self::point))?).collect())
    }

    fn parts<T>(&mut self, shape: u32, part: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.list(|cursor| (cursor.shape()? == shape).then(|| part(cursor))?)
    }

    /// The count is not trusted with memory: the list grows only as items are found.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..u32::from_le_bytes(self.take()?)).map(|_| item(self)).collect()
    }
}
