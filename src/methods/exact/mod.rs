//! Bound and verify. A solver proves how few poles can have all meters within reach, and plans are
//! sought until one meets that bound. Sets of poles that are proven to fail under load raise it.

mod proving;

use super::SOLVER_TIME_LIMIT;
use crate::error::Result;
use crate::model::mesh::parts::independent_parts;
use crate::model::problem::Problem;
use crate::planner::PartPlans;
use crate::proof::LowerBound;
use crate::run::{Method, Run};
use crate::solver::Solver;
use proving::Proving;
use std::time::Duration;

pub(super) struct Exact(pub Solver);

impl Method for Exact {
    fn name(&self) -> &str {
        match self.0 {
            Solver::Highs => "exact-highs",
            Solver::Cbc => "exact-cbc",
        }
    }

    fn description(&self) -> &str {
        match self.0 {
            Solver::Highs => "a covering bound proven by HiGHS, and a verified plan that meets it",
            Solver::Cbc => "a covering bound proven by CBC, and a verified plan that meets it",
        }
    }

    fn default_time_limit(&self) -> Option<Duration> {
        Some(SOLVER_TIME_LIMIT)
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let parts = independent_parts(&problem.mesh);
        // On a very large area the limit can come before the first plan, and so before any other bound.
        run.prove(parts.iter().map(|it| LowerBound::by_capacity(&it.mesh, &problem.rules)).sum());
        let mut proving = Proving::new(self.0, PartPlans::start(problem, &parts, run), parts.len());
        proving.publish(run);
        // Each round gives the search for plans and the search for refutations more work.
        let mut multiple = 0.05;
        proving.solve_covers(&Vec::from_iter(0..parts.len()), multiple, run)?;
        while !proving.open_parts().is_empty() && !run.out_of_time() {
            for part in proving.open_parts() {
                proving.raise_bound(part, multiple, run)?;
                proving.improve_plan(part, multiple, run);
            }
            proving.publish(run);
            multiple *= 1.6;
        }
        Ok(())
    }
}
