//! The methods that solve an integer program with the routing in it.

mod cuts;
mod flow;
mod paper;
mod stages;

pub(super) use flow::IntegerProgram;
pub(super) use paper::PaperProgram;
