//! Commands that run methods and report on them.

use super::{Context, Verdict};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<Verdict> {
        match self {}
    }
}
