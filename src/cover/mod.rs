//! Set covering: the cheapest poles that give each row as many as it needs.

mod block;
mod bracket;
mod contenders;
mod elimination;
mod grid;
mod holders;
mod local_search;
mod matrix;
mod prices;
mod program;
mod rows;

pub(crate) use block::{ALL_ATTEMPTS, Block};
pub(crate) use holders::Holders;
pub(crate) use local_search::cheap_cover;
pub(crate) use matrix::Matrix;
pub(crate) use rows::Rows;

#[cfg(test)]
mod tests;
