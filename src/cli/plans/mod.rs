//! Commands that judge a plan or write out a model.

pub(super) mod certify;
mod export_model;
mod route;
mod verify;

use crate::cli::command::{Context, Verdict};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Route(route::Arguments),
    Verify(verify::Arguments),
    Certify(certify::Arguments),
    ExportModel(export_model::Arguments),
}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<Verdict> {
        match self {
            Self::Route(arguments) => route::run(&arguments),
            Self::Verify(arguments) => verify::run(&arguments),
            Self::Certify(arguments) => certify::run(&arguments),
            Self::ExportModel(arguments) => export_model::run(&arguments),
        }
    }
}
