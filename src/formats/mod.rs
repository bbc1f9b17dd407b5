//! Reading users' files, and writing instances and plans back out.

mod archive;
pub(crate) mod export;
pub(crate) mod folder;
pub(crate) mod formula;
mod gis;
pub(crate) mod import;
pub(crate) mod intake;
mod limits;
mod load;
mod table;
pub(crate) mod text;
