//! OpenDocument spreadsheets. They are walked as XML, since a library would lay out every repeated
//! cell in memory, and would drop both the zeros that a cell shows and the mark of an error.

use super::sheet::{Sheet, measured_first};
use crate::error::Result;
use crate::formats::intake::records::Intake;
use crate::formats::limits;
use crate::formats::value::cell::Cell;
use crate::formats::value::cell_format::CellFormat;
use crate::formats::value::unit::PERCENT_FORMAT;
use crate::formats::value::written::Written;
use crate::formats::xml::{self, Attributes, Step};
use std::collections::HashSet;
use std::path::Path;

/// The most spaces that one element may stand for.
const MOST_SPACES: u32 = 100;
/// Comments, notes and drawings, whose text is no part of the cell that they are tied to.
const ASIDES: [&str; 19] = [
    "annotation",
    "note",
    "ruby-text",
    "shapes",
    "frame",
    "custom-shape",
    "g",
    "line",
    "rect",
    "circle",
    "ellipse",
    "polygon",
    "regular-polygon",
    "polyline",
    "path",
    "connector",
    "caption",
    "measure",
    "scene",
];

pub(in crate::formats) fn sheet(intake: &mut Intake, content: Vec<u8>) -> Result<Sheet> {
    intake.note("ods");
    let (file, text) = (intake.file(), intake.decode(content, None)?);
    xml::check_count(file, &text, "table-row")?;
    let mut book = measured_first(|room| {
        let shows_hidden = intake.wanted_layer().is_some();
        let mut book = Book { shows_hidden, room, ..Book::default() };
        let mut failure = None;
        let walked = xml::walk(file, &text, |step, _| {
            book.take(file, step).map_err(|error| {
                failure = Some(error);
                String::new()
            })
        });
        failure.map_or(walked, Err)?;
        let is_whole = book.sheets.iter().all(Sheet::is_whole);
        Ok((book, is_whole))
    })?;
    Ok(book.sheets.swap_remove(intake.choose_layer(&book.names)?))
}

#[derive(Default)]
struct Book {
    names: Vec<String>,
    sheets: Vec<Sheet>,
    shows_hidden: bool,
    style: String,
    hiding_styles: HashSet<String>,
    /// The open sheet, and its name unless it is hidden.
    sheet: Sheet,
    name: Option<String>,
    /// Of the sheets before it.
    size: u64,
    /// What all sheets together may keep.
    room: u64,
    row: Run,
    column: Run,
    /// The filled cells of the open row.
    cells: Vec<(Run, Cell<'static>)>,
    cell: OpenCell,
    /// How many [`ASIDES`] are open.
    asides: usize,
}

/// Rows or columns that are alike.
#[derive(Clone, Copy, Default)]
struct Run {
    first: u32,
    count: u32,
}

impl Run {
    fn next(self, attributes: &Attributes, key: &str) -> Self {
        Self { first: self.end(), count: attributes.get(key).parse().unwrap_or(1) }
    }

