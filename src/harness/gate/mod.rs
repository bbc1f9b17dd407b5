//! The regression gate: runs against a baseline.

mod baseline;
mod findings;
mod junit;
mod tolerances;

pub(crate) use baseline::{Accepted, Baseline};
pub(crate) use findings::{Finding, Kind, judge};
pub(crate) use junit::junit;
pub(crate) use tolerances::{Amount, Tolerances};
