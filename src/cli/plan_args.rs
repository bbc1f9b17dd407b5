//! The arguments that name one problem and a plan for it.

use super::problem_args::ProblemArgs;
use crate::cli::command::Verdict;
use crate::error::{Error, Result};
use crate::harness::answer::Answer;
use crate::model::plan::Plan;
use crate::model::plan::file::PlanFile;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use crate::routing::{RouteEffort, RouteOptions};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct PlanArgs {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// A plan file, as `solve --plan` and `route --plan` write it
    pub plan: PathBuf,
}

impl PlanArgs {
    /// The plan with its verdict. A list of poles is routed as a program's answer is.
    pub fn load(&self) -> Result<(Problem, Plan, Verification)> {
        let (problem, answer) = self.problem.load_with(&self.plan)?;
        self.judge(problem, &answer)
    }

    /// As [`Self::load`], for a command to which routes of our making would mean nothing. Where the
    /// mesh routes itself, a list of poles is a whole plan.
    pub fn load_whole(&self) -> Result<(Problem, Plan, Verification)> {
        let (problem, answer) = self.problem.load_with(&self.plan)?;
        if answer.file.routes.is_none() && !problem.scenario().routes_itself() {
            answer.check_poles(&self.plan, problem.instance())?;
            let cause = "not a plan: it has no `routes`; `dapbench route` with the same instance, \
                         file and scenario routes to its poles, and --plan FILE keeps that plan";
            return Err(Error::in_file(&self.plan, cause));
        }
        self.judge(problem, &answer)
    }

    fn judge(&self, problem: Problem, answer: &Answer) -> Result<(Problem, Plan, Verification)> {
        let (plan, verification) = if answer.file.routes.is_some() {
            judge(&answer.file, &problem)
        } else {
            answer.check_poles(&self.plan, problem.instance())?;
            answer.judge(&problem, &RouteOptions::default().with_effort(RouteEffort::Best))
        };
        Ok((problem, plan, verification))
    }
}

/// Verifies a plan file, and warns if it was made for another problem.
pub(super) fn judge(file: &PlanFile, problem: &Problem) -> (Plan, Verification) {
    if file.problem.as_ref().is_some_and(|hash| *hash != problem.hash()) {
        eprintln!(
            "warning: the plan was made for other sites or settings; check --scenario and --set"
        );
    }
    file.verify(problem)
}

pub(super) fn verdict_on(verification: &Verification) -> Verdict {
    if verification.is_valid() { Verdict::Done } else { Verdict::Failed }
}

/// As [`PlanArgs::load`], and warns if the plan is not valid.
pub(super) fn load_for_inspection(input: &PlanArgs) -> Result<(Problem, Plan, Verification)> {
    let (problem, plan, verification) = input.load()?;
    if let [first, rest @ ..] = verification.violations() {
        let scenario = problem.scenario().name();
        eprintln!("warning: the plan is not valid under the scenario {scenario:?}: {first}");
        if !rest.is_empty() {
            eprintln!("warning: `dapbench verify` lists that and {} more", rest.len());
        }
    }
    Ok((problem, plan, verification))
}
