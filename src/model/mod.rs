//! The network model: scenarios, radio links, delays, plans and the verifier.

mod airtime;
pub(crate) mod caution;
mod costs;
pub(crate) mod evaluate;
pub(crate) mod forest;
pub(crate) mod hash;
pub(crate) mod ids;
pub(crate) mod links;
pub(crate) mod mesh;
pub(crate) mod nearby;
pub(crate) mod paper;
pub(crate) mod parts;
pub(crate) mod plan;
pub(crate) mod plan_file;
mod probe;
pub(crate) mod problem;
pub(crate) mod radio;
pub(crate) mod reach;
pub(crate) mod redundancy;
pub(crate) mod required;
pub(crate) mod rules;
pub(crate) mod scenario;
pub(crate) mod shared;
pub(crate) mod traffic;
pub(crate) mod verify;
pub(crate) mod violation;
