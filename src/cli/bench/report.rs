//! `dapbench report`

use super::remarks::audit;
use super::table_args::{Format, TableArgs};
use crate::cli::command::{Verdict, print};
use crate::error::{Error, Result};
use crate::harness::results::Results;
use crate::harness::standing::Standings;
use crate::report::figures::{report_figures, write_figures};
use crate::report::html;
use std::path::PathBuf;

/// Print tables or an HTML page from stored results, without running anything
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dapbench report results --layout paper --format latex\n  dapbench report results --format html > report.html"
)]
pub(crate) struct Report {
    /// Folders that `compare --out` wrote. Several are merged
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Show only these methods. The others' bounds still count
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    methods: Vec<String>,
    /// Also write each chart of the HTML report into this folder, as SVG
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
    /// Show on the HTML report's maps who loses service if one DAP fails. This routes each plan
    /// again for each of its DAPs
    #[arg(long)]
    outages: bool,
    #[command(flatten)]
    tables: TableArgs,
}

impl Report {
    pub(super) fn run(self) -> Result<Verdict> {
        let as_page = self.tables.format == Format::Html;
        if !as_page {
            self.tables.validate()?;
        }
        if self.outages && !as_page {
            let cause = "--outages needs --format html; `dapbench outages` prints a plan's table";
            return Err(Error::Usage(cause.to_owned()));
        }
        let mut results = Results::open(&self.folders)?;
        self.tables.set_gaps(&mut results.records);
        if as_page {
            results.catch_up();
        }
        let all = results.records.clone();
        if let Some(absent) =
            self.methods.iter().find(|&it| all.iter().all(|run| run.name.method != *it))
        {
            return Err(Error::Usage(format!("the results hold no run of {absent:?}")));
        }
        results
            .records
            .retain(|run| self.methods.is_empty() || self.methods.contains(&run.name.method));
        if as_page {
            print(html::render(&results, self.outages))?;
        } else {
            self.tables.print(&results.records)?;
        }
        if let Some(folder) = &self.figures {
            write_figures(&report_figures(&results.records), folder)?;
        }
        Ok(audit(&all, Standings::best_known()))
    }
}
