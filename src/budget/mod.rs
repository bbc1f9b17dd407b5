//! Limits on work: by the clock, and by counted steps.

mod deadline;
mod effort;
mod stop;

pub(crate) use deadline::Deadline;
pub(crate) use effort::Effort;
pub use stop::Stop;
