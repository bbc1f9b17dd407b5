//! The time of a run that does not count against its limit. The worker says how much that is, and
//! the supervisor moves the limit by it.

use crate::error::Result;
use crate::harness::files::write_whole;
use std::io::Write;
use std::path::Path;

const UNCHARGED: &str = "uncharged";

/// To stop the clock, give the most that the pause may take, and afterwards what it took.
pub(super) fn set_uncharged(scratch: &Path, seconds: f64) -> Result<()> {
    write_whole(&scratch.join(UNCHARGED), |out| write!(out, "{seconds}"))
}

pub(super) fn uncharged_s(scratch: &Path) -> f64 {
    let text = std::fs::read_to_string(scratch.join(UNCHARGED));
    text.ok().and_then(|text| text.parse().ok()).unwrap_or(0.0)
}
