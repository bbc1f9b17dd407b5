//! One sheet of a workbook, whose cells keep their types.
//!
//! Only filled cells are held, since one far-off cell would make a grid of the sheet enormous.

use super::rows::{Row, Rows, Stored};
use crate::error::{Error, Result};
use crate::formats::limits;
use crate::formats::value::cell::Cell;
use std::collections::HashMap;
use std::path::Path;

/// A workbook that takes more bytes than this is measured to its end before it is kept.
const KEPT_UNMEASURED: u64 = 256 << 20;

/// Reads a workbook, which may stand for far more than its file holds. `read` gets the bytes that it
/// may keep, and tells whether that was enough.
pub(super) fn measured_first<T>(mut read: impl FnMut(u64) -> Result<(T, bool)>) -> Result<T> {
    if let (whole, true) = read(KEPT_UNMEASURED)? {
        return Ok(whole);
    }
    Ok(read(u64::MAX)?.0)
}

#[derive(Default)]
pub(in crate::formats) struct Sheet {
    text: String,
    slots: Vec<Slot>,
    /// The bytes that it takes, and one for each gap that reading its rows must fill.
    pub(super) size: u64,
    /// Past this size, cells are only measured.
    room: u64,
    rows: usize,
    last: Option<(u32, u32)>,
    /// The units that its formats show, each with its place among them.
    labels: HashMap<String, u32>,
}

struct Slot {
    /// The row and the column, from 0.
    at: (u32, u32),
    /// Where its spelling ends in the sheet's text.
    end: usize,
    stored: Stored,
}

impl Sheet {
    pub(super) fn with_room(room: u64) -> Self {
        Self { room, ..Self::default() }
    }

    /// Whether all its cells are kept.
    pub(super) fn is_whole(&self) -> bool {
        self.size <= self.room
    }

    /// Whether it can keep this many more bytes.
    pub(super) fn has_room_for(&self, size: u64) -> bool {
        self.size.saturating_add(size) <= self.room
    }

    /// Counts rows and bytes against the limits.
    pub(super) fn grow(&mut self, file: &Path, rows: usize, size: u64) -> Result<()> {
        (self.rows, self.size) = (self.rows + rows, self.size.saturating_add(size));
        limits::check_size(file, "the sheet", self.size)?;
        limits::check_rows(file, self.rows, "rows")
    }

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
        let last = self.last.replace(at);
        if last.is_some_and(|last| at <= last) {
            let row = u64::from(at.0) + 1;
            return Err(Error::in_file(file, format!("row {row}: the cells are out of order")));
        }
        let before = last.filter(|last| last.0 == at.0);
        let gap = u64::from(at.1 - before.map_or(0, |last| last.1));
        let size = (size_of::<Slot>() + spelled.len()) as u64 + gap;
        self.grow(file, usize::from(before.is_none()), size)?;
        if !self.is_whole() {
            return Ok(());
        }
        let reserved = self.text.try_reserve(spelled.len()).and(self.slots.try_reserve(1));
        reserved.map_err(|error| Error::io(file)(error.into()))?;
        if spelled.contains('\n') || spelled.contains('\r') {
            self.text += &spelled.replace(['\n', '\r'], " ");
        } else {
            self.text += &spelled;
        }
        let stored = match *cell {
            Cell::Number(number) => Stored::Number(number),
            Cell::Measure(number, ref label) => {
                let next = self.labels.len() as u32;
                Stored::Measure(number, *self.labels.entry(label.to_string()).or_insert(next))
            }
            Cell::Whole(_) => Stored::Whole,
            Cell::Truth(truth) => Stored::Truth(truth),
            Cell::Empty | Cell::Text(_) => Stored::Text,
        };
        self.slots.push(Slot { at, end: self.text.len(), stored });
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.size == 0
    }

    pub(super) fn rows(&self) -> impl Rows {
        let mut labels = vec![String::new(); self.labels.len()];
        self.labels.iter().for_each(|(label, &place)| labels[place as usize].clone_from(label));
        let row = Row { labels: labels.into(), ..Row::default() };
        SheetRows { text: &self.text, slots: &self.slots, start: 0, row }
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
