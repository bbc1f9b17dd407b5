//! The formulas for one hop: [`tdma`] and [`csma`] under the paper's model, and [`shared_channel`]
//! under ours. [`crowd`] and [`mixture`] are quicker ways to the paper's figures.

pub(crate) mod channel;
pub(crate) mod crowd;
pub(crate) mod csma;
pub(crate) mod mixture;
pub(crate) mod shared_channel;
pub(crate) mod tdma;
