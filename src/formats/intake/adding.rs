//! Takes in one record at a time, as a site or as a link.

use super::records::{Intake, Origin};
use super::{details, names};
use crate::error::Result;
use crate::formats::value::cell::Cell;
use crate::formats::value::unit::Unit;
use crate::formats::{formula, limits};
use crate::instance::{Point, Site};

impl Intake<'_> {
    /// Takes one row or feature: its position or what is wrong with that, and its cell in any
    /// column of its labels. Every format's attributes are read here and nowhere else.
    pub fn add<'c>(
        &mut self,
        place: u64,
        position: Result<Point, String>,
        cell: impl Fn(usize) -> Cell<'c>,
    ) -> Result<()> {
        if self.links.is_some() {
            return self.add_link(place, cell);
        }
        if self.labels.kind.is_some_and(|at| !self.is_own_kind(place, &cell(at).spelled())) {
            return Ok(());
        }
        self.seen += 1;
        limits::check_records(self.file(), self.seen, "sites")?;
        if self.labels.details != [None; 3] {
            let owned = |at: Option<usize>| at.map_or(Cell::Empty, |at| cell(at).into_owned());
            self.detail_cells.push(self.labels.details.map(owned));
        }
        let stored = self.options().written_by_us;
        let mut ids = self.labels.ids.iter().map(|&column| match cell(column).spelled() {
            id if stored => formula::unescape(&id).to_owned(),
            id => id.into_owned(),
        });
        let id = ids.next().unwrap_or_default();
        self.spare_ids.resize_with(ids.len(), Vec::new);
        self.spare_ids.iter_mut().zip(ids).for_each(|(column, id)| column.push(id.into()));
        match position {
            Ok(at) => {
                let position = if self.options().swap_axes { Point::new(at.y, at.x) } else { at };
                self.sites.push(Site { id, position });
                self.origins.push(Origin { place, number: self.seen });
            }
            Err(cause) => {
                let heights = self.labels.details[details::HEIGHT];
                let is_units =
                    heights.is_some_and(|at| Unit::length(&cell(at).spelled()).is_some());
                self.reject_unless_units(place, is_units, ("no usable position", cause))?;
            }
        }
        Ok(())
    }

    /// Takes one row or feature of a file of links.
    pub fn add_link<'c>(&mut self, place: u64, cell: impl Fn(usize) -> Cell<'c>) -> Result<()> {
        self.seen += 1;
        limits::check_records(self.file(), self.seen, "links")?;
        match self.links.as_mut().map(|links| links.add(place, &cell)) {
            Some(Ok(Some(reason))) => self.skip_at(place, reason),
            Some(Err(cause)) => {
                let is_unit = |&at: &usize| Unit::share(&cell(at).spelled()).is_some();
                let is_units = self.seen == 1 && self.labels.of_links.iter().any(is_unit);
                self.reject_unless_units(place, is_units, ("unusable link", cause))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Leaving out a row of units would lose them, unless a flag gives the unit.
    fn reject_unless_units(
        &mut self,
        place: u64,
        is_units: bool,
        (reason, cause): (&'static str, String),
    ) -> Result<()> {
        if is_units && self.source.details.height_unit.or(self.source.survey.rate_unit).is_none() {
            let advice = "this is a row of units; move them into the headings, as in `height (ft)`";
            return Err(self.error_at(place, advice));
        }
        self.reject(place, reason, cause);
        Ok(())
    }

    fn is_own_kind(&mut self, place: u64, word: &str) -> bool {
        match names::stated_kind(word) {
            Ok(kind) if kind == self.kind => return true,
            Ok(_) if self.source.holds_both => {}
            Ok(other) => {
                let reason = "marked as the other kind";
                if !self.account.skipped.contains_key(reason) {
                    self.warn(format!("rows marked {other} are not read as {}s", self.kind));
                }
                self.skip_at(place, reason);
            }
            Err(cause) => self.reject(place, "unknown kind", cause),
        }
        false
    }
}
