//! The methods that solve an integer program with the routing in it.

mod cuts;
mod flow;
mod paper;
mod stages;

pub(super) use flow::IntegerProgram;
pub(super) use paper::PaperProgram;

/// Why these methods decline a mesh that routes itself.
const PLANS_ITS_ROUTES: &str =
    "its program chooses the routes, so it cannot honour routing = \"self\"; use an exact-* method";
