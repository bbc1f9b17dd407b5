//! Bounds on plans that leave meters out.
//!
//! Meters that are left out do not send, so nothing here rests on the others' own traffic: a pole's
//! reach is that on an idle network.

mod cover;
mod enumeration;
mod frontier;
mod prices;
mod program;

pub(crate) use cover::{PartialCover, members};
pub(crate) use frontier::Frontier;
pub(crate) use prices::Prices;
pub(crate) use program::Target;
