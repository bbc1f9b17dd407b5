//! The regression gate: runs against a baseline.

mod baseline;
mod findings;
mod judge;
mod junit;
mod overrides;
mod paired;
mod sample;
pub(crate) mod signed_rank;
#[cfg(test)]
mod tests;
mod tolerances;

pub(crate) use baseline::{Accepted, Baseline};
pub(crate) use findings::{Finding, Judgement, Kind};
pub(crate) use judge::judge;
pub(crate) use junit::junit;
pub(crate) use overrides::ToleranceArgs;
pub(crate) use tolerances::{Test, Tolerances};
