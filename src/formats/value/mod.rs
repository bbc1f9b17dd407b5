//! What one cell or attribute holds, whatever file it came from.

pub(super) mod angle;
pub(super) mod cell;
pub(super) mod detail;
pub(super) mod geometry;
pub(super) mod json_shape;
pub(crate) mod number;
pub(super) mod position;
mod wkt_shape;
