//! The paper's delay model, which counts contention among a sender's neighbours.

pub(crate) mod ceiling;
pub(crate) mod crowd;
pub(crate) mod csma;
pub(crate) mod mixture;
pub(crate) mod network;
pub(crate) mod tdma;

#[cfg(test)]
mod tests;
