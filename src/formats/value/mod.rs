//! What one cell or attribute holds, whatever file it came from.

pub(super) mod angle;
pub(super) mod cell;
#[cfg(feature = "gis")]
pub(super) mod cell_format;
pub(super) mod geometry;
pub(super) mod json_shape;
pub(crate) mod money;
pub(crate) mod number;
pub(super) mod position;
pub(super) mod truth;
pub(crate) mod unit;
pub(super) mod wkb;
mod wkt_shape;
pub(super) mod written;
