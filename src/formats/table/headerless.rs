//! What can be told of a table whose first rows name no coordinates.

use super::axes;
use super::head::{Head, is_comment, is_data};
use super::rows::Row;
use crate::error::{Error, Result};
use crate::formats::intake::names::listed;
use crate::formats::intake::records::Intake;
use crate::formats::intake::screen::look_like_degrees;
use crate::formats::text::quoted;
use crate::instance::Point;

/// Coordinates past this belong to a map grid, which is as likely to be in feet as in metres.
const LOCAL_GRID_SIZE: f64 = 100_000.0;

/// The place of the first data row, names for the columns, and the columns of x and y.
pub(super) fn find(intake: &mut Intake, head: &Head) -> Result<(usize, Vec<String>, [usize; 2])> {
    let Some(at) = head.rows.iter().position(is_data) else {
        return Err(match head.rows.first() {
            Some(row) if head.rows.len() == 1 => {
                intake.error_at(row.line, "has no rows with a position, only this line")
            }
            Some(row) => unknown_header(intake, head, row),
            None => intake.error("is empty"),
        });
    };
    let (titles, data) = head.rows.split_at(at);
    let source = intake.source;
    let mut asked = source.x_column.iter().chain(&source.y_column);
    let wants_header = asked.any(|column| column.parse::<usize>().is_err());
    let is_header = |row: &Row| row.cells().filter(|cell| !cell.is_empty()).count() > 1;
    if let Some(last) = titles.iter().rfind(|row| !row.cell(0).starts_with("//"))
        && (wants_header || is_header(last))
    {
        return Err(unknown_header(intake, head, last));
    }
    let names: Vec<String> = (1..=data[0].width()).map(|it| format!("column {it}")).collect();
    let columns = match axes::find(&names, source) {
        Some(axes) => axes.map_err(|cause| intake.error(axes::advised(intake, &cause)))?.columns,
        None => guess_axes(intake, data)?,
    };
    check_unit_is_clear(intake, data, columns)?;
    for title in titles {
        if is_comment(title, head.separator) {
            intake.skip_at(title.line, "comment");
        } else {
            intake.warn(format!(
                "line {} is taken for a title: {}",
                title.line,
                quoted(title.cell(0))
            ));
            intake.skip_at(title.line, "title");
        }
    }
    if source.crs.is_none() {
        let [x, y] = columns.map(|column| column + 1);
        intake.warn(format!("has no header; columns {x} and {y} are read as x and y in metres"));
    }
    Ok((at, names, columns))
}

fn unknown_header(intake: &Intake, head: &Head, row: &Row) -> Error {
    let names = listed(&head.names(row));
    let cause = format!("found no coordinate columns (x and y, or lon and lat) among {names}");
    let (advised, flag) = (axes::advised(intake, &cause), intake.flag("position-column"));
    intake.error_at(row.line, format!("{advised}, or one that holds both with `{flag}`"))
}

/// The only two columns of numbers, but for a leading one of ids.
fn guess_axes(intake: &Intake, data: &[Row]) -> Result<[usize; 2]> {
    let width = data[0].width();
    let data = || data.iter().filter(|row| !row.cell(0).starts_with("//"));
    let has_number = |&column: &usize| data().any(|row| row.number(column).is_some());
    let mut numeric: Vec<usize> = (0..width).filter(has_number).collect();
    let holds_ids = |column: usize| {
        let serials: Option<Vec<u64>> = data().map(|row| row.cell(column).parse().ok()).collect();
        serials.is_some_and(|serials| serials.is_sorted_by(|a, b| a < b))
            || data().any(|row| !row.cell(column).is_empty() && row.number(column).is_none())
    };
    if (numeric.len() == 3 || numeric[0] == 0 && width > 2) && holds_ids(numeric[0]) {
        numeric.remove(0);
    }
    let in_degrees = intake.crs().is_geographic();
    numeric.try_into().ok().filter(|_| !in_degrees).ok_or_else(|| {
        let doubt = if in_degrees {
            "is the longitude and which the latitude"
        } else {
            "holds x and which y"
        };
        let cause = format!("has no header to say which column {doubt}");
        intake.error(axes::advised(intake, &cause) + ", by number")
    })
}

fn check_unit_is_clear(intake: &Intake, data: &[Row], [x, y]: [usize; 2]) -> Result<()> {
    let position = |row: &Row| Some(Point::new(row.number(x)?, row.number(y)?));
    let positions = || data.iter().filter_map(position);
    let [crs, x_column, y_column] = ["crs", "x-column", "y-column"].map(|name| intake.flag(name));
    if intake.source.crs.is_some() {
        Ok(())
    } else if look_like_degrees(positions()) {
        Err(intake.error(format!(
            "has no header and seems to hold degrees; give `import {crs} degrees`, with the \
             longitude's column number as `{x_column}` and the latitude's as `{y_column}`"
        )))
    } else if positions().any(|at| at.x.abs().max(at.y.abs()) > LOCAL_GRID_SIZE) {
        Err(intake.error(format!(
            "has no header to say whether its map coordinates are metres or feet; give \
             `import {crs}` with metres, feet or EPSG:CODE"
        )))
    } else {
        Ok(())
    }
}
