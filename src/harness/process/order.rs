//! What the harness, the supervisor and the worker of a run agree on.

use crate::error::{Error, Result};
use crate::harness::files::parse_json;
use crate::harness::job::Runner;
use crate::harness::limits::Limits;
use crate::harness::os::this_program;
use crate::harness::store::read_instance;
use crate::model::problem::Problem;
use crate::model::scenario::Scenario;
use serde::{Deserialize, Serialize};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

const ORDER: &str = "order.json";
pub(super) const PLAN: &str = "verified-plan.json";
pub(super) const LOG: &str = "log";
pub(super) const PANICKED: &str = "the method panicked";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Stage {
    Solve,
    /// Under no limit, and not measured.
    Salvage,
}

/// What a worker is to do.
#[derive(Serialize, Deserialize)]
pub(super) struct Order {
    pub instance_name: String,
    pub instance_file: PathBuf,
    pub scenario_file: PathBuf,
    pub runner: Runner,
    pub seed: u64,
    pub limits: Limits,
    pub keeps_plan: bool,
    /// For a second worker: a limit or a crash ended the first one's method.
    pub was_cut_short: bool,
}

impl Order {
    pub fn read(scratch: &Path) -> Result<Self> {
        let file = scratch.join(ORDER);
        parse_json(&std::fs::read(&file).map_err(Error::io(&file))?, "an order", &file)
    }

    pub fn load(&self) -> Result<Problem> {
        let instance = read_instance(&self.instance_file, &self.instance_name)?;
        let file = &self.scenario_file;
        Problem::new(instance, Scenario::from_toml(&crate::formats::text::read(file)?, file)?)
    }

    pub fn write(&self, scratch: &Path) -> Result<()> {
        let file = scratch.join(ORDER);
        let json = serde_json::to_vec(self).map_err(|cause| Error::in_file(&file, cause))?;
        std::fs::write(&file, json).map_err(Error::io(&file))
    }
}

pub(super) fn this_program_as(role: &str, scratch: &Path, stage: Stage) -> Result<Command> {
    let mut command = Command::new(this_program().map_err(Error::io("this program"))?);
    let stage = if stage == Stage::Solve { "solve" } else { "salvage" };
    command.arg0("dapbench").args(["internal", role, stage]).arg(scratch);
    Ok(command)
}
