//! Shapes in GeoJSON and in Esri's JSON.

use super::geometry::{Geometry, Ring, outline_then_holes};
use crate::instance::Point;
use serde_json::Value;

/// `None` if the value is no shape, or a damaged one.
pub(in crate::formats) fn parse(shape: &Value) -> Option<Geometry> {
    if shape.is_null() {
        return Some(Geometry::Missing);
    }
    let Some(kind) = shape["type"].as_str() else { return parse_esri(shape) };
    let coordinates = &shape["coordinates"];
    let polygon = |rings| Some(outline_then_holes(list(rings, |ring| list(ring, point))?));
    Some(match kind {
        "Point" if coordinates.as_array()?.is_empty() => Geometry::Missing,
        "Point" => Geometry::Points(vec![point(coordinates)?]),
        "MultiPoint" => Geometry::Points(list(coordinates, point)?),
        "Polygon" => Geometry::Area(polygon(coordinates)?.collect()),
        "MultiPolygon" => {
            Geometry::Area(list(coordinates, polygon)?.into_iter().flatten().collect())
        }
        "LineString" | "MultiLineString" | "GeometryCollection" => Geometry::Other,
        _ => return None,
    })
}

fn parse_esri(shape: &Value) -> Option<Geometry> {
    if let Some(x) = shape.get("x") {
        if x.is_null() || x == "NaN" {
            return Some(Geometry::Missing);
        }
        Some(Geometry::Points(vec![Point::new(x.as_f64()?, shape["y"].as_f64()?)]))
    } else if let Some(points) = shape.get("points") {
        list(points, point).map(Geometry::Points)
    } else if let Some(rings) = shape.get("rings") {
        let rings = list(rings, |ring| list(ring, point))?;
        // Holes run anticlockwise, which some writers get wrong for every ring.
        let has_outline = rings.iter().any(|ring| !is_anticlockwise(ring));
        let ring =
            |points: Vec<_>| Ring { is_hole: has_outline && is_anticlockwise(&points), points };
        Some(Geometry::Area(rings.into_iter().map(ring).collect()))
    } else {
        let others = ["paths", "curvePaths", "curveRings"];
        others.iter().any(|key| shape.get(key).is_some()).then_some(Geometry::Other)
    }
}

fn is_anticlockwise(ring: &[Point]) -> bool {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    edges.map(|(from, to)| (to.x - from.x) * (to.y + from.y)).sum::<f64>() < 0.0
}

fn list<'a, T>(value: &'a Value, item: impl Fn(&'a Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

fn point(position: &Value) -> Option<Point> {
    Some(Point::new(position[0].as_f64()?, position[1].as_f64()?))
}
