//! The shared-channel delay model, which counts what each receiver hears.

mod air;
mod ceiling;
mod hop;
pub(crate) mod network;

pub(crate) use air::{Air, Senders};
pub(crate) use ceiling::{AirFloor, Ceiling};
pub(crate) use hop::{Hop, SharedChannel, Situation, slowdown};

#[cfg(test)]
mod tests;
