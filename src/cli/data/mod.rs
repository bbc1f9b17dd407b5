//! Commands that make and convert instances.

mod crop;
mod destination;
mod generate;

use super::{Context, Verdict};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Generate(generate::Arguments),
    Crop(crop::Arguments),
}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<Verdict> {
        match self {
            Self::Generate(arguments) => arguments.run(),
            Self::Crop(arguments) => arguments.run(),
        }
    }
}
