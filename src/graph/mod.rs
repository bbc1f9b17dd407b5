//! Searches and sets on a mesh, which methods and proofs both use. Nothing here looks at load.

mod front;
pub(crate) mod placement;
pub(crate) mod shortest;
pub(crate) mod wave;
