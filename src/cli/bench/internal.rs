//! `dapbench internal`: how the program starts the processes of a run. No promise covers it.

use crate::cli::command::{Context, Verdict, print};
use crate::error::Result;
use crate::harness::process::{Stage, supervise, work};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(crate) struct Internal {
    role: Role,
    stage: Stage,
    scratch: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Role {
    Supervise,
    Work,
}

impl Internal {
    pub(super) fn run(self, context: &Context) -> Result<Verdict> {
        match self.role {
            Role::Supervise => print([b"\n", &*supervise(&self.scratch, self.stage)?].concat())?,
            Role::Work => work(&self.scratch, self.stage, &context.methods)?,
        }
        Ok(Verdict::Done)
    }
}
