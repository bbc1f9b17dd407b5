//! How a caller wants its poles routed.

use crate::budget::Stop;
use crate::model::plan::Plan;

/// How hard to look for valid routes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RouteEffort {
    /// For the inner loop of a heuristic: it gives up as soon as moving load stops helping.
    #[default]
    Quick,
    /// The strongest routing that there is, as `search` uses it. A near miss can take seconds.
    Best,
}

/// How to route. The same options and poles always give the same plan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RouteOptions<'a> {
    /// How hard to look.
    pub effort: RouteEffort,
    /// An earlier plan, whose routes are kept where they still serve.
    pub start: Option<&'a Plan>,
    /// Ends the search early, with the best routes so far.
    pub stop: Stop,
}

impl<'a> RouteOptions<'a> {
    /// These options with another effort.
    pub fn with_effort(self, effort: RouteEffort) -> Self {
        Self { effort, ..self }
    }

    /// These options with a way to end the search from another thread.
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// These options with a plan to start from.
    pub fn with_start(self, start: &'a Plan) -> Self {
        Self { start: Some(start), ..self }
    }
}
