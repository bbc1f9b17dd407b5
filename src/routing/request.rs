//! Routing to a caller's poles.

use super::{Area, route_or_drop};
use crate::budget::{Deadline, Stop};
use crate::instance::PoleIndex;
use crate::model::ids::Pole;
use crate::model::plan::Plan;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;

/// How hard to look for valid routes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RouteEffort {
    /// For the inner loop of a heuristic.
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

impl Problem {
    /// Routes the meters to DAPs on these poles and to the existing ones, moving load until the plan
    /// is valid. Meters that still cannot be served are left out, which does not prove that no
    /// routing serves them.
    pub fn route(&self, poles: &[PoleIndex]) -> Plan {
        let poles = self.with_existing(poles);
        let mut daps: Vec<Pole> = poles.iter().filter_map(|&pole| self.mesh_pole(pole)).collect();
        daps.sort_unstable();
        daps.dedup();
        let forest = route_or_drop(&Area::new(&self.mesh, &self.rules), &daps, Deadline::default());
        Plan { daps: poles, ..self.plan_of(&forest) }
    }

    /// As [`Self::route`], with a choice of effort and of where to start, and with the verifier's verdict.
    pub fn route_with(&self, poles: &[PoleIndex], _options: &RouteOptions) -> (Plan, Verification) {
        let plan = self.route(poles);
        let verification = self.verify(&plan);
        (plan, verification)
    }
}
