//! Reading users' files.

pub(crate) mod folder;
mod load;
pub(crate) mod text;
