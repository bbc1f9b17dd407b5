//! Reading users' files, and writing instances and plans back out.

#[cfg(feature = "gis")]
mod archive;
pub(crate) mod encoding;
pub(crate) mod export;
pub(crate) mod folder;
mod format;
pub(crate) mod formula;
#[cfg(feature = "gis")]
mod gis;
#[cfg(feature = "gis")]
mod guard;
pub(crate) mod import;
mod input;
pub(crate) mod intake;
mod limits;
mod load;
#[cfg_attr(not(feature = "gis"), path = "readers_without_gis.rs")]
mod readers;
mod table;
pub(crate) mod text;
pub(crate) mod value;
#[cfg(feature = "gis")]
mod xml;
