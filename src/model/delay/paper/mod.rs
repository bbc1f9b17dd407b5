//! The paper's delay model, which counts contention among a sender's neighbours.

pub(crate) mod ceiling;
pub(crate) mod network;

#[cfg(test)]
mod tests;
