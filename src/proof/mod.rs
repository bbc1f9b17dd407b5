//! Arguments that hold for every valid plan. Lower bounds come from here and from nowhere else.
//!
//! `docs/exact.md` gives each argument in words.

mod bound;
mod crossing;
mod demands;
mod floor;
mod optimist;
mod refute;

pub(crate) use bound::{CoverProof, LowerBound, prove_covers};
pub(crate) use demands::Demands;
pub(crate) use optimist::{Doom, Optimist};
pub(crate) use refute::{Decision, decide};

#[cfg(test)]
mod tests;
