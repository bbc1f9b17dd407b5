//! Tables as people save them.

mod axes;
#[cfg(feature = "gis")]
pub(super) mod excel;
mod head;
mod headerless;
mod layout;
mod links;
#[cfg(feature = "gis")]
pub(super) mod ods;
mod one_cell;
mod rows;
#[cfg(feature = "gis")]
mod sheet;
mod two_cells;
#[cfg(feature = "gis")]
mod xls_records;

use super::input::Input;
use super::intake::records::Intake;
use super::intake::source::Separator;
use super::text::quoted;
use super::value::number::DecimalMark;
use super::value::position;
use super::{format, limits};
use crate::error::Result;
use crate::instance::Point;
use head::is_comment;
use layout::{Coordinates, Layout};
use rows::{Row, Rows, Table, TextRows};
use two_cells::{AxisColumns, find_decimal_mark, unless_refuted};

pub(super) fn read_text(intake: &mut Intake, input: Input) -> Result<()> {
    let text = intake.decode(input.into_bytes()?, None)?;
    let is_binary = |byte: &u8| byte.is_ascii_control() && !b"\t\n".contains(byte);
    if text.bytes().take(1_000).filter(is_binary).count() > 50 {
        return Err(intake.error("is no table, workbook or GIS file of a known format"));
    }
    // The line end stays, so that the lines keep their numbers.
    let preamble = format::k7_preamble(text.as_bytes());
    let text = &text[preamble.unwrap_or(0)..];
    intake.note(if preamble.is_some() { "k7 trace" } else { "text table" });
    let lines = text.lines().filter(|line| !line.is_empty()).count();
    let what = if intake.links.is_some() { "links" } else { "sites" };
    limits::check_rows(intake.file(), lines, what)?;
    read(intake, &|separator| Box::new(TextRows::new(text, separator)), intake.options().separator)
}

#[cfg(feature = "gis")]
pub(super) fn read_sheet(intake: &mut Intake, sheet: &sheet::Sheet) -> Result<()> {
    intake.unit = "row";
    read(intake, &|_| Box::new(sheet.rows()), Some(Separator::Comma))
}

fn read(intake: &mut Intake, table: Table, separator: Option<Separator>) -> Result<()> {
    if intake.links.is_some() {
        return links::read(intake, table, separator);
    }
    let layout = Layout::find(intake, table, separator)?;
    intake.mark_hint.point_is_usual = layout.separator != Separator::Semicolon;
    let geographic = intake.crs().is_geographic();
    let name = |column: usize| quoted(layout.names.get(column).map_or("", String::as_str));
    match &layout.coordinates {
        &Coordinates::TwoCells(columns) => {
            let is_site =
                |row: &Row| row.line >= layout.start && !is_comment(row, layout.separator);
            let rows = table(layout.separator);
            let certain = match intake.options().decimal {
                None => find_decimal_mark(intake, rows, is_site, (columns, layout.separator))?,
                Some(stated) => Some(unless_refuted(stated, rows, is_site, (columns, geographic))),
            };
            // Between semicolons, coordinates with a point often stand beside amounts with a comma.
            let is_telling =
                |&mark: &_| mark == DecimalMark::Comma || intake.mark_hint.point_is_usual;
            intake.mark_hint.certain = certain.filter(is_telling);
            let decimal = certain.unwrap_or(DecimalMark::Point);
            intake.note(format!("east from {}, north from {}", name(columns[0]), name(columns[1])));
            let axes = AxisColumns { columns, names: &layout.names, decimal };
            read_rows(intake, table, &layout, |intake, row| axes.read(intake, row, geographic))
        }
        Coordinates::OneCell(column) => {
            intake.note(format!("positions from {}", name(column.column)));
            read_rows(intake, table, &layout, |_, row| column.read(row, geographic))
        }
    }
}

fn read_rows(
    intake: &mut Intake,
    table: Table,
    layout: &Layout,
    position: impl Fn(&mut Intake, &Row) -> Result<Point, String>,
) -> Result<()> {
    // In our own tables `Total` and `// a` can only be ids.
    let is_ours = intake.options().written_by_us;
    let id_column = intake.labels.ids.first().copied().unwrap_or(0);
    let mut rows = table(layout.separator);
    while let Some(row) = rows.advance() {
        if row.line < layout.start {
            continue;
        }
        if is_comment(row, layout.separator) && !(is_ours && row.numbers().nth(1).is_some()) {
            intake.skip_at(row.line, "comment");
        } else if swallows_rows(row, layout) {
            return Err(intake.error_at(row.line, Row::OPEN_QUOTE));
        } else if let Some(word) = total_label(row, id_column).filter(|_| !is_ours) {
            intake.reject(row.line, "totals", format!("{} marks a row of totals", quoted(word)));
        } else if let Some(cause) =
            row.raggedness(layout.separator, layout.names.len(), layout.first_width)
        {
            intake.has_mendable_rows |= row.numbers().nth(1).is_some();
            intake.reject(row.line, "wrong number of cells", cause);
        } else {
            let position = position(intake, row);
            intake.add(row.line, position, |column| row.value(column))?;
        }
    }
    Ok(())
}

/// Sums of coordinates would pass for a site.
fn total_label(row: &Row, id_column: usize) -> Option<&str> {
    const WORDS: [&str; 9] =
        ["total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "average", "mean"];
    let labels = [0, id_column].map(|at| row.cell(at).trim_end_matches(':'));
    labels.into_iter().find(|label| WORDS.iter().any(|word| label.eq_ignore_ascii_case(word)))
}

/// Whether a line inside a quoted cell has a site's position.
fn swallows_rows(row: &Row, layout: &Layout) -> bool {
    let is_site = |line: &str| {
        TextRows::new(line, layout.separator).advance().is_some_and(|inner| {
            match &layout.coordinates {
                Coordinates::TwoCells(columns) => columns.iter().all(|&at| inner.is_coordinate(at)),
                Coordinates::OneCell(it) => {
                    let cell = inner.cell(it.column);
                    inner.width() > 1 && position::parse_evident(cell).is_some()
                }
            }
        })
    };
    row.has_line_break() && row.cells().any(|cell| cell.lines().skip(1).any(is_site))
}