    fn end(self) -> u32 {
        self.first.saturating_add(self.count)
    }
}

#[derive(Default)]
struct OpenCell {
    kind: String,
    value: String,
    currency: String,
    shown: String,
    in_paragraph: bool,
}

impl Book {
    fn take(&mut self, file: &Path, step: Step) -> Result<()> {
        match step {
            Step::Start(name, _) if ASIDES.contains(&name) => self.asides += 1,
            Step::End(name) if ASIDES.contains(&name) => self.asides -= 1,
            _ if self.asides > 0 => {}
            Step::Start(name, attributes) => self.start(name, &attributes),
            Step::Text(text) if self.cell.in_paragraph => self.cell.shown += text,
            Step::End("p") => self.cell.in_paragraph = false,
            Step::End("table-cell" | "covered-table-cell") => {
                let cell = std::mem::take(&mut self.cell).typed();
                if !cell.spelled().is_empty() {
                    self.cells.push((self.column, cell));
                }
            }
            Step::End("table-row") => self.end_row(file)?,
            Step::End("table") => {
                let sheet = std::mem::take(&mut self.sheet);
                self.size += sheet.size;
                if let Some(name) = self.name.take().filter(|_| !sheet.is_empty()) {
                    self.names.push(name);
                    self.sheets.push(sheet);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, name: &str, attributes: &Attributes) {
        match name {
            "style" => self.style = attributes.get("name").into(),
            "table-properties" if attributes.get("display") == "false" => {
                self.hiding_styles.insert(self.style.clone());
            }
            "table" => {
                let hidden = self.hiding_styles.contains(&*attributes.get("style-name"));
                self.name = (self.shows_hidden || !hidden).then(|| attributes.get("name").into());
                self.row = Run::default();
                self.size += self.sheet.size;
                self.sheet = Sheet::with_room(self.room.saturating_sub(self.size));
            }
            "table-row" => {
                self.row = self.row.next(attributes, "number-rows-repeated");
                self.column = Run::default();
            }
            "table-cell" | "covered-table-cell" => {
                self.column = self.column.next(attributes, "number-columns-repeated");
                let is_error = attributes.get("calcext:value-type") == "error";
                let kind = if is_error { "error".into() } else { attributes.get("value-type") };
                let key = match &*kind {
                    "string" | "boolean" | "date" | "time" => format!("{kind}-value"),
                    _ => "value".to_owned(),
                };
                let value = attributes.get(&key).into();
                let currency = attributes.get("currency").into();
                self.cell = OpenCell { kind: kind.into(), value, currency, ..OpenCell::default() };
            }
            "p" | "tab" | "line-break" => {
                self.cell.shown.push(' ');
                self.cell.in_paragraph = true;
            }
            "s" => {
                let count = attributes.get("c").parse().unwrap_or(1).min(MOST_SPACES);
                self.cell.shown.extend((0..count).map(|_| ' '));
            }
            _ => {}
        }
    }

    fn end_row(&mut self, file: &Path) -> Result<()> {
        let cells = std::mem::take(&mut self.cells);
        let Some((last, _)) = cells.last() else { return Ok(()) };
        let size =
            |(run, cell): &(Run, Cell)| Sheet::size_of(cell).saturating_mul(run.count.into());
        let row_size = cells.iter().map(size).fold(last.end().into(), u64::saturating_add);
        let total = row_size.saturating_mul(self.row.count.into());
        limits::check_size(
            file,
            "the workbook",
            total.saturating_add(self.size + self.sheet.size),
        )?;
        if !self.sheet.has_room_for(total) {
            return self.sheet.grow(file, self.row.count as usize, total);
        }
        for row in self.row.first..self.row.end() {
            for (run, cell) in &cells {
                (run.first..run.end()).try_for_each(|at| self.sheet.push(file, (row, at), cell))?;
            }
        }
        Ok(())
    }
}

impl OpenCell {
    /// A cell holds the text that it shows, so its style need not be looked up.
    fn format(&self, number: f64) -> CellFormat {
        let shown = self.shown.trim();
        if shown.starts_with('0') && shown.bytes().all(|it| it.is_ascii_digit()) {
            return CellFormat { width: shown.len(), ..CellFormat::default() };
        }
        let is_number = |it: f64| (it.abs() - number.abs()).abs() <= 0.5;
        match Written::of_text(shown).filter(|it| !it.label.is_empty()) {
            _ if self.kind == "percentage" => CellFormat::showing(PERCENT_FORMAT),
            _ if !self.currency.is_empty() => CellFormat::showing(&self.currency),
            Some(it) if it.readings().any(is_number) => CellFormat::showing(&it.label),
            Some(it) if it.label == "%" => CellFormat::showing(PERCENT_FORMAT),
            Some(it) => CellFormat::scaled(&it.label),
            None => CellFormat::default(),
        }
    }

    fn typed(self) -> Cell<'static> {
        let shown = self.shown.trim();
        match self.kind.as_str() {
            "error" => Cell::Empty,
            "float" | "percentage" | "currency" => {
                self.value.parse().map_or(Cell::Empty, |it| self.format(it).cell(it).into_owned())
            }
            "boolean" => Cell::Truth(self.value == "true"),
            "date" | "time" => Cell::Text(format!("date {}", self.value).into()),
            _ if self.value.is_empty() => Cell::Text(shown.to_owned().into()),
            _ => Cell::Text(self.value.into()),
        }
    }
}
