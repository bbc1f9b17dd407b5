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
mod ranking;
mod rounds;
mod rows;
mod tally;
mod windows;

pub(crate) use block::{ALL_ATTEMPTS, Block, side_by_side};
pub(crate) use holders::Holders;
pub(crate) use local_search::cheap_cover;
pub(crate) use matrix::Matrix;
pub(crate) use rows::Rows;

#[cfg(test)]
mod tests;
