//! The shared-channel delay model, which counts what each receiver hears.

mod air;
mod ceiling;
pub(crate) mod network;

pub(crate) use crate::model::hop::shared_channel::{Hop, SharedChannel, Situation, slowdown};
pub(crate) use air::{Air, Senders};
pub(crate) use ceiling::{AirFloor, Ceiling};

#[cfg(test)]
mod tests;
