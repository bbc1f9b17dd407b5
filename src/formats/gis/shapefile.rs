//! Shapefiles, loose or zipped.

use super::geometry::{Geometry, Ring};
use crate::error::{Error, Result};
use crate::formats::archive::Archive;
use crate::formats::intake::labels::Labels;
use crate::formats::intake::names::kind_of;
use crate::formats::intake::records::{Intake, Record, trimmed};
use crate::formats::{limits, text};
use crate::instance::Point;
use shapefile::dbase::{self, FieldType};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};
use std::io::Cursor;
use std::ops::Range;

pub(in crate::formats) fn read(intake: &mut Intake) -> Result<()> {
    let file = intake.file();
    read_parts(intake, |extension| {
        let spellings = [extension.to_owned(), extension.to_uppercase()];
        let found = spellings.map(|it| file.with_extension(it)).into_iter().find(|it| it.exists());
        found.map(|part| limits::read(&part)).transpose()
    })
}

pub(in crate::formats) fn read_zipped(intake: &mut Intake, mut archive: Archive) -> Result<()> {
    let members = archive.names_ending(".shp");
    if members.is_empty() {
        return Err(intake.error("is an archive with no shapefile or xlsx workbook in it"));
    }
    let stems: Vec<&str> = members.iter().map(|name| &name[..name.len() - ".shp".len()]).collect();
    let base = |stem: &&str| stem.rsplit(['/', '\\']).next().unwrap_or(stem).to_owned();
    let stem = stems[intake.choose_layer(&stems.iter().map(base).collect::<Vec<_>>())?];
    read_parts(intake, |extension| archive.read(&format!("{stem}.{extension}")))
}

/// `part` gives the content of the file with an extension, if there is one.
fn read_parts(
    intake: &mut Intake,
    mut part: impl FnMut(&str) -> Result<Option<Vec<u8>>>,
) -> Result<()> {
    let file = intake.file();
    let damaged = |error: shapefile::Error| {
        Error::in_file(file, format!("the shapefile is damaged: {error}"))
    };
    intake.account.read_as.insert(0, "shapefile".to_owned());
    intake.unit = "record";
    let mut small_text = |extension| -> Result<Option<String>> {
        part(extension)?.map(|bytes| Ok(text::decode(bytes, None, file)?.text)).transpose()
    };
    let no_system = || "has no .prj file to give its coordinate system".to_owned();
    intake.claim_crs(small_text("prj")?.ok_or_else(no_system).and_then(|wkt| wkt.parse()))?;
    let encoding = small_text("cpg")?.and_then(|label| text::encoding_named(&label).ok());

    let table = match part("dbf")? {
        Some(bytes) => Attributes::new(bytes)
            .map_err(|cause| intake.error(format!("the .dbf is damaged: {cause}")))?,
        None => return Err(intake.error("has no .dbf file beside it")),
    };
    limits::check_sites(file, table.count)?;
    let names_a_kind = |at| {
        table
            .values(at)
            .next()
            .is_some_and(|first| kind_of(&String::from_utf8_lossy(first)).is_some())
    };
    let labels = Labels::find(intake, &table.names, names_a_kind)?;
    labels.describe(intake, &table.names);
    // A whole column is decoded at once, which gives a guess at its code page the most to go on.
    let mut column =
        |at: Option<usize>| at.map(|at| intake.decode(table.column(at), encoding)).transpose();
    let (kinds, ids) = (column(labels.kind)?, column(labels.id)?);
    let (mut kinds, mut ids) = (kinds.as_deref().map(str::lines), ids.as_deref().map(str::lines));

    let shapes = Cursor::new(part("shp")?.ok_or_else(|| intake.error("is not named .shp"))?);
    let mut reader = match part("shx")? {
        Some(index) => ShapeReader::with_shx(shapes, Cursor::new(index)),
        None => ShapeReader::new(shapes),
    }
    .map_err(damaged)?;
    let mut shapes = reader.iter_shapes();
    let unequal = || Error::in_file(file, "its .shp and .dbf hold different numbers of records");
    for (record, place) in table.records().zip(1..) {
        let shape = shapes.next().ok_or_else(unequal)?.map_err(damaged)?;
        let kind = kinds.as_mut().and_then(Iterator::next);
        let id = ids.as_mut().and_then(Iterator::next).map(trimmed);
        if record.starts_with(b"*") {
            intake.skip_at(place, "marked as deleted");
        } else {
            let position = geometry(&shape).position(intake.crs().is_geographic());
            intake.add(place, Record { kind, id, position })?;
        }
    }
    shapes.next().map_or(Ok(()), |_| Err(unequal()))
}

