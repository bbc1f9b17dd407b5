//! Tables, statistics, figures and HTML.

mod cells;
mod extras;
pub(crate) mod figures;
pub(crate) mod html;
pub(crate) mod layouts;
pub(crate) mod markup;
mod names;
pub(crate) mod notes;
pub(crate) mod outages;
pub(crate) mod seeds;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod versions;
pub(crate) mod versus;
