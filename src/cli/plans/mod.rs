//! Commands that judge a plan or write out a model.

use super::{Context, Verdict};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<Verdict> {
        match self {}
    }
}
