//! Shapefiles, loose or zipped.

use super::dbf::Dbf;
use crate::error::{Error, Result};
use crate::formats::encoding::Encoding;
use crate::formats::intake::names::kind_of;
use crate::formats::intake::records::Intake;
use crate::formats::intake::screen::look_like_degrees;
use crate::formats::value::cell::Cell;
use crate::formats::value::geometry::{Geometry, Ring};
use crate::formats::{limits, text};
use crate::instance::Point;
use crate::instance::crs::Crs;
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};
use std::collections::HashMap;
use std::io::Cursor;

pub(in crate::formats) fn read(intake: &mut Intake) -> Result<()> {
    let file = intake.file();
    read_parts(intake, |extension| {
        let spellings = [extension.to_owned(), extension.to_uppercase()];
        let found = spellings.map(|it| file.with_extension(it)).into_iter().find(|it| it.exists());
        found.map(|part| limits::read(&part)).transpose()
    })
}

/// `part` gives the content of the file with an extension, if there is one.
pub(in crate::formats) fn read_parts(
    intake: &mut Intake,
    mut part: impl FnMut(&str) -> Result<Option<Vec<u8>>>,
) -> Result<()> {
    let file = intake.file();
    let damaged = |error: shapefile::Error| {
        Error::in_file(file, format!("the shapefile is damaged: {error}"))
    };
    intake.account.read_as.insert(0, "shapefile".to_owned());
    intake.unit = "record";
    let table = Dbf::new(part("dbf")?.ok_or_else(|| intake.error("has no .dbf file beside it"))?)
        .map_err(|cause| intake.error(format!("the .dbf is damaged: {cause}")))?;
    limits::check_sites(file, table.count)?;
    let shapes = Cursor::new(part("shp")?.ok_or_else(|| intake.error("is not named .shp"))?);
    let mut reader = match part("shx")? {
        Some(index) => ShapeReader::with_shx(shapes, Cursor::new(index)),
        None => ShapeReader::new(shapes),
    }
    .map_err(damaged)?;

    let mut small_text = |extension| -> Result<Option<String>> {
        part(extension)?.map(|bytes| Ok(text::decode(bytes, None, file, None)?.text)).transpose()
    };
    let corners = [reader.header().bbox.min, reader.header().bbox.max];
    claim_crs(intake, small_text("prj")?, corners.map(|at| Point::new(at.x, at.y)))?;
    let encoding = small_text("cpg")?.and_then(|label| Encoding::named(&label).ok());
    let texts = read_text_columns(intake, &table, encoding)?;
    let texts: HashMap<_, _> =
        texts.iter().map(|(at, text)| (*at, Vec::from_iter(text.lines()))).collect();

    // An editor appends a changed shape to the .shp, and only the .shx tells which is current.
    let mut shapes: Box<dyn Iterator<Item = _>> = match reader.shape_count() {
        Ok(count) => Box::new((0..count).map_while(|index| reader.read_nth_shape(index))),
        Err(_) => Box::new(reader.iter_shapes()),
    };
    let unequal = || Error::in_file(file, "its .shp and .dbf hold different numbers of records");
    let (geographic, mut drawn) = (intake.crs().is_geographic(), 0);
    for (record, place) in (0..table.count).zip(1..) {
        let shape = shapes.next().ok_or_else(unequal)?.map_err(damaged)?;
        if table.is_deleted(record) {
            intake.skip_at(place, "marked as deleted");
            continue;
        }
        let text =
            |column| texts[&column].get(record).map_or(Cell::Empty, |&it| Cell::Text(it.into()));
        let cell = |column| table.typed(record, column).unwrap_or_else(|| text(column));
        // An index can list one large shape again and again.
        let geometry = geometry(&shape);
        drawn += points_in(&shape, &geometry);
        limits::check_points(file, drawn)?;
        intake.add(place, geometry.position(geographic), cell)?;
    }
    shapes.next().map_or(Ok(()), |_| Err(unequal()))
}

/// `corners` are those of the box around all shapes.
fn claim_crs(intake: &mut Intake, prj: Option<String>, corners: [Point; 2]) -> Result<()> {
    let claimed = match prj.as_deref().map(str::trim) {
        None => Err("has no .prj file to give its coordinate system".to_owned()),
        Some("") if intake.source.crs.is_none() && look_like_degrees(corners.into_iter()) => {
            intake.warn(format!(
                "its .prj is empty, and its positions are read as WGS 84 degrees; `import {}` \
                 names another datum",
                intake.flag("crs")
            ));
            Ok(Crs::Degrees)
        }
        Some("") => Err("its .prj is empty".to_owned()),
        Some(wkt) => wkt.parse().map_err(|cause| format!("in its .prj, {cause}")),
    };
    intake.claim_crs(claimed)
}

/// Names the columns, and decodes those that will be asked for: each as a whole, which gives a
/// guess at its code page the most to go on.
fn read_text_columns(
    intake: &mut Intake,
    table: &Dbf,
    stated: Option<Encoding>,
) -> Result<Vec<(usize, String)>> {
    // Writers of UTF-8 often leave a language byte that no longer holds.
    let encoding_of =
        |bytes: &[u8]| stated.or(table.language().filter(|_| str::from_utf8(bytes).is_err()));
    let name = |bytes: &[u8]| {
        let encoding = intake.options().encoding.or(encoding_of(bytes));
        let decoded = encoding.and_then(|it| it.decode(bytes.to_vec()).ok());
        decoded.unwrap_or_else(|| String::from_utf8_lossy(bytes).into_owned())
    };
    let names = Vec::from_iter(table.names().map(name));
    let names_a_kind =
        |at| table.count > 0 && kind_of(&String::from_utf8_lossy(table.raw(0, at))).is_some();
    intake.name_columns(&names, names_a_kind)?;
    let columns = Vec::from_iter(intake.labels.columns());
    let decode = |column| {
        let bytes = table.text(column);
        let encoding = encoding_of(&bytes);
        Ok((column, intake.decode(bytes, encoding)?))
    };
    columns.into_iter().map(decode).collect()
}

fn points_in(shape: &Shape, geometry: &Geometry) -> usize {
    match (shape, geometry) {
        (Shape::Polyline(line), _) => line.total_point_count(),
        (Shape::PolylineM(line), _) => line.total_point_count(),
        (Shape::PolylineZ(line), _) => line.total_point_count(),
        (Shape::Multipatch(patches), _) => patches.total_point_count(),
        (_, Geometry::Points(points)) => points.len(),
        (_, Geometry::Area(rings)) => rings.iter().map(|ring| ring.points.len()).sum(),
        _ => 0,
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
