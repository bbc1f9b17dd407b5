//! Commands that look closely at one plan.

mod plot;
mod simulate;

use super::problem_args::ProblemArgs;
use super::{Context, Verdict};
use crate::error::Result;
use crate::model::plan::Plan;
use crate::model::plan_file::PlanFile;
use crate::model::problem::Problem;
use crate::model::verify::Verification;
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Send packets through a plan, and set their on-time share beside the model's figure
    #[command(after_help = simulate::EXAMPLE)]
    Simulate(simulate::Arguments),
    /// Draw a plan's map, and its distributions of meters per DAP, hops and queueing delay
    #[command(after_help = plot::EXAMPLE)]
    Plot(plot::Arguments),
}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<Verdict> {
        match self {
            Self::Simulate(arguments) => arguments.run(),
            Self::Plot(arguments) => arguments.run(),
        }
    }
}

#[derive(clap::Args)]
struct PlanArgs {
    #[command(flatten)]
    problem: ProblemArgs,
    /// A plan file, as `solve --plan` writes it
    plan: PathBuf,
}

impl PlanArgs {
    /// Reads the plan, and warns if it is not valid or was made for another problem.
    fn load(&self) -> Result<(Problem, Plan, Verification)> {
        let problem = self.problem.load()?;
        let file = PlanFile::read(&self.plan)?;
        let (plan, verification) = file.verify(&problem);
        if file.problem.is_some_and(|hash| hash != problem.hash()) {
            eprintln!(
                "warning: this is not the problem that the plan was made for; see --scenario"
            );
        }
        if let [first, rest @ ..] = verification.violations() {
            let scenario = problem.scenario().name();
            eprintln!("warning: the plan is not valid under the scenario {scenario:?}: {first}");
            if !rest.is_empty() {
                eprintln!("warning: `dapbench verify` lists that and {} more", rest.len());
            }
        }
        Ok((problem, plan, verification))
    }
}

fn verdict_on(verification: &Verification) -> Verdict {
    if verification.is_valid() { Verdict::Done } else { Verdict::Failed }
}
