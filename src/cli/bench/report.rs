//! `dapbench report`

use super::table_args::TableArgs;
use crate::cli::Verdict;
use crate::error::{Error, Result};
use crate::harness::standing::Standings;
use crate::harness::store::Results;
use std::path::PathBuf;

/// Print tables from stored results, without running anything
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dapbench report results --layout paper --format latex")]
pub(crate) struct Report {
    /// Folders that `compare --out` wrote. Several are merged
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Show only these methods. The others' bounds still count
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    methods: Vec<String>,
    #[command(flatten)]
    tables: TableArgs,
}

impl Report {
    pub(super) fn run(self) -> Result<Verdict> {
        self.tables.validate()?;
        let mut results = Results::open(&self.folders)?;
        self.tables.set_gaps(&mut results.records);
        let all = results.records.clone();
        if let Some(absent) =
            self.methods.iter().find(|&it| all.iter().all(|run| run.name.method != *it))
        {
            return Err(Error::Usage(format!("the results hold no run of {absent:?}")));
        }
        results
            .records
            .retain(|run| self.methods.is_empty() || self.methods.contains(&run.name.method));
        self.tables.print(&results.records)?;
        Ok(super::audit(&all, Standings::best_known()))
    }
}
