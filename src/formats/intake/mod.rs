//! What all readers share: the user's flags, the place to hand records in, and the checks on them.

pub(crate) mod account;
pub(super) mod details;
mod ids;
pub(super) mod labels;
#[cfg(feature = "gis")]
mod layers;
pub(super) mod links;
pub(super) mod names;
mod poles;
pub(super) mod records;
pub(super) mod screen;
pub(crate) mod source;
mod spread;
pub(crate) mod together;
