//! Tables that hold each position in one cell.

use super::head::Head;
use super::rows::Row;
use crate::error::Result;
use crate::formats::intake::names::{self, listed, words};
use crate::formats::intake::records::Intake;
use crate::formats::intake::screen::look_like_degrees;
use crate::formats::intake::source::{PairOrder, Source};
use crate::formats::text::quoted;
use crate::formats::value::position::{self, Position};
use crate::instance::Point;
use crate::instance::crs::Crs;

/// Parts of the names that such columns have.
const USUAL_NAMES: [&str; 8] = ["geo", "wkt", "shape", "locat", "point", "coord", "posit", "lat"];

/// A header, and the columns of positions under it.
pub(super) struct Found {
    pub header: usize,
    columns: Vec<usize>,
}

/// How to read the column of positions.
pub(super) struct PositionColumn {
    pub column: usize,
    /// Whether the first position is a bare pair.
    holds_pairs: bool,
    order: Option<PairOrder>,
    /// The EPSG code that the first position gives.
    code: Option<u32>,
}

/// The column that the user named, or those of the first row with a position. Shapes go before
/// pairs, since they need no order.
pub(super) fn find(head: &Head, source: &Source) -> Option<Found> {
    if let Some(wanted) = &source.position_column {
        let by_name = wanted.parse::<usize>().is_err();
        let named = |(header, row)| {
            let column = names::find(&head.names(row), wanted).filter(|_| by_name)?;
            Some(Found { header, columns: vec![column] })
        };
        if let Some(found) = head.rows.iter().enumerate().find_map(named) {
            return Some(found);
        }
    }
    let number = source.position_column.as_ref().map(|it| it.parse().unwrap_or(0));
    let parse = if number.is_some() { position::parse } else { position::parse_evident };
    let (first, columns) = head.rows.iter().enumerate().find_map(|(at, row)| {
        let asked = (0..row.width()).filter(|column| number.is_none_or(|it| it == column + 1));
        let parsed = Vec::from_iter(asked.filter_map(|it| Some((it, parse(row.cell(it))?))));
        let has_shape = parsed.iter().any(|(_, it)| matches!(it, Position::Shape(..)));
        let best = parsed.iter().filter(|(_, it)| matches!(it, Position::Shape(..)) == has_shape);
        (!parsed.is_empty()).then(|| (at, Vec::from_iter(best.map(|(column, _)| *column))))
    })?;
    let (above, row) = (&head.rows[..first], &head.rows[first]);
    let name = |header: &Row| header.cell(columns[0]).to_lowercase();
    // Under a wrong separator, a whole line of numbers passes for a pair.
    let is_whole_line =
        row.width() == 1 && row.cell(0).starts_with(|it: char| it.is_numeric() || it == '-');
    let may_be_header = |header: &Row| {
        let filled = header.cells().filter(|cell| !cell.is_empty()).count();
        filled >= row.width().min(2) && !name(header).is_empty()
    };
    let has_usual_name = |header: &Row| {
        let is_one_name = !is_whole_line || !name(header).contains([' ', ',', ';', '\t']);
        may_be_header(header)
            && is_one_name
            && USUAL_NAMES.iter().any(|it| name(header).contains(it))
    };
    let is_full =
        |header: &Row| may_be_header(header) && header.width() >= row.width() && !is_whole_line;
    // The first that fits, since a later one may be a site with a damaged position.
    let full = above.iter().position(is_full);
    let is_damaged_shape =
        |at: &usize| full.is_some_and(|it| it < *at) && name(&above[*at]).starts_with("point");
    let usual = above.iter().position(has_usual_name).filter(|at| !is_damaged_shape(at));
    Some(Found { header: usual.or(full)?, columns })
}

impl PositionColumn {
    /// Also tells the intake the system, and whether the order of pairs is still open.
    pub fn new(intake: &mut Intake, head: &Head, found: &Found, names: &[String]) -> Result<Self> {
        let [column] = found.columns[..] else {
            let names =
                Vec::from_iter(found.columns.iter().filter_map(|&at| names.get(at).cloned()));
            let (names, flag) = (listed(&names), intake.flag("position-column"));
            let cause =
                format!("the positions could be any of {names}; name one with `import {flag}`");
            return Err(intake.error_at(head.rows[found.header].line, cause));
        };
        let rows = &head.rows[found.header + 1..];
        let mut sample = rows.iter().filter_map(|row| position::parse(row.cell(column)));
        let (holds_pairs, code) = match sample.next() {
            Some(Position::Shape(_, code)) => (false, code),
            _ => (true, None),
        };
        let named_order = names.get(column).and_then(|name| order_in(name));
        let order = intake.options().pair_order.or(named_order);
        let found = Self { column, holds_pairs, order, code };
        intake.order_is_open = holds_pairs && order.is_none();

        let points = Vec::from_iter(rows.iter().flat_map(|row| found.read(row, false)));
        let claimed = match code {
            Some(code) => Crs::from_code(code),
            None if intake.source.crs.is_some() || points.is_empty() => return Ok(found),
            None if named_order.is_some() || look_like_degrees(points.into_iter()) => {
                Ok(Crs::Degrees)
            }
            None => {
                Err("nothing shows whether its positions are degrees, metres or feet".to_owned())
            }
        };
        intake.claim_crs(claimed).map(|()| found)
    }

    pub fn read(&self, row: &Row, geographic: bool) -> Result<Point, String> {
        let cell = row.cell(self.column);
        let fault = match (position::parse(cell), self.order) {
            (None, _) if cell.is_empty() => return Err("the position is empty".to_owned()),
            (None, _) => "is no WKT, WKB, GeoJSON or pair of numbers",
            (Some(Position::Pair(at)), Some(PairOrder::LatLon)) => {
                return Ok(Point::new(at.y, at.x));
            }
            (Some(Position::Pair(at)), order) if self.holds_pairs || order.is_some() => {
                return Ok(at);
            }
            (Some(Position::Shape(_, Some(code))), _) if self.code.is_some_and(|it| it != code) => {
                "is in another system than the first"
            }
            (Some(Position::Shape(shape, _)), order) if !self.holds_pairs || order.is_some() => {
                return shape.position(geographic);
            }
            _ => "is in another form than the first",
        };
        Err(format!("the position {} {fault}", quoted(cell)))
    }
}

/// The order that a name such as `Lat/Long` states.
fn order_in(name: &str) -> Option<PairOrder> {
    let name = words(name).concat().replace("latitude", "lat").replace("longitude", "lon");
    let name = name.replace("long", "lon").replace("lng", "lon");
    let order = [("latlon", PairOrder::LatLon), ("lonlat", PairOrder::LonLat)];
    order.into_iter().find(|(part, _)| name.contains(part)).map(|(_, order)| order)
}