/// A `.dbf`. Values are cut from the records as text, since long ids do not survive as floats.
struct Attributes {
    bytes: Vec<u8>,
    names: Vec<String>,
    /// Where each field lies in a record, and whether it is a number.
    fields: Vec<(Range<usize>, bool)>,
    start: usize,
    record_size: usize,
    count: usize,
}

impl Attributes {
    fn new(bytes: Vec<u8>) -> Result<Self, String> {
        let reader = dbase::ReaderBuilder::new()
            .with_encoding(dbase::UnicodeLossy)
            .build(Cursor::new(&bytes))
            .map_err(|error| error.to_string())?;
        let header = reader.header();
        let (start, record_size, count) = (
            usize::from(header.offset_to_first_record),
            usize::from(header.size_of_record),
            header.num_records as usize,
        );
        let names = reader.fields().iter().map(|field| field.name().to_owned()).collect();
        // The first byte of a record is its deletion mark.
        let mut end = 1;
        let field = |field: &dbase::FieldInfo| {
            let from = end;
            end += usize::from(field.length());
            (from..end, matches!(field.field_type(), FieldType::Numeric | FieldType::Float))
        };
        let fields = reader.fields().iter().map(field).collect();
        if end > record_size || start + record_size * count > bytes.len() {
            return Err("it is shorter than its header says".to_owned());
        }
        Ok(Self { bytes, names, fields, start, record_size, count })
    }

    fn records(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes[self.start..].chunks_exact(self.record_size).take(self.count)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        let (span, is_number) = &self.fields[column];
        self.records().map(move |record| {
            let value = record[span.clone()].trim_ascii();
            match value.iter().rposition(|&byte| byte != b'0') {
                Some(last) if *is_number && value[last] == b'.' => &value[..last],
                _ => value,
            }
        })
    }

    /// One line for each record.
    fn column(&self, column: usize) -> Vec<u8> {
        let printable = |&byte: &u8| if byte.is_ascii_control() { b' ' } else { byte };
        self.values(column).flat_map(|value| value.iter().map(printable).chain([b'\n'])).collect()
    }
}

fn geometry(shape: &Shape) -> Geometry {
    fn points(points: &[impl HasXY]) -> Vec<Point> {
        points.iter().map(|point| Point::new(point.x(), point.y())).collect()
    }
    fn area(rings: &[PolygonRing<impl HasXY>]) -> Geometry {
        // The format marks holes by direction, which some writers get wrong for a lone ring.
        let ring = |ring: &PolygonRing<_>| Ring {
            points: points(ring.points()),
            is_hole: rings.len() > 1 && matches!(ring, PolygonRing::Inner(_)),
        };
        Geometry::Area(rings.iter().map(ring).collect())
    }
    match shape {
        Shape::NullShape => Geometry::Missing,
        Shape::Point(point) => Geometry::Points(points(&[*point])),
        Shape::PointM(point) => Geometry::Points(points(&[*point])),
        Shape::PointZ(point) => Geometry::Points(points(&[*point])),
        Shape::Multipoint(shape) => Geometry::Points(points(shape.points())),
        Shape::MultipointM(shape) => Geometry::Points(points(shape.points())),
        Shape::MultipointZ(shape) => Geometry::Points(points(shape.points())),
        Shape::Polygon(shape) => area(shape.rings()),
        Shape::PolygonM(shape) => area(shape.rings()),
        Shape::PolygonZ(shape) => area(shape.rings()),
        _ => Geometry::Other,
    }
}
