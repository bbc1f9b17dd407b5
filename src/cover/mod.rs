//! Set covering: the fewest poles that leave no row without one.

mod local_search;
mod matrix;
mod prices;

pub(crate) use local_search::small_cover;
pub(crate) use matrix::{Matrix, undominated_rows};

#[cfg(test)]
mod tests;
