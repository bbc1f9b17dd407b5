//! The search for good plans, which `search` runs alone and the exact methods beside their proofs.
//!
//! A planner that fails has proven nothing. Nothing here may feed a bound.

mod covering;
mod given_poles;
mod improve;
mod medians;
mod mending;
mod part_plans;
mod placing;
mod priced;
mod self_routed;
mod splitting;
mod windows;

pub(crate) use covering::{cover_all_meters, cover_known_rows};
pub(crate) use part_plans::PartPlans;
