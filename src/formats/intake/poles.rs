//! Settles the poles' details once their whole file is read, since any row may show a column's unit
//! or decimal mark.

use super::details::{COST, DETAILS, EXISTING, HEIGHT};
use super::quantity::{Column, Doubt, Reading};
use super::records::Intake;
use super::{costs, existing, heights};
use crate::error::Result;
use crate::formats::value::cell::Cell;
use crate::instance::PoleDetails;
use std::collections::BTreeMap;

/// Rejects the poles with unusable details. Returns the details of every record, by its number.
pub(super) fn read_details(intake: &mut Intake) -> Result<Vec<PoleDetails>> {
    let mut records = std::mem::take(&mut intake.detail_cells);
    if records.is_empty() {
        return Ok(Vec::new());
    }
    let (labels, source) = (intake.labels.clone(), intake.source);
    let mut found =
        Found { details: vec![PoleDetails::default(); records.len()], faults: BTreeMap::new() };
    let mut column = |intake: &Intake, detail: usize| {
        let heading = &labels.names[labels.details[detail]?];
        let cells = intake.origins.iter().map(|it| {
            (it.place, std::mem::replace(&mut records[it.number - 1][detail], Cell::Empty))
        });
        Some(Column { heading, places: intake.unit, cells: cells.collect() })
    };
    if let Some(column) = column(intake, EXISTING) {
        let reading = existing::read(&column, &source.details.existing_values);
        found.take(intake, EXISTING, reading, |pole, it| pole.existing = it)?;
    }
    if let Some(column) = column(intake, COST) {
        let has_dap = |index: usize| found.details[intake.origins[index].number - 1].existing;
        let reading = costs::read(column, source, intake.mark_hint, has_dap);
        found.take(intake, COST, reading, |pole, it| pole.cost = it)?;
    }
    if let Some(column) = column(intake, HEIGHT) {
        found.take(intake, HEIGHT, heights::read(column, source), |pole, it| pole.height_m = it)?;
    }
    intake.has_mendable_rows |= !found.faults.is_empty();
    intake.remove("unusable cost or height", found.faults.into_iter().collect());
    Ok(found.details)
}

struct Found {
    details: Vec<PoleDetails>,
    /// By the site's index.
    faults: BTreeMap<usize, String>,
}

impl Found {
    fn take<T>(
        &mut self,
        intake: &mut Intake,
        detail: usize,
        reading: Result<Reading<T>, Doubt>,
        set: impl Fn(&mut PoleDetails, T),
    ) -> Result<()> {
        let reading = reading.map_err(|doubt| intake.error_at(doubt.place, doubt.cause))?;
        for (index, value) in reading.values.into_iter().enumerate() {
            match value {
                Ok(value) => set(&mut self.details[intake.origins[index].number - 1], value),
                Err(fault) => drop(self.faults.entry(index).or_insert(fault)),
            }
        }
        reading.warnings.into_iter().for_each(|warning| intake.warn(warning));
        intake.account.readings.insert(DETAILS[detail].0, reading.how);
        Ok(())
    }
}
