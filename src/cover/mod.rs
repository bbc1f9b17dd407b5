//! Set covering: the fewest poles that leave no row without one.

mod holders;
mod local_search;
mod matrix;
mod prices;

pub(crate) use holders::Holders;
pub(crate) use local_search::small_cover;
pub(crate) use matrix::{Matrix, undominated_rows};

#[cfg(test)]
mod tests;
