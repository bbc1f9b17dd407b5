//! Integer programs with routing in them, for solving and for export.

mod names;
mod paper;

pub(crate) use names::Names;
pub(crate) use paper::{Cut, Formulation};
