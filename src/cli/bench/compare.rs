//! `dapbench compare`

use super::remarks::audit;
use super::run_args::{RunArgs, count};
use super::table_args::TableArgs;
use crate::cli::command::{Context, Verdict, print};
use crate::error::{Error, Result};
use crate::harness::job::Shard;
use crate::harness::simulate::simulate;
use crate::harness::slurm::JobArray;
use crate::harness::standing::Standings;
use crate::harness::store::{Plans, Store};
use crate::harness::suite::{Suite, expand};
use std::ffi::OsString;
use std::path::PathBuf;

/// Run methods on instances or suites, and print them side by side
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dapbench compare ieee9500 kotka --scenario four-hop")]
pub(crate) struct Compare {
    /// Instances (built-in names, folders or tables) and suites (built-in names or TOML files)
    #[arg(value_name = "INSTANCE|SUITE", default_value = "default")]
    inputs: Vec<PathBuf>,
    /// Run only a suite's instances of these grades, such as easy, hard or open in `standard`
    #[arg(long = "grade", value_name = "A,B", value_delimiter = ',')]
    grades: Vec<String>,
    /// Simulate each valid plan after the runs, and show the share of packets that came on time
    #[arg(long)]
    simulate: bool,
    #[command(flatten)]
    runs: RunArgs,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Clusters")]
struct ClusterArgs {
    /// Make only part I of N of the runs, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Submit the runs to Slurm as an array of N tasks, one for each shard
    #[arg(long, value_name = "N", value_parser = count, requires = "out", conflicts_with = "shard")]
    slurm: Option<usize>,
    /// An option for sbatch, such as --sbatch=--time=8:00:00 (repeatable)
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Print the Slurm script, and submit nothing
    #[arg(long, requires = "slurm")]
    dry_run: bool,
}

impl Compare {
    pub(super) fn run(self, context: &Context) -> Result<Verdict> {
        let Self { inputs, grades, simulate: simulates, runs, tables, cluster } = self;
        tables.validate()?;
        let (mut suites, choices) =
            (Suite::from_arguments(&inputs, &context.method_names())?, runs.choices()?);
        for (suite, input) in suites.iter_mut().zip(&inputs) {
            let named = |cause| Error::Usage(format!("{}: {cause}", input.display()));
            suite.keep_grades(&grades).map_err(named)?;
        }
        let mut store = Store::create(runs.out.as_deref().filter(|_| !cluster.dry_run))?;
        if simulates {
            store.keep_plans(Plans::WrittenAfterwards);
        }
        let scheduler = runs.scheduler(&store)?;
        let mut jobs = expand(&suites, &choices, &context.methods, &store)?;
        if let (Some(tasks), Some(out)) = (cluster.slurm, &runs.out) {
            let threads = jobs.iter().map(|job| job.limits.threads).max().unwrap_or(1);
            let array =
                JobArray { arguments: task_arguments(), tasks, cpus_per_task: runs.jobs * threads };
            print(if cluster.dry_run {
                array.script()?
            } else {
                array.submit(out, &cluster.sbatch)?
            })?;
            return Ok(Verdict::Done);
        }
        if let Some(shard) = cluster.shard {
            jobs = shard.select(jobs);
        }
        let mut records = scheduler.run(&jobs)?;
        if simulates {
            simulate(&store, &mut records, runs.quiet)?;
        }
        tables.set_gaps(&mut records);
        tables.print(&records)?;
        Ok(audit(&records, Standings::best_known()))
    }
}

/// The arguments that followed `compare`, without those that ask for submission.
fn task_arguments() -> Vec<OsString> {
    let (mut given, mut kept) = (std::env::args_os().skip(2), Vec::new());
    while let Some(argument) = given.next() {
        match argument.to_str().unwrap_or_default() {
            "--" => kept.extend([argument].into_iter().chain(&mut given)),
            "--slurm" | "--sbatch" => drop(given.next()),
            "--dry-run" => {}
            joined if joined.starts_with("--slurm=") || joined.starts_with("--sbatch=") => {}
            _ => kept.push(argument),
        }
    }
    kept
}
