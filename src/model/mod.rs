//! The network model: scenarios, radio links, delays, plans and the verifier.

pub(crate) mod csma;
pub(crate) mod evaluate;
pub(crate) mod forest;
pub(crate) mod ids;
pub(crate) mod links;
pub(crate) mod mesh;
pub(crate) mod nearby;
pub(crate) mod plan;
pub(crate) mod plan_file;
pub(crate) mod problem;
pub(crate) mod radio;
pub(crate) mod reach;
pub(crate) mod required;
pub(crate) mod rules;
pub(crate) mod scenario;
pub(crate) mod tdma;
pub(crate) mod verify;
pub(crate) mod violation;

#[cfg(test)]
mod reference_tests;
