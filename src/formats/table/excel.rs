//! Excel's workbooks, xlsx and xls.

use super::sheet::{Sheet, measured_first};
use super::xls_records::XlsFormats;
use crate::error::{Error, Result};
use crate::formats::archive::Archive;
use crate::formats::guard::without_panic;
use crate::formats::input::Input;
use crate::formats::intake::records::Intake;
use crate::formats::value::cell::Cell;
use crate::formats::value::cell_format::CellFormat;
use crate::formats::{limits, xml};
use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Style, Xls, XlsOptions, Xlsx};
use std::path::Path;

/// An xls file is read whole, into a grid for each sheet. This many cells take about 300 MB.
const MOST_XLS_CELLS: usize = 10_000_000;
/// Excel's own limit.
const MOST_COLUMNS: u32 = 16_384;

/// Refuses a workbook by the tags of its large parts, long before they could be parsed.
pub(in crate::formats) fn check_xlsx_size(file: &Path, archive: &mut Archive) -> Result<()> {
    const SMALL_BYTES: u64 = 100 << 20;
    let (mut rows, mut values, mut texts) = (0, 0, 0);
    archive.scan_larger(SMALL_BYTES, |block| {
        xml::skim(block, |name| match name {
            b"sheetData" => (rows, values) = (0, 0),
            b"row" => rows += 1,
            b"v" | b"is" => values += 1,
            b"si" => texts += 1,
            _ => {}
        });
        limits::check_rows(file, rows, "rows")?;
        limits::check_size(file, "the sheet", Sheet::size_of(&Cell::Empty) * values.max(texts))
    })
}

pub(in crate::formats) fn xlsx_sheet(intake: &mut Intake, input: &Input) -> Result<Sheet> {
    intake.note("xlsx");
    guarded(input.file, || {
        let damaged = |error| damaged(input.file, error);
        let mut workbook = Xlsx::new(input.stream()?).map_err(damaged)?;
        let (mut filled, plain) = (Vec::new(), CellFormat::default());
        for name in offered(intake, workbook.sheets_metadata()) {
            let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                if !typed(cell.get_value(), &plain).spelled().is_empty() {
                    filled.push(name);
                    break;
                }
            }
        }
        let name = &filled[intake.choose_layer(&filled)?];
        measured_first(|room| {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
            let formats = Vec::from_iter(cells.styles().iter().map(format_of));
            let mut sheet = Sheet::with_room(room);
            while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
                if cell.get_position().1 >= MOST_COLUMNS {
                    return Err(intake.error("the workbook has a cell past the last column"));
                }
                let value = typed(cell.get_value(), formats.get(style).unwrap_or(&plain));
                sheet.push(input.file, cell.get_position(), &value)?;
            }
            let is_whole = sheet.is_whole();
            Ok((sheet, is_whole))
        })
    })
}

pub(in crate::formats) fn xls_sheet(intake: &mut Intake, input: &Input) -> Result<Sheet> {
    intake.note("xls");
    guarded(input.file, || {
        let damaged = |error| damaged(input.file, format!("{error} (it may also be locked)"));
        let formats = XlsFormats::read(input)?;
        let mut options = XlsOptions::default();
        options.max_cells = MOST_XLS_CELLS;
        let mut workbook = Xls::new_with_options(input.stream()?, options).map_err(damaged)?;
        let (mut names, mut sheets) = (Vec::new(), Vec::new());
        for name in offered(intake, workbook.sheets_metadata()) {
            let grid = workbook.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = grid.start().unwrap_or_default();
            let place = workbook.sheets_metadata().iter().position(|it| it.name == name);
            let mut sheet = Sheet::with_room(u64::MAX);
            for (row, column, value) in grid.used_cells() {
                let at = (top + row as u32, left + column as u32);
                let cell = owned(value);
                let shown = cell.number().zip(place.and_then(|it| formats.at(it, at)));
                sheet.push(input.file, at, &shown.map_or(cell, |(number, it)| it.cell(number)))?;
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

fn format_of(style: &Style) -> CellFormat {
    let code = style.number_format.as_ref().map(|format| &format.format_code);
    code.map_or_else(CellFormat::default, |code| CellFormat::of_code(code))
}

fn typed<'a>(value: &'a DataRef, format: &'a CellFormat) -> Cell<'a> {
    match value {
        DataRef::Int(number) if format.width > 1 || !format.label.is_empty() => {
            format.cell(*number as f64)
        }
        DataRef::Float(number) => format.cell(*number),
        DataRef::SharedString(text) => Cell::Text((*text).into()),
        other => owned(&other.clone().into()),
    }
}

fn owned(value: &Data) -> Cell<'static> {
    match value {
        Data::Empty | Data::Error(_) => Cell::Empty,
        Data::Int(number) => Cell::Whole(number.to_string().into()),
        Data::Float(number) => CellFormat::default().cell(*number).into_owned(),
        Data::Bool(truth) => Cell::Truth(*truth),
        // A spreadsheet may turn 12.05 into a date, whose day count must not pass for a coordinate.
        Data::DateTime(date) => Cell::Text(format!("date {date}").into()),
        other => Cell::Text(other.to_string().into()),
    }
}
