//! Tables as people save them.

mod axes;
mod layout;
mod number;
mod rows;
mod xlsx;

use super::intake::records::{Intake, Record};
use super::intake::source::{DecimalMark, Separator};
use super::limits;
use super::text::quoted;
use crate::error::Result;
use crate::instance::Point;
use layout::Layout;
use number::Evidence;
use rows::{Row, Rows};

/// Room for a header and titles, when lines are counted against the limit on sites.
const SPARE_LINES: usize = 1_000;

pub(super) fn read_text(intake: &mut Intake) -> Result<()> {
    let text = intake.decode(limits::read(intake.file())?, None)?;
    if text
        .bytes()
        .take(1_000)
        .filter(|byte| byte.is_ascii_control() && !b"\t\n".contains(byte))
        .count()
        > 50
    {
        return Err(intake.error(
            "is no table, xlsx, GeoJSON, shapefile (.shp or .zip), GeoPackage or OpenStreetMap file",
        ));
    }
    intake.note("text table");
    read(intake, &text, intake.options().separator)
}

pub(super) fn read_workbook(intake: &mut Intake) -> Result<()> {
    intake.note("xlsx");
    intake.unit = "row";
    let text = xlsx::sheet_as_csv(intake)?;
    read(intake, &text, Some(Separator::Comma))
}

fn read(intake: &mut Intake, text: &str, separator: Option<Separator>) -> Result<()> {
    let lines = text.lines().filter(|line| !line.is_empty()).count();
    limits::check_sites(intake.file(), lines.saturating_sub(SPARE_LINES))?;
    let layout = Layout::find(intake, text, separator)?;
    let decimal = match intake.options().decimal {
        Some(mark) => mark,
        None => find_decimal_mark(intake, text, &layout)?,
    };
    let [x, y] = layout.axes.map(|column| quoted(&layout.names[column]));
    intake.note(format!("east from {x}, north from {y}"));
    layout.labels.describe(intake, &layout.names);

    let mut rows = Rows::new(text, layout.separator);
    while let Some(row) = rows.advance() {
        if row.line < layout.start {
            continue;
        }
        if is_comment(row, &layout) {
            intake.skip_at(row.line, "comment");
        } else if swallows_rows(row, &layout) {
            let cause = "a quote opens here and takes in the rows below; close or remove it";
            return Err(intake.error_at(row.line, cause));
        } else if let Some(word) = total_label(row, &layout) {
            intake.reject(row.line, "totals", format!("{} marks a row of totals", quoted(word)))?;
        } else if is_ragged(row, &layout) {
            let (found, expected) = (row.width(), layout.names.len());
            let cause = format!(
                "the row has {found} cells, and the table {expected} columns (a decimal comma or \
                 a separator inside a cell needs quotes)"
            );
            intake.reject(row.line, "wrong number of cells", cause)?;
        } else {
            let coordinate = |axis: usize| coordinate(row, layout.axes[axis], &layout, decimal);
            let position = coordinate(0).and_then(|x| Ok(Point::new(x, coordinate(1)?)));
            let label = |column: Option<usize>| column.map(|column| row.cell(column));
            let (kind, id) = (label(layout.labels.kind), label(layout.labels.id));
            intake.add(row.line, Record { kind, id, position })?;
        }
    }
    Ok(())
}

fn coordinate(
    row: &Row,
    column: usize,
    layout: &Layout,
    decimal: DecimalMark,
) -> Result<f64, String> {
    let cell = row.cell(column);
    number::parse(cell, decimal).ok_or_else(|| {
        let (name, value) = (quoted(&layout.names[column]), quoted(cell));
        if cell.is_empty() {
            format!("the coordinate {name} is empty")
        } else if number::parse_any(cell).is_some() {
            format!("{name} is {value}, with another decimal mark than the rest of the table")
        } else {
            format!("{name} is {value}, which is not a decimal number")
        }
    })
}

/// The first coordinate that can be read in only one way decides for the whole table.
fn find_decimal_mark(intake: &Intake, text: &str, layout: &Layout) -> Result<DecimalMark> {
    let mut doubt = None;
    let mut rows = Rows::new(text, layout.separator);
    while let Some(row) = rows.advance() {
        for column in layout.axes.into_iter().filter(|_| row.line >= layout.start) {
            match number::evidence(row.cell(column)) {
                Evidence::Certain(mark) => return Ok(mark),
                // Degrees have no thousands.
                Evidence::Ambiguous(mark) if intake.crs().is_geographic() => return Ok(mark),
                // Only where semicolons separate cells is a point likely to group thousands.
                Evidence::Ambiguous(mark)
                    if mark == DecimalMark::Comma || layout.separator == Separator::Semicolon =>
                {
                    doubt.get_or_insert_with(|| (row.line, quoted(row.cell(column))));
                }
                _ => {}
            }
        }
    }
    doubt.map_or(Ok(DecimalMark::Point), |(line, value)| {
        let cause = format!(
            "the mark in {value} could be decimal or group thousands; give `import --decimal \
             point` or `--decimal comma`"
        );
        Err(intake.error_at(line, cause))
    })
}

/// An id may start with `#` too, so a comment must also lack the cells of a site.
fn is_comment(row: &Row, layout: &Layout) -> bool {
    let marked = ["#", "//", "!"].iter().any(|mark| row.cell(0).starts_with(mark));
    marked && (row.width() == 1 || layout.separator == Separator::Spaces && row.cell(0) == "#")
}

/// Sums of coordinates would pass for a site.
fn total_label<'a>(row: &'a Row, layout: &Layout) -> Option<&'a str> {
    const WORDS: [&str; 9] =
        ["total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "average", "mean"];
    let labels = [0, layout.labels.id.unwrap_or(0)].map(|at| row.cell(at).trim_end_matches(':'));
    labels.into_iter().find(|label| WORDS.iter().any(|word| label.eq_ignore_ascii_case(word)))
}

/// Whether a line inside a quoted cell has a site's coordinates.
fn swallows_rows(row: &Row, layout: &Layout) -> bool {
    let is_site = |line: &str| {
        Rows::new(line, layout.separator).advance().is_some_and(|inner| {
            layout.axes.iter().all(|&column| number::parse_any(inner.cell(column)).is_some())
        })
    };
    row.has_line_break() && row.cells().any(|cell| cell.lines().skip(1).any(is_site))
}

/// Whether cells may have slipped into the wrong columns.
fn is_ragged(row: &Row, layout: &Layout) -> bool {
    let columns = layout.names.len();
    if layout.separator == Separator::Spaces {
        return row.width() != columns;
    }
    row.width() > columns.max(layout.first_width)
        || row.cells().skip(columns).any(|it| !it.is_empty())
}
