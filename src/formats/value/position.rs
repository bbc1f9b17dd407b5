//! A whole position in one cell.

use super::geometry::Geometry;
use super::{angle, json_shape, wkb, wkt_shape};
use crate::instance::Point;

const WGS84_CODE: u32 = 4326;

pub(in crate::formats) enum Position {
    /// East comes first. The code is that of the EPSG system, where the cell tells it.
    Shape(Geometry, Option<u32>),
    /// Two numbers in the order of the cell, which does not say which is east.
    Pair(Point),
}

/// Reads WKT, WKB, a GeoJSON shape, or a pair of numbers or angles.
pub(in crate::formats) fn parse(cell: &str) -> Option<Position> {
    if cell.starts_with('{') {
        let shape: serde_json::Value = serde_json::from_str(cell).ok()?;
        let code = shape.get("type").map(|_| WGS84_CODE);
        return Some(Position::Shape(json_shape::parse(&shape)?, code));
    }
    if let Some((shape, code)) = wkt_shape::parse(cell).or_else(|| wkb::parse_hex(cell)) {
        return Some(Position::Shape(shape, code));
    }
    pair(bracketed(cell).unwrap_or(cell))
}

/// As [`parse`], for a cell that need not be a position at all: `120,5` is more likely one number,
/// and `12 14` two house numbers.
pub(in crate::formats) fn parse_evident(cell: &str) -> Option<Position> {
    let is_evident = bracketed(cell).is_some()
        || cell.matches(['.', '°', 'º']).count() >= 2
        || cell.matches(',').count() >= 2;
    parse(cell).filter(|position| is_evident || matches!(position, Position::Shape(..)))
}

/// Portals put the street address before the pair.
fn bracketed(cell: &str) -> Option<&str> {
    let (before, inner) = match cell.strip_suffix(')') {
        Some(open) => open.rsplit_once('(')?,
        None => cell.strip_suffix(']')?.rsplit_once('[')?,
    };
    (before.is_empty() || inner.contains(',') && inner.matches('.').count() == 2).then_some(inner)
}

fn pair(text: &str) -> Option<Position> {
    const LONGEST: usize = 100;
    if text.len() > LONGEST {
        return None;
    }
    let text = text.trim();
    let only = |mark: &str| text.split_once(mark).filter(|(_, rest)| !rest.contains(mark));
    let mut halves = [";", ", ", ",", " ", "/"].into_iter().filter_map(only);
    // Angles may have spaces in them, and then their letters part them.
    let at_letter = text.match_indices(['N', 'S', 'E', 'W']).flat_map(|(at, _)| [at, at + 1]);
    let mut lettered = at_letter.map(|at| text.split_at(at));
    halves
        .find_map(|(first, second)| numbers(first, second).or_else(|| angles(first, second)))
        .or_else(|| lettered.find_map(|(first, second)| angles(first, second)))
}

fn numbers(first: &str, second: &str) -> Option<Position> {
    let number = |text: &str| {
        let plain = text.trim().replace(',', ".").replace('\u{2212}', "-");
        plain.parse().ok().filter(|number: &f64| number.is_finite())
    };
    Some(Position::Pair(Point::new(number(first)?, number(second)?)))
}

fn angles(first: &str, second: &str) -> Option<Position> {
    let (first, second) = (angle::parse(first)?, angle::parse(second)?);
    let placed = |x, y| Position::Shape(Geometry::Points(vec![Point::new(x, y)]), Some(WGS84_CODE));
    match (first.axis, second.axis) {
        (Some(0), Some(1)) => Some(placed(first.degrees, second.degrees)),
        (Some(1), Some(0)) => Some(placed(second.degrees, first.degrees)),
        (None, None) if first.is_marked && second.is_marked => {
            Some(Position::Pair(Point::new(first.degrees, second.degrees)))
        }
        _ => None,
    }
}
