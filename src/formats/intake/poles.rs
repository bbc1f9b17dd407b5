//! Settles the poles' details once their whole file is read, since any row may show the decimal mark.

use super::details::{DetailReader, lacks_cost};
use super::records::Intake;
use crate::instance::PoleDetails;

/// Rejects the poles with unusable details. Returns the details of every record, by its number.
pub(super) fn read_details(intake: &mut Intake) -> Vec<PoleDetails> {
    let records = std::mem::take(&mut intake.detail_cells);
    if records.is_empty() {
        return Vec::new();
    }
    let columns = intake.labels.details;
    let names = columns.map(|column| column.map_or("", |at| intake.labels.names[at].as_str()));
    let marks = (intake.options().decimal, intake.mark_hint);
    let reader = DetailReader::new(names, &records, marks, intake.flag("decimal"));
    let (mut details, mut faults) = (vec![PoleDetails::default(); records.len()], Vec::new());
    for (index, origin) in intake.origins.iter().enumerate() {
        match reader.read(&records[origin.number - 1]) {
            Ok(read) => details[origin.number - 1] = read,
            Err(fault) => faults.push((index, fault)),
        }
    }
    intake.has_mendable_rows |= !faults.is_empty();
    intake.remove("unusable cost, height or existing DAP", faults);
    let mut unpriced =
        intake.origins.iter().filter(|it| lacks_cost(&columns, &records[it.number - 1]));
    if let Some(first) = unpriced.next() {
        let (count, unit, place) = (1 + unpriced.count(), intake.unit, first.place);
        intake.warn(format!(
            "the cost is empty, and so is 1, for {} (first at {unit} {place})",
            intake.kind.counted(count)
        ));
    }
    details
}
