//! Tables, statistics, figures and HTML.
