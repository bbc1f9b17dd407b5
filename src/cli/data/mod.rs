//! Commands that make and convert instances.

use super::{Context, Verdict};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<Verdict> {
        match self {}
    }
}
