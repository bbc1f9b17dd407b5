//! The two delay models on a whole forest. [`evaluate`] applies the one that the scenario names.

pub(crate) mod evaluate;
pub(crate) mod paper;
pub(crate) mod shared_channel;
pub(crate) mod traffic;
