//! A workbook's sheet as CSV text, so that one reader serves every table.

use crate::error::{Error, Result};
use crate::formats::intake::records::Intake;
use crate::formats::limits;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};
use std::iter::repeat_n;

/// Each row of the sheet is the line of that number.
///
/// Cells are streamed, since one far-off cell would make a grid of the whole sheet enormous.
pub(super) fn sheet_as_csv(intake: &mut Intake) -> Result<String> {
    let file = intake.file();
    let damaged = |error| Error::in_file(file, format!("the workbook cannot be read: {error}"));
    let mut workbook = Xlsx::new(std::io::BufReader::new(limits::open(file)?)).map_err(damaged)?;
    let mut sheets = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        let offered = sheet.visible == SheetVisible::Visible || intake.source.layer.is_some();
        if offered && sheet.typ == SheetType::WorkSheet {
            let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            if cells.next_cell().map_err(damaged)?.is_some() {
                sheets.push(sheet.name);
            }
        }
    }
    let sheet = &sheets[intake.choose_layer(&sheets)?];
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut text, mut last) = (String::new(), (0, 0));
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let value = spelled(cell.get_value(), cells.styles().get(style));
        if value.is_empty() {
            continue;
        }
        let (row, column) = cell.get_position();
        if (row, column) <= last && !text.is_empty() {
            return Err(intake.error_at(u64::from(row) + 1, "the sheet's cells are out of order"));
        }
        let line_ends = (row - last.0) as usize;
        let commas = (if line_ends > 0 { column } else { column - last.1 }) as usize;
        let size = text.len() + line_ends + commas + value.len();
        limits::check_size(file, "the sheet as text", size as u64)?;
        text.extend(repeat_n('\n', line_ends).chain(repeat_n(',', commas)));
        text.extend(["\"", &value.replace('"', "\"\"").replace(['\n', '\r'], " "), "\""]);
        last = (row, column);
    }
    Ok(text)
}

/// A number in full, with the leading zeros that a format such as `00000` shows.
fn spelled(value: &DataRef, style: Option<&Style>) -> String {
    let format = style.and_then(|style| style.number_format.as_ref());
    let zeros =
        format.map(|format| &format.format_code).filter(|code| code.bytes().all(|it| it == b'0'));
    let width = zeros.map_or(0, String::len).min(u8::MAX.into());
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => format!("{number:0width$}"),
        DataRef::Float(number) => format!("{number:0width$}"),
        DataRef::SharedString(text) => (*text).to_owned(),
        // A spreadsheet may turn 12.05 into a date, whose day count must not pass for a coordinate.
        DataRef::DateTime(date) => format!("date {date}"),
        other => calamine::Data::from(other.clone()).to_string(),
    }
}
