//! The search for poles where the mesh routes itself.
//!
//! No route can be kept or mended there, so every move changes the poles, and is judged by the
//! routes that follow.

mod moves;
mod search;
mod trial;
mod windows;

pub(super) use search::PoleSearch;
pub(super) use windows::sweep;
