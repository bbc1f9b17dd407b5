//! The arguments that say what to run, and under which limits.

use crate::error::{Error, Result};
use crate::harness::job::Runner;
use crate::harness::suite::{Choices, Entrant, RunSettings, modest_count, positive};
use crate::harness::user_program::Program;
use crate::model::scenario::Scenario;
use std::path::{Path, PathBuf};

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
    /// Make each run N times, and report the median time and its spread [default: 1]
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
    /// How many runs to make at once
    #[arg(long, short, value_name = "N", value_parser = count, default_value = "1")]
    pub jobs: usize,
    /// Show no progress
    #[arg(long, short)]
    pub quiet: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl RunArgs {
    pub fn choices(&self) -> Result<Choices> {
        let mut programs: Vec<Entrant> = Vec::new();
        for text in &self.programs {
            let program = program(text)?;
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
            seeds: self.seeds.clone(),
            settings: self.limits.settings(),
            ..Choices::default()
        })
    }
}

fn program(text: &str) -> Result<Entrant> {
    let Some((name, command)) = text.split_once('=').filter(|(name, _)| !name.is_empty()) else {
        return Err(Error::Usage(format!("--program {text:?} is not of the form NAME=COMMAND")));
    };
    let program = Program::new(&Program::split(command)?, Path::new(""), &[], true)?;
    Ok(Entrant { runner: Runner::Program(program), ..Entrant::method(name) })
}

fn limit(text: &str) -> Result<f64, String> {
    positive(text.parse().map_err(|_| "must be a plain number, with no unit")?)
}

pub(super) fn count(text: &str) -> Result<usize, String> {
    modest_count(text.parse().map_err(|_| "must be a whole number")?)
}
