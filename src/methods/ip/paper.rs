//! The paper's integer program, solved as a whole. Its reliability rows are looser than the full
//! model, so each solution is verified, and cut off if it fails. An iteration is one solve.

use super::cuts::Cutter;
use crate::error::{Error, Result};
use crate::formulations::{Formulation, Names};
use crate::methods::SOLVER_TIME_LIMIT;
use crate::model::problem::Problem;
use crate::proof::LowerBound;
use crate::run::outcome::BUILD_PHASE;
use crate::run::{Method, Run};
use crate::solver::Solver;
use std::time::Duration;

pub(crate) struct PaperProgram(pub Solver);

impl Method for PaperProgram {
    fn name(&self) -> &str {
        match self.0 {
            Solver::Highs => "paper-highs",
            Solver::Cbc => "paper-cbc",
        }
    }

    fn description(&self) -> &str {
        match self.0 {
            Solver::Highs => "the paper's integer program, linearized, on HiGHS",
            Solver::Cbc => "the paper's integer program, linearized, on CBC",
        }
    }

    fn default_time_limit(&self) -> Option<Duration> {
        Some(SOLVER_TIME_LIMIT)
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let (mesh, rules) = (&problem.mesh, &problem.rules);
        if rules.routes_itself {
            run.decline(super::PLANS_ITS_ROUTES.to_owned());
            return Ok(());
        }
        let mut formulation =
            match run.timed(BUILD_PHASE, |_| Formulation::paper(mesh, rules, &Names::NONE)) {
                Err(Error::TooLarge(reason)) => {
                    run.decline(reason);
                    return Ok(());
                }
                built => built?,
            };
        let mut cutter = None;
        for solves in 1.. {
            run.set_iterations(solves);
            run.set_model_size(formulation.program.size());
            let solved =
                run.timed("solver", |run| self.0.solve(&formulation.program, &run.deadline()))?;
            run.prove(LowerBound::by_relaxation(&solved));
            let Some((forest, poles)) = solved.values().map(|values| formulation.plan(values))
            else {
                break;
            };
            let plan = problem.plan_with_spares(forest.clone(), &poles);
            let verification = problem.verify(&plan);
            if verification.is_valid() {
                run.offer_verified(plan, verification);
                break;
            }
            let cutter = cutter.get_or_insert_with(|| Cutter::new(mesh, rules));
            for cut in run.timed("cuts", |run| cutter.cuts(&forest, &run.deadline())) {
                formulation.forbid(&cut);
            }
        }
        Ok(())
    }
}
