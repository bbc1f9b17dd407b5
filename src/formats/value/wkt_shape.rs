//! Shapes in well-known text, such as `POINT (-93.2 44.9)`.

use super::geometry::{Geometry, outline_then_holes};
use crate::instance::Point;

const OTHER_SHAPES: [&str; 6] = [
    "LINESTRING",
    "MULTILINESTRING",
    "GEOMETRYCOLLECTION",
    "CURVEPOLYGON",
    "MULTISURFACE",
    "MULTICURVE",
];

/// The shape, and the code of a leading `SRID=4326;`.
pub(super) fn parse(text: &str) -> Option<(Geometry, Option<u32>)> {
    let (code, text) = match text.split_once(';') {
        Some((prefix, shape)) => {
            (Some(prefix.to_ascii_uppercase().strip_prefix("SRID=")?.parse().ok()?), shape)
        }
        None => (None, text),
    };
    let (head, body) = text.split_at(text.find('(').unwrap_or(text.len()));
    let head = head.to_ascii_uppercase().replace(char::is_whitespace, "");
    let empty = head.strip_suffix("EMPTY");
    let name = empty.unwrap_or(&head).trim_end_matches(['Z', 'M']);
    let polygon = |text| Some(outline_then_holes(list(text, |ring| list(ring, point))?));
    let geometry = match name {
        "POINT" | "MULTIPOINT" | "POLYGON" | "MULTIPOLYGON" if empty.is_some() => Geometry::Missing,
        "POINT" | "MULTIPOINT" => Geometry::Points(list(body, point)?),
        "POLYGON" => Geometry::Area(polygon(body)?.collect()),
        "MULTIPOLYGON" => Geometry::Area(list(body, polygon)?.into_iter().flatten().collect()),
        _ if OTHER_SHAPES.contains(&name) && !body.is_empty() => Geometry::Other,
        _ => return None,
    };
    Some((geometry, code))
}

/// The items between one pair of brackets.
fn list<'a, T>(text: &'a str, item: impl Fn(&'a str) -> Option<T>) -> Option<Vec<T>> {
    let mut depth = 0_i64;
    let ends_item = |letter| {
        depth += i64::from(letter == '(') - i64::from(letter == ')');
        letter == ',' && depth == 0
    };
    inside(text)?.split(ends_item).map(item).collect()
}

fn inside(text: &str) -> Option<&str> {
    text.trim().strip_prefix('(')?.strip_suffix(')')
}

/// A height and a measure may follow.
fn point(text: &str) -> Option<Point> {
    let numbers = inside(text).unwrap_or(text).split_whitespace().map(|it| it.parse().ok());
    match numbers.collect::<Option<Vec<f64>>>()?[..] {
        [x, y] | [x, y, _] | [x, y, _, _] => Some(Point::new(x, y)),
        _ => None,
    }
}
