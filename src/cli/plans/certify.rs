//! `dapbench certify`.

use crate::budget::Deadline;
use crate::certificate::certify;
use crate::cli::command::{Verdict, print};
use crate::cli::plan_args::PlanArgs;
use crate::error::Result;
use crate::harness::record::counted;
use crate::harness::suite::positive;
use std::path::PathBuf;
use std::time::Duration;

/// Write a proof of a lower bound that anyone can check with VeriPB, without trusting this program
#[derive(clap::Args)]
#[command(
    after_help = "Exits with 1 if the certified bound is below the plan, or the plan is not valid.\n\n\
    Example:\n  dapbench certify kotka plan.json --scenario four-hop --out proof\n  \
    python3 proof/check.py"
)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    input: PlanArgs,
    /// The folder for the covering problem, its tables, the proof and the checker
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Stop after this long, and certify the best bound so far
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = time_limit)]
    time_limit: Duration,
}

pub(in crate::cli) fn time_limit(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().map_err(|_| "must be a number of seconds")?;
    positive(seconds).map(Duration::from_secs_f64)
}

pub(super) fn run(arguments: &Arguments) -> Result<Verdict> {
    let (problem, plan, verification) = arguments.input.load()?;
    if let Some(violation) = verification.violations().first() {
        print(format!("not certified: the plan is not valid: {violation}\n"))?;
        return Ok(Verdict::Failed);
    }
    let deadline = Deadline::after(Some(arguments.time_limit));
    let found = certify(&problem, &plan, &arguments.out, &deadline)?;
    print(format!(
        "{}\nWrote {} and a proof of {} in {} to {}. Its check.py checks them with VeriPB\n",
        found.verdict(&problem),
        counted(found.rows, "row"),
        counted(found.nodes, "node"),
        counted(found.proof_bytes as usize, "byte"),
        arguments.out.display()
    ))?;
    Ok(if found.meets_plan() { Verdict::Done } else { Verdict::Failed })
}
