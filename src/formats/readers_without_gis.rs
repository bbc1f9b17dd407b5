//! Reads text tables, and says how to get the other formats.

use super::format::Format;
use super::input::Input;
use super::intake::records::Intake;
use super::table;
use crate::error::Result;
use crate::instance::crs::NEEDS_GIS;

pub(super) fn read(intake: &mut Intake, input: Input) -> Result<()> {
    match Format::of(&input.head()?).map_err(|cause| intake.error(cause))? {
        Format::Text => table::read_text(intake, input),
        other => Err(intake.error(format!("reading {other} {NEEDS_GIS}"))),
    }
}
