//! `dapbench best-known`

use super::remarks::audit;
use crate::cli::command::{Verdict, print};
use crate::error::Result;
use crate::harness::best_known::BestKnown;
use crate::harness::record::counted;
use crate::harness::results::Results;
use crate::harness::standing::Standings;
use std::path::PathBuf;

/// Keep the best plan and bound of each problem in stored results, in one small file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dapbench best-known results --file instances/best-known.json")]
pub(crate) struct UpdateBestKnown {
    /// Folders that `compare --out` wrote
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The file to write. Better plans and bounds that it holds already are kept
    #[arg(long, value_name = "FILE")]
    file: PathBuf,
    /// Drop the problems that the results do not hold
    #[arg(long)]
    prune: bool,
}

impl UpdateBestKnown {
    pub(super) fn run(self) -> Result<Verdict> {
        let (results, mut known) = (Results::open(&self.folders)?, BestKnown::read(&self.file)?);
        if audit(&results.records, Standings::of(&known)) == Verdict::Failed {
            return Ok(Verdict::Failed);
        }
        if self.prune {
            known.keep_only(&results.records);
        }
        known.update(&results)?;
        known.write(&self.file)?;
        let entries = known.entries();
        let proven = entries.iter().filter(|it| it.is_proven()).count();
        print(format!("{}, {proven} with a proven optimum\n", counted(entries.len(), "problem")))?;
        Ok(Verdict::Done)
    }
}
