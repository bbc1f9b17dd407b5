//! Commands that look closely at one plan.

mod plot;
mod simulate;

use super::plan_args::{PlanArgs, judge};
use super::{Context, Verdict};
use crate::error::Result;
use crate::model::plan::Plan;
use crate::model::plan_file::PlanFile;
use crate::model::problem::Problem;
use crate::model::verify::Verification;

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

/// Reads the plan, and warns if it is not valid.
fn load(input: &PlanArgs) -> Result<(Problem, Plan, Verification)> {
    let file = PlanFile::read(&input.plan)?;
    let problem = input.problem.load_for(&file)?;
    let (plan, verification) = judge(&file, &problem);
    if let [first, rest @ ..] = verification.violations() {
        let scenario = problem.scenario().name();
        eprintln!("warning: the plan is not valid under the scenario {scenario:?}: {first}");
        if !rest.is_empty() {
            eprintln!("warning: `dapbench verify` lists that and {} more", rest.len());
        }
    }
    Ok((problem, plan, verification))
}
