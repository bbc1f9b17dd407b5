//! How a valid plan would fail under other assumptions than those that it was made for.

use crate::model::plan::Plan;
use crate::model::plan::caution::{LoadWarning, RoutingWarning};
use crate::model::problem::Problem;
use serde::{Deserialize, Serialize};

/// What a second look at a plan finds. It is no part of the measured run.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Cautions {
    pub load: Option<LoadWarning>,
    pub routing: Option<RoutingWarning>,
}

impl Cautions {
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        Self { load: problem.load_warning(plan), routing: problem.routing_warning(plan) }
    }
}
