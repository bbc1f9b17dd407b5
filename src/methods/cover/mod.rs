//! The covering problem: the fewest poles that have every meter within reach.

pub(crate) mod bits;
mod demands;
mod local_search;
mod matrix;
mod prices;
pub(crate) mod wave;

pub(crate) use demands::Demands;
pub(crate) use matrix::Matrix;

#[cfg(test)]
mod tests;
