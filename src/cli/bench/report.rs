//! `dapbench report`

use super::remarks::audit;
use super::table_args::{Format, TableArgs};
use crate::cli::command::{Verdict, print};
use crate::error::{Error, Result};
use crate::harness::record::{Record, printable};
use crate::harness::results::Results;
use crate::harness::standing::Standings;
use crate::report::figures::{FigureFormat, report_figures, write_figures};
use crate::report::{html, versions};
use std::collections::HashMap;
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
    /// Also write each chart of the HTML report into this folder
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
    /// How to write those charts
    #[arg(long, value_name = "A,B", value_delimiter = ',', default_value = "svg")]
    #[arg(requires = "figures")]
    figure_format: Vec<FigureFormat>,
    /// Also show the earlier versions of a method or instance that later runs in their folder
    /// have replaced
    #[arg(long)]
    all_versions: bool,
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
        let mut results = Results::read(&self.folders, self.all_versions)?;
        let stored = results.records.iter().map(|run| (run.id.clone(), stored_names(run)));
        let stored: HashMap<_, _> = stored.collect();
        let remarks = versions::tell_apart(&mut results);
        remarks.iter().for_each(|remark| eprintln!("note: {}", printable(remark)));
        self.tables.set_gaps(&mut results.records);
        if as_page {
            results.catch_up();
        }
        let all = results.records.clone();
        let is_called = |run: &Record, name: &String| {
            run.name.method == *name || stored[&run.id].contains(name)
        };
        if let Some(absent) =
            self.methods.iter().find(|it| !all.iter().any(|run| is_called(run, it)))
        {
            return Err(Error::Usage(format!("the results hold no run of {absent:?}")));
        }
        if !self.methods.is_empty() {
            results.records.retain(|run| self.methods.iter().any(|name| is_called(run, name)));
        }
        if as_page {
            print(html::render(&results, &remarks, self.outages))?;
        } else {
            self.tables.print(&results.records)?;
        }
        if let Some(folder) = &self.figures {
            write_figures(&report_figures(&results.records), folder, &self.figure_format)?;
        }
        Ok(audit(&all, Standings::best_known()))
    }
}

/// A method's name stands for all its versions, and without its parameters for all their values.
fn stored_names(run: &Record) -> [String; 2] {
    [run.name.method.clone(), run.method_family().to_owned()]
}
