//! Tables, statistics, figures and HTML.

pub(crate) mod figures;
