//! Reading users' files.

mod load;
pub(crate) mod text;
