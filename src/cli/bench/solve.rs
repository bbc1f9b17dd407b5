//! `dapbench solve`

use super::remarks::audit;
use super::run_args::{LimitArgs, program};
use super::table_args::TableArgs;
use crate::cli::command::{Context, Verdict, check_writable};
use crate::cli::problem_args::ProblemArgs;
use crate::error::{Error, Result};
use crate::harness::program::Sources;
use crate::harness::progress::Showing;
use crate::harness::record::{counted, printable};
use crate::harness::schedule::Scheduler;
use crate::harness::standing::Standings;
use crate::harness::store::{Plans, Store};
use crate::harness::suite::{Choices, Suite, expand};
use crate::model::plan::caution::RoutingWarning;
use crate::run::outcome::Status;
use std::fs::File;
use std::path::PathBuf;

/// Run one method on one instance, and write its verified plan
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dapbench solve kotka --scenario four-hop --method exact-highs --plan plan.json"
)]
pub(crate) struct Solve {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The method, as `dapbench list` names it
    #[arg(long, value_name = "NAME", default_value = "search")]
    method: String,
    /// Run your own program in place of a method
    #[arg(long, value_name = "NAME=COMMAND", conflicts_with = "method")]
    program: Option<String>,
    /// Where to write the plan
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    tables: TableArgs,
}

impl Solve {
    pub(super) fn run(self, context: &Context) -> Result<Verdict> {
        self.tables.validate()?;
        let mut store = Store::create(None)?;
        if let Some(file) = &self.plan {
            check_writable(file)?;
            store.keep_plans(Plans::WrittenInTheRun);
        }
        let program =
            self.program.map(|text| program(&text, &mut Sources::default())).transpose()?;
        let choices = Choices {
            scenarios: vec![self.problem.load_scenario()?],
            methods: vec![program.as_ref().map_or(self.method, |it| it.name.clone())],
            programs: Vec::from_iter(program),
            seeds: vec![self.seed],
            settings: self.limits.settings(),
            ..Choices::default()
        };
        let showing = if self.quiet { Showing::Quiet } else { Showing::BarOnly };
        let scheduler = Scheduler::new(&store, 1, showing)?;
        let suites = [Suite::of_instance(&self.problem.instance)];
        let mut records = scheduler.run(&expand(&suites, &choices, &context.methods, &store)?)?;
        self.tables.set_gaps(&mut records);
        let record = &records[0];
        if record.status == Status::TooLarge && record.required.is_none() {
            return Err(Error::TooLarge(record.message.clone().unwrap_or_default()));
        }
        if let (Some(file), Some(stored)) = (&self.plan, store.plan_file(record)) {
            let copy = || std::io::copy(&mut File::open(stored)?, &mut File::create(file)?);
            copy().map_err(Error::io(file))?;
        }
        self.tables.without_summary().print(&records)?;
        if let Some(unserved @ 1..) = record.unserved {
            eprintln!("warning: the plan leaves {} unserved", counted(unserved, "required meter"));
        }
        if let Some(warning) = record.fails_if_self_routed() {
            eprintln!("warning: {warning}; {}", RoutingWarning::REMEDY);
        }
        let verdict = audit(&records, Standings::best_known());
        if record.daps.is_none() && record.status != Status::Invalid {
            eprintln!("error: no plan was found: {}", printable(&record.describe()));
            return Ok(Verdict::Failed);
        }
        Ok(verdict)
    }
}
