//! What all readers share: the user's flags, the place to hand records in, and the checks on them.

pub(crate) mod account;
mod adding;
mod costs;
pub(super) mod details;
mod existing;
mod heights;
mod ids;
pub(super) mod labels;
#[cfg(feature = "gis")]
mod layers;
pub(super) mod names;
pub(crate) mod network_flags;
mod poles;
mod quantity;
pub(super) mod records;
pub(super) mod screen;
pub(crate) mod source;
mod spread;
pub(crate) mod survey;
pub(crate) mod together;
