//! One sheet of a workbook, whose cells keep their types.
//!
//! Only filled cells are held, since one far-off cell would make a grid of the sheet enormous.

use super::rows::{Row, Rows, Stored};
use crate::error::{Error, Result};
use crate::formats::limits;
use crate::formats::value::cell::Cell;
use std::path::Path;

#[derive(Default)]
pub(in crate::formats) struct Sheet {
    text: String,
    slots: Vec<Slot>,
    /// The bytes that it takes, and one for each gap that reading its rows must fill.
    pub(super) size: u64,
}

struct Slot {
    /// The row and the column, from 0.
    at: (u32, u32),
    /// Where its spelling ends in the sheet's text.
    end: usize,
    stored: Stored,
}

impl Sheet {
    /// What a cell adds to the size, at least.
    pub(super) fn size_of(cell: &Cell) -> u64 {
        (size_of::<Slot>() + cell.spelled().len()) as u64
    }

    /// Cells must come in reading order.
    pub(super) fn push(&mut self, file: &Path, at: (u32, u32), cell: &Cell) -> Result<()> {
        let spelled = cell.spelled();
        if spelled.is_empty() {
            return Ok(());
        }
        let last = self.slots.last().map(|slot| slot.at);
        if last.is_some_and(|last| at <= last) {
            let row = u64::from(at.0) + 1;
            return Err(Error::in_file(file, format!("row {row}: the cells are out of order")));
        }
        let gap = at.1 - last.filter(|last| last.0 == at.0).map_or(0, |last| last.1);
        self.size += (size_of::<Slot>() + spelled.len()) as u64 + u64::from(gap);
        limits::check_size(file, "the sheet", self.size)?;
        let reserved = self.text.try_reserve(spelled.len()).and(self.slots.try_reserve(1));
        reserved.map_err(|error| Error::io(file)(error.into()))?;
        self.text
            .extend(spelled.chars().map(|it| if matches!(it, '\n' | '\r') { ' ' } else { it }));
        let stored = match *cell {
            Cell::Number(number) => Stored::Number(number),
            Cell::Whole(_) => Stored::Whole,
            Cell::Truth(truth) => Stored::Truth(truth),
            Cell::Empty | Cell::Text(_) => Stored::Text,
        };
        self.slots.push(Slot { at, end: self.text.len(), stored });
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub(super) fn rows(&self) -> impl Rows {
        SheetRows { text: &self.text, slots: &self.slots, start: 0, row: Row::default() }
    }
}

struct SheetRows<'a> {
    text: &'a str,
    /// Those not yet read, the first of which is spelled from `start`.
    slots: &'a [Slot],
    start: usize,
    row: Row,
}

impl Rows for SheetRows<'_> {
    fn advance(&mut self) -> Option<&Row> {
        let slots = self.slots.chunk_by(|a, b| a.at.0 == b.at.0).next()?;
        self.slots = &self.slots[slots.len()..];
        let row = &mut self.row;
        row.line = u64::from(slots[0].at.0) + 1;
        row.cells.clear();
        row.stored.clear();
        for slot in slots {
            row.stored.resize(slot.at.1 as usize, Stored::Text);
            (row.cells.len()..row.stored.len()).for_each(|_| row.cells.push_field(""));
            row.cells.push_field(&self.text[self.start..slot.end]);
            row.stored.push(slot.stored);
            self.start = slot.end;
        }
        Some(row)
    }
}

/// A number, with the leading zeros that a format such as `00000` shows.
pub(super) fn number_cell(number: f64, width: usize) -> Cell<'static> {
    if !number.is_finite() {
        Cell::Empty
    } else if number.fract() == 0.0 && width > 1 {
        Cell::Whole(format!("{number:0width$}", width = width.min(u8::MAX.into())).into())
    } else {
        Cell::Number(number)
    }
}
