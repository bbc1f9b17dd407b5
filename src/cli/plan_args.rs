//! The arguments that name one problem and a plan for it.

use super::problem_args::ProblemArgs;
use crate::cli::command::Verdict;
use crate::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::plan::file::PlanFile;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct PlanArgs {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// A plan file, as `solve --plan` writes it
    pub plan: PathBuf,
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

/// Reads the plan, and warns if it is not valid.
pub(super) fn load_for_inspection(input: &PlanArgs) -> Result<(Problem, Plan, Verification)> {
    let file = PlanFile::read(&input.plan)?;
    let problem = input.problem.load_for(&file)?;
    let (plan, verification) = judge(&file, &problem);
    warn_if_invalid(&problem, &verification);
    Ok((problem, plan, verification))
}

/// As [`load_for_inspection`], and routes a plan that only names poles.
pub(super) fn load_routed(input: &PlanArgs) -> Result<(Problem, Plan, Verification)> {
    let file = PlanFile::read(&input.plan)?;
    if file.routes.is_some() {
        return load_for_inspection(input);
    }
    let problem = input.problem.load_for(&file)?;
    let (named, unknown) = file.resolve(&problem);
    if let Some(first) = unknown.first() {
        return Err(Error::in_file(&input.plan, &first.message));
    }
    let plan = problem.route(&named.daps);
    let verification = problem.verify(&plan);
    warn_if_invalid(&problem, &verification);
    Ok((problem, plan, verification))
}

fn warn_if_invalid(problem: &Problem, verification: &Verification) {
    if let [first, rest @ ..] = verification.violations() {
        let scenario = problem.scenario().name();
        eprintln!("warning: the plan is not valid under the scenario {scenario:?}: {first}");
        if !rest.is_empty() {
            eprintln!("warning: `dapbench verify` lists that and {} more", rest.len());
        }
    }
}
