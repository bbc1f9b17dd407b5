//! Integer programs with routing in them, for solving and for export. `docs/programs.md` writes
//! them out. Every valid plan satisfies them, except for those in [`steering`].

mod airtime;
mod builder;
mod count;
mod formulation;
mod loss;
mod names;
mod paper;
mod poles;
pub(crate) mod steering;

pub(crate) use count::least_cover;
pub(crate) use formulation::{Cut, Formulation};
pub(crate) use names::{Names, reach_row};

#[cfg(test)]
mod tests;
