//! One thin adapter for each way of writing a table. Each keeps users' text as text.

pub(crate) mod csv;
mod fit;
pub(crate) mod html;
pub(crate) mod latex;
pub(crate) mod markdown;
pub(crate) mod terminal;
