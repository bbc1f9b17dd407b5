//! A GeoPackage's geometry blobs: a short header, then well-known binary.

use crate::formats::value::geometry::{Geometry, Ring, outline_then_holes};
use crate::instance::Point;

const POINT: u32 = 1;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const MULTI_POLYGON: u32 = 6;

/// `None` if the blob is damaged.
pub(super) fn parse(blob: &[u8]) -> Option<Geometry> {
    let [b'G', b'P', _version, flags, _, _, _, _, rest @ ..] = blob else { return None };
    let envelope_bytes = *[0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    let mut cursor =
        Cursor { bytes: rest.get(envelope_bytes..)?, little_endian: true, extra_axes: 0 };
    Some(match cursor.shape()? {
        POINT => Geometry::Points(vec![cursor.point()?]),
        POLYGON => Geometry::Area(cursor.polygon()?),
        MULTI_POINT => Geometry::Points(cursor.parts(POINT, Cursor::point)?),
        MULTI_POLYGON => {
            Geometry::Area(cursor.parts(POLYGON, Cursor::polygon)?.into_iter().flatten().collect())
        }
        _ => Geometry::Other,
    })
}

struct Cursor<'a> {
    bytes: &'a [u8],
    little_endian: bool,
    /// Height and measure, which follow x and y.
    extra_axes: usize,
}

impl Cursor<'_> {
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
        let code = u32::from_le_bytes(self.take()?);
        self.extra_axes = *[0, 1, 1, 2].get(code as usize / 1000)?;
        Some(code % 1000)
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
