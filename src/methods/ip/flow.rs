//! The flow program, solved in stages on each independent part. An iteration is one round of them.

use super::stages::Stages;
use crate::error::Result;
use crate::methods::SOLVER_TIME_LIMIT;
use crate::model::mesh::parts::independent_parts;
use crate::model::problem::Problem;
use crate::run::outcome::BUILD_PHASE;
use crate::run::{Method, Run};
use crate::solver::Solver;
use std::time::Duration;

/// In a larger part, one solve can take minutes.
const MOST_METERS: usize = 5_000;

pub(crate) struct IntegerProgram(pub Solver);

impl Method for IntegerProgram {
    fn name(&self) -> &str {
        match self.0 {
            Solver::Highs => "ip-highs",
            Solver::Cbc => "ip-cbc",
        }
    }

    fn description(&self) -> &str {
        match self.0 {
            Solver::Highs => "a linearized integer program with flows, solved in stages on HiGHS",
            Solver::Cbc => "a linearized integer program with flows, solved in stages on CBC",
        }
    }

    fn default_time_limit(&self) -> Option<Duration> {
        Some(SOLVER_TIME_LIMIT)
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        if problem.rules.routes_itself {
            run.decline(super::PLANS_ITS_ROUTES.to_owned());
            return Ok(());
        }
        let parts = independent_parts(&problem.mesh);
        let largest = parts.iter().map(|part| part.meters.len()).max().unwrap_or(0);
        if largest > MOST_METERS {
            run.decline(format!("{largest} meters are linked, and the limit is {MOST_METERS}"));
            return Ok(());
        }
        let mut all: Vec<Stages> = run.timed(BUILD_PHASE, |_| {
            parts.iter().map(|part| Stages::new(&part.mesh, &problem.rules, self.0)).collect()
        });
        for round in 1.. {
            run.set_iterations(round);
            for stages in all.iter_mut().filter(|it| it.is_open()) {
                stages.count(run)?;
            }
            // A solver may have to be killed, so the bound is told before the next solve.
            run.prove(all.iter().map(Stages::bound).sum());
            for stages in all.iter_mut().filter(|it| it.is_open()) {
                stages.seek_plan(run)?;
            }
            run.prove(all.iter().map(Stages::bound).sum());
            let largest = all.iter().map(Stages::size).max_by_key(|size| size.nonzeros);
            run.set_model_size(largest.unwrap_or_default());
            if let Some(placements) = all.iter().map(Stages::best).collect::<Option<Vec<_>>>() {
                run.offer(problem.plan_of_parts(parts.iter().zip(placements)));
            }
            if !all.iter().any(Stages::is_open) || run.out_of_time() {
                break;
            }
        }
        Ok(())
    }
}
