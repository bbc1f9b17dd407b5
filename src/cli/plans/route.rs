//! `dapbench route`.

use crate::cli::command::{Verdict, print};
use crate::cli::plan_args::{PlanArgs, load_routed, verdict_on};
use crate::error::Result;

/// Route the meters to a list of poles
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dapbench route kotka poles.json --scenario four-hop")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    input: PlanArgs,
}

pub(super) fn run(arguments: &Arguments) -> Result<Verdict> {
    let (_, _, verification) = load_routed(&arguments.input)?;
    print(format!("{} DAPs, {} meters unserved\n", verification.daps(), verification.unserved()))?;
    Ok(verdict_on(&verification))
}
