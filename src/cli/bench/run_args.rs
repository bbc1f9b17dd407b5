//! The arguments that say what to run, and under which limits.

use crate::error::{Error, Result};
use crate::harness::job::Runner;
use crate::harness::program::{Declared, Params, Sources};
use crate::harness::progress::Showing;
use crate::harness::schedule::Scheduler;
use crate::harness::store::Store;
use crate::harness::suite::{Choices, Entrant, RunSettings, modest_count, positive, read_methods};
use crate::methods::built_in_methods;
use crate::model::scenario::Scenario;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitArgs {
    /// Wall time for each run [default: 60 for exact-*, ip-*, paper-* and your programs, else none]
    #[arg(long, value_name = "SECONDS", value_parser = limit, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Memory for each run, over all its processes [default: none]
    #[arg(long, value_name = "MB", value_parser = limit, allow_negative_numbers = true)]
    memory_limit: Option<f64>,
    /// Threads for each run [default: 1]
    #[arg(long, value_name = "N", value_parser = count)]
    threads: Option<usize>,
    /// Make each run N times, the methods in turns, and report the median time and its spread [default: 1]
    #[arg(long, value_name = "N", value_parser = count)]
    repeat: Option<usize>,
}

impl LimitArgs {
    pub fn settings(&self) -> RunSettings {
        let Self { time_limit: time_limit_s, memory_limit: memory_limit_mb, threads, repeat } =
            *self;
        RunSettings { time_limit_s, memory_limit_mb, threads, repeat }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Runs (these override a suite)")]
pub(super) struct RunArgs {
    /// The methods to run, as `dapbench list` or the suite names them
    #[arg(long, alias = "method", value_name = "A,B", value_delimiter = ',')]
    pub methods: Vec<String>,
    /// Run your own program too, as a method of this name (repeatable)
    #[arg(long = "program", value_name = "NAME=COMMAND")]
    programs: Vec<String>,
    /// Run the methods of this file too, which holds only `methods = [...]` as in a suite
    #[arg(long, value_name = "FILE")]
    methods_file: Option<PathBuf>,
    /// Run only the problems that match, as INSTANCE or INSTANCE/SCENARIO with * and ? (repeatable)
    #[arg(long, value_name = "GLOB", value_delimiter = ',')]
    pub only: Vec<String>,
    /// A built-in scenario or a TOML file (repeatable) [default: paper]
    #[arg(long = "scenario", value_name = "NAME|FILE")]
    pub scenarios: Vec<PathBuf>,
    /// Change one setting of every scenario (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    changes: Vec<String>,
    /// The seeds to run each method with [default: 0]
    #[arg(long = "seed", alias = "seeds", value_name = "N,M", value_delimiter = ',')]
    pub seeds: Vec<u64>,
    /// Save each run here as it finishes, and skip those already saved
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Make the runs that are already saved again
    #[arg(long)]
    rerun: bool,
    /// How many runs to make at once
    #[arg(long, short, value_name = "N", value_parser = count, default_value = "1")]
    pub jobs: usize,
    /// Show no progress
    #[arg(long, short)]
    pub quiet: bool,
    /// How standard error shows progress
    #[arg(long, value_name = "FORM", default_value = "text", conflicts_with = "quiet")]
    progress: ProgressForm,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ProgressForm {
    /// A bar on a terminal, and else a line for each run
    Text,
    /// An object on a line for each event
    Json,
}

impl RunArgs {
    pub fn scheduler<'a>(&self, store: &'a Store) -> Result<Scheduler<'a>> {
        let showing = match self.progress {
            _ if self.quiet => Showing::Quiet,
            ProgressForm::Text => Showing::BarOrLines,
            ProgressForm::Json => Showing::Json,
        };
        let scheduler = Scheduler::new(store, self.jobs, showing)?;
        Ok(if self.rerun { scheduler.rerunning_all() } else { scheduler })
    }

    pub fn choices(&self) -> Result<Choices> {
        let (built_in, mut sources) = (built_in_methods(), Sources::default());
        let known = Vec::from_iter(built_in.iter().map(|method| method.name()));
        let listed = self.methods_file.as_ref().map(|file| read_methods(file, &known));
        let mut programs = listed.transpose()?.unwrap_or_default();
        for text in &self.programs {
            let program = program(text, &mut sources)?;
            if programs.iter().any(|earlier| earlier.name == program.name) {
                return Err(Error::Usage(format!("two programs are called {:?}", program.name)));
            }
            programs.push(program);
        }
        Ok(Choices {
            scenarios: self.scenarios.iter().map(Scenario::load).collect::<Result<_>>()?,
            changes: self.changes.clone(),
            methods: self.methods.clone(),
            programs,
            only: self.only.clone(),
            seeds: self.seeds.clone(),
            settings: self.limits.settings(),
            ..Choices::default()
        })
    }
}

/// Reads the value of `--program`.
pub(super) fn program(text: &str, sources: &mut Sources) -> Result<Entrant> {
    let Some((name, command)) = text.split_once('=').filter(|(name, _)| !name.is_empty()) else {
        return Err(Error::Usage(format!("--program {text:?} is not of the form NAME=COMMAND")));
    };
    let declared = Declared { words: Declared::split(command)?, ..Declared::default() };
    declared.warn_of_unknown_placeholders(name, &Params::default());
    let runner = Runner::program(declared.program(Params::default(), sources)?);
    Ok(Entrant { runner, ..Entrant::method(name) })
}

fn limit(text: &str) -> Result<f64, String> {
    positive(text.parse().map_err(|_| "must be a plain number, with no unit")?)
}

pub(super) fn count(text: &str) -> Result<usize, String> {
    modest_count(text.parse().map_err(|_| "must be a whole number")?)
}
