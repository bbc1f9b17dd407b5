//! Positions from a column for each axis.

use super::rows::{Row, Rows};
use crate::error::Result;
use crate::formats::intake::records::Intake;
use crate::formats::intake::source::Separator;
use crate::formats::text::quoted;
use crate::formats::value::angle;
use crate::formats::value::cell::Cell;
use crate::formats::value::number::{self, DecimalMark, Evidence};
use crate::instance::Point;

pub(super) struct AxisColumns<'a> {
    pub columns: [usize; 2],
    pub names: &'a [String],
    pub decimal: DecimalMark,
}

impl AxisColumns<'_> {
    pub fn read(&self, intake: &mut Intake, row: &Row, geographic: bool) -> Result<Point, String> {
        let (x, x_axis) = self.coordinate(intake, row, 0, geographic)?;
        let (y, y_axis) = self.coordinate(intake, row, 1, geographic)?;
        // The letters of the hemispheres are surer than the header.
        match (x_axis, y_axis) {
            (None | Some(0), None | Some(1)) => Ok(Point::new(x, y)),
            (Some(1), Some(0)) => Ok(Point::new(y, x)),
            _ => {
                let [x, y] = self.columns.map(|column| quoted(row.cell(column)));
                Err(format!("{x} and {y} are not one longitude and one latitude"))
            }
        }
    }

    /// The value, and the axis that its hemisphere belongs to.
    fn coordinate(
        &self,
        intake: &mut Intake,
        row: &Row,
        axis: usize,
        geographic: bool,
    ) -> Result<(f64, Option<usize>), String> {
        let column = self.columns[axis];
        let cell = row.cell(column);
        if let Some(number) =
            row.stored_number(column).or_else(|| number::parse(cell, self.decimal))
        {
            return Ok((number, None));
        }
        let (name, value) = (|| quoted(&self.names[column]), || quoted(cell));
        Err(if cell.is_empty() {
            format!("the coordinate {} is empty", name())
        } else if number::parse_any(cell).is_some() {
            intake.has_mendable_rows = true;
            format!(
                "{} is {}, with another decimal mark than the rest of the table",
                name(),
                value()
            )
        } else if let Some(angle) = angle::parse(cell).filter(|_| geographic) {
            return Ok((angle.degrees, angle.axis));
        } else {
            let or_angle = if geographic { ", nor degrees, minutes and seconds" } else { "" };
            format!("{} is {}, which is not a decimal number{or_angle}", name(), value())
        })
    }
}

/// The first coordinate in text that can be read in only one way decides for the whole table. `None`
/// if there is none, and no coordinate is in doubt.
pub(super) fn find_decimal_mark(
    intake: &Intake,
    mut rows: Box<dyn Rows + '_>,
    is_site: impl Fn(&Row) -> bool,
    (columns, separator): ([usize; 2], Separator),
) -> Result<Option<DecimalMark>> {
    let mut doubt = None;
    while let Some(row) = rows.advance() {
        for column in columns.into_iter().filter(|_| is_site(row)) {
            let Cell::Text(text) = row.value(column) else { continue };
            match number::evidence(&text) {
                Evidence::Certain(mark) => return Ok(Some(mark)),
                // Degrees have no thousands.
                Evidence::Ambiguous(mark) if intake.crs().is_geographic() => return Ok(Some(mark)),
                // Only where semicolons separate cells is a point likely to group thousands.
                Evidence::Ambiguous(mark)
                    if mark == DecimalMark::Comma || separator == Separator::Semicolon =>
                {
                    doubt.get_or_insert_with(|| (row.line, quoted(&text)));
                }
                _ => {}
            }
        }
    }
    doubt.map_or(Ok(None), |(line, value)| {
        let flag = intake.flag("decimal");
        let cause = format!(
            "the mark in {value} could be decimal or group thousands; give `import {flag} point` \
             or `{flag} comma`"
        );
        Err(intake.error_at(line, cause))
    })
}

/// The mark that the user stated, unless every coordinate with a mark can only have the other. The
/// flag was then meant for another column, or for the other file.
pub(super) fn unless_refuted(
    stated: DecimalMark,
    mut rows: Box<dyn Rows + '_>,
    is_site: impl Fn(&Row) -> bool,
    (columns, geographic): ([usize; 2], bool),
) -> DecimalMark {
    let mut found = stated;
    while let Some(row) = rows.advance() {
        for column in columns.into_iter().filter(|_| is_site(row)) {
            let Cell::Text(text) = row.value(column) else { continue };
            found = match number::evidence(&text) {
                Evidence::Nothing => found,
                Evidence::Certain(mark) if mark != stated => mark,
                Evidence::Ambiguous(mark) if mark != stated && geographic => mark,
                _ => return stated,
            };
        }
    }
    found
}
