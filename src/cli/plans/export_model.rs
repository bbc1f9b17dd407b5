//! `dapbench export-model`.

use crate::budget::Deadline;
use crate::cli::command::{Verdict, print};
use crate::cli::problem_args::ProblemArgs;
use crate::error::{Error, Result};
use crate::model_export::{Exported, Model, export};
use crate::solver::{ModelSize, Solved};
use std::path::PathBuf;
use std::time::Duration;

/// Write an integer program as MPS or LP, for CPLEX, Gurobi, SCIP or another solver
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    dapbench export-model kotka --scenario four-hop --model cover --out kotka.lp --solve")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Which program to write
    #[arg(long, default_value = "cover")]
    model: Model,
    /// The file to write, ending in .mps or .lp, or in .hgr for a cover in PACE 2025's hitting-set format
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Also solve the program with HiGHS (CBC in a build without it), and print its objective
    #[arg(long)]
    solve: bool,
    /// Stop solving, and adding rows to a cover, after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    time_limit: f64,
}

pub(super) fn run(arguments: &Arguments) -> Result<Verdict> {
    let Arguments { problem, model, out, solve, time_limit } = arguments;
    if !matches!(out.extension().and_then(|it| it.to_str()), Some("mps" | "lp" | "hgr")) {
        return Err(Error::Usage(format!("--out must end in .mps, .lp or .hgr, and is {out:?}")));
    }
    let limit = Duration::try_from_secs_f64(*time_limit)
        .map_err(|_| Error::Usage(format!("--time-limit cannot be {time_limit}")))?;
    let (problem, deadline) = (problem.load()?, Deadline::after(Some(limit)));
    let Exported { size, solved } = export(&problem, *model, out, *solve, &deadline)?;
    let ModelSize { variables, constraints, nonzeros } = size;
    print(format!("{variables} variables, {constraints} constraints, {nonzeros} nonzeros\n"))?;
    match solved {
        Some(Solved::Optimal { objective, .. }) => {
            print(format!("objective {}\n", problem.cost_of_steps(objective)))?
        }
        Some(Solved::Stopped { bound, .. }) => {
            print(format!("objective at least {}\n", problem.cost_of_steps(bound)))?
        }
        None => {}
    }
    if deadline.was_hit() {
        eprintln!(
            "warning: stopped by --time-limit; the program is a valid bound, perhaps a weaker one"
        );
    }
    Ok(Verdict::Done)
}
