//! What all readers share: the user's flags, the place to hand records in, and the checks on them.

pub(super) mod labels;
pub(super) mod names;
pub(crate) mod records;
pub(super) mod screen;
pub(crate) mod source;
