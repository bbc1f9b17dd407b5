//! Commands that look closely at one plan, or at what its last meters cost.

mod format;
mod outages;
mod plot;
mod simulate;
mod tradeoff;

use crate::cli::command::{Context, Verdict};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Send packets through a plan, and set their on-time share beside the model's figure
    #[command(after_help = simulate::EXAMPLE)]
    Simulate(simulate::Arguments),
    /// Draw a plan's map, and its distributions of meters per DAP, hops and queueing delay
    #[command(after_help = plot::EXAMPLE)]
    Plot(plot::Arguments),
    /// Take out each DAP of a plan in turn, and report who loses service
    #[command(after_help = outages::EXAMPLE)]
    Outages(outages::Arguments),
    /// Find the least cost for a share of the meters, or the most meters for a budget
    #[command(after_help = tradeoff::EXAMPLE)]
    Tradeoff(tradeoff::Arguments),
}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<Verdict> {
        match self {
            Self::Simulate(arguments) => arguments.run(),
            Self::Outages(arguments) => arguments.run(),
            Self::Tradeoff(arguments) => arguments.run(),
            Self::Plot(arguments) => arguments.run(),
        }
    }
}
