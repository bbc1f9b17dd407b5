//! Arguments that hold for every valid plan. Lower bounds come from here and from nowhere else.
//!
//! `docs/exact.md` gives each argument in words.

mod bound;
mod crossing;
mod dap_ceiling;
mod deep;
mod demands;
mod floor;
mod inquiry;
mod limits;
mod optimist;
mod paper_case;
mod partial;
mod pole_reach;
mod pole_sets;
mod refute;
mod refuted;
mod shared_channel_case;
mod transport;

pub(crate) use bound::{CoverProof, LowerBound, prove_covers};
pub(crate) use demands::Demands;
pub(crate) use floor::{fewest_daps, most_meters_per_dap};
pub(crate) use inquiry::{Decision, MOST_METERS_TO_BRANCH};
pub(crate) use optimist::{Doom, Optimist};
pub(crate) use partial::{Frontier, PartialCover, Prices, Target, members};
pub(crate) use pole_sets::{Finding, PoleSets};
pub(crate) use refute::Refuter;
pub(crate) use transport::Transport;

#[cfg(test)]
mod tests;
