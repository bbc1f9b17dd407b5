//! Commands that make and convert instances.

mod crop;
mod destination;
mod export_plan;
mod generate;
mod import;
mod import_files;
mod import_network;
mod import_summary;

use crate::cli::command::{Context, Verdict};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Generate(generate::Arguments),
    Crop(crop::Arguments),
    Import(Box<import::Arguments>),
    ExportPlan(export_plan::Arguments),
}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<Verdict> {
        match self {
            Self::Generate(arguments) => arguments.run(),
            Self::Crop(arguments) => arguments.run(),
            Self::Import(arguments) => arguments.run(),
            Self::ExportPlan(arguments) => arguments.run(),
        }
    }
}
