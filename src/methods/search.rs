//! Our own heuristic: a small cover by local search, routed with load in mind, and then DAPs dropped
//! and moved under the full model. It uses no MIP solver.

use crate::error::Result;
use crate::model::mesh::parts::independent_parts;
use crate::model::problem::Problem;
use crate::planner::PartPlans;
use crate::run::{Method, Run};

pub(super) struct Search;

impl Method for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn description(&self) -> &str {
        "our heuristic: local search on the cover, then on DAPs and routes under load"
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let parts = independent_parts(&problem.mesh);
        let mut plans = PartPlans::start(problem, &parts, run);
        let mut rounds = 0;
        loop {
            plans.improve_all(1.5_f64.powi(rounds), run);
            rounds += 1;
            if plans.meet_simple_bounds() || run.time_limit().is_none() || run.out_of_time() {
                break;
            }
        }
        plans.offer(run);
        run.set_iterations(rounds as u64);
        Ok(())
    }
}
