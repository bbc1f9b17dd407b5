//! Excel's workbooks, xlsx and xls.

use super::sheet::{Sheet, number_cell};
use crate::error::{Error, Result};
use crate::formats::guard::without_panic;
use crate::formats::input::Input;
use crate::formats::intake::records::Intake;
use crate::formats::value::cell::Cell;
use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Style, Xls, XlsOptions, Xlsx};
use std::path::Path;

/// An xls file is read whole, into a grid for each sheet. This many cells take about 300 MB.
const MOST_XLS_CELLS: usize = 10_000_000;
/// Excel's own limit.
const MOST_COLUMNS: u32 = 16_384;

pub(in crate::formats) fn xlsx_sheet(intake: &mut Intake, input: &Input) -> Result<Sheet> {
    intake.note("xlsx");
    guarded(input.file, || {
        let damaged = |error| damaged(input.file, error);
        let mut workbook = Xlsx::new(input.stream()?).map_err(damaged)?;
        let mut filled = Vec::new();
        for name in offered(intake, workbook.sheets_metadata()) {
            let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                if !typed(cell.get_value(), None).spelled().is_empty() {
                    filled.push(name);
                    break;
                }
            }
        }
        let name = &filled[intake.choose_layer(&filled)?];
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let mut sheet = Sheet::default();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            if cell.get_position().1 >= MOST_COLUMNS {
                return Err(intake.error("the workbook has a cell past the last column"));
            }
            let value = typed(cell.get_value(), cells.styles().get(style));
            sheet.push(input.file, cell.get_position(), &value)?;
        }
        Ok(sheet)
    })
}

pub(in crate::formats) fn xls_sheet(intake: &mut Intake, input: &Input) -> Result<Sheet> {
    intake.note("xls");
    guarded(input.file, || {
        let damaged = |error| damaged(input.file, format!("{error} (it may also be locked)"));
        let mut options = XlsOptions::default();
        options.max_cells = MOST_XLS_CELLS;
        let mut workbook = Xls::new_with_options(input.stream()?, options).map_err(damaged)?;
        let (mut names, mut sheets) = (Vec::new(), Vec::new());
        for name in offered(intake, workbook.sheets_metadata()) {
            let grid = workbook.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = grid.start().unwrap_or_default();
            let mut sheet = Sheet::default();
            for (row, column, value) in grid.used_cells() {
                sheet.push(input.file, (top + row as u32, left + column as u32), &owned(value))?;
            }
            if !sheet.is_empty() {
                names.push(name);
                sheets.push(sheet);
            }
        }
        Ok(sheets.swap_remove(intake.choose_layer(&names)?))
    })
}

/// A hidden sheet is read only on request.
fn offered(intake: &Intake, sheets: &[calamine::Sheet]) -> Vec<String> {
    let is_offered = |sheet: &&calamine::Sheet| {
        sheet.typ == SheetType::WorkSheet
            && (sheet.visible == SheetVisible::Visible || intake.wanted_layer().is_some())
    };
    sheets.iter().filter(is_offered).map(|sheet| sheet.name.clone()).collect()
}

fn guarded(file: &Path, read: impl FnOnce() -> Result<Sheet>) -> Result<Sheet> {
    without_panic(read).unwrap_or_else(|| Err(damaged(file, "a record cannot be decoded")))
}

fn damaged(file: &Path, cause: impl ToString) -> Error {
    let cause = cause.to_string().replace(char::is_control, " ");
    Error::in_file(file, format!("the workbook cannot be read: {cause}"))
}

fn typed<'a>(value: &'a DataRef, style: Option<&Style>) -> Cell<'a> {
    let format = style.and_then(|style| style.number_format.as_ref());
    let zeros =
        format.map(|format| &format.format_code).filter(|code| code.bytes().all(|it| it == b'0'));
    let width = zeros.map_or(0, String::len);
    match value {
        DataRef::Int(number) if width > 1 => number_cell(*number as f64, width),
        DataRef::Float(number) => number_cell(*number, width),
        DataRef::SharedString(text) => Cell::Text((*text).into()),
        other => owned(&other.clone().into()),
    }
}

fn owned(value: &Data) -> Cell<'static> {
    match value {
        Data::Empty | Data::Error(_) => Cell::Empty,
        Data::Int(number) => Cell::Whole(number.to_string().into()),
        Data::Float(number) => number_cell(*number, 0),
        Data::Bool(truth) => Cell::Truth(*truth),
        // A spreadsheet may turn 12.05 into a date, whose day count must not pass for a coordinate.
        Data::DateTime(date) => Cell::Text(format!("date {date}").into()),
        other => Cell::Text(other.to_string().into()),
    }
}
