//! The interface between a method and whoever runs it.

mod method;
pub(crate) mod outcome;

pub(crate) use method::Change;
pub use method::{Method, Options, Run};
