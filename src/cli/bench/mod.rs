//! Commands that run methods and report on them.

mod best_known;
mod check;
mod compare;
mod internal;
mod list;
mod remarks;
mod report;
mod run_args;
mod solve;
mod table_args;

use crate::cli::command::{Context, Verdict};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Compare(compare::Compare),
    Solve(solve::Solve),
    Report(report::Report),
    Check(check::Check),
    List(list::List),
    BestKnown(best_known::UpdateBestKnown),
    #[command(hide = true)]
    Internal(internal::Internal),
}

impl Command {
    pub(super) fn run(self, context: &Context) -> Result<Verdict> {
        match self {
            Self::Compare(command) => command.run(context),
            Self::Solve(command) => command.run(context),
            Self::Report(command) => command.run(),
            Self::Check(command) => command.run(context),
            Self::List(command) => command.run(context),
            Self::BestKnown(command) => command.run(),
            Self::Internal(command) => command.run(context),
        }
    }
}
