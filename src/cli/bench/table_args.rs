//! The arguments that say how to show records.

use crate::cli::command::print;
use crate::error::{Error, Result};
use crate::harness::record::Record;
use crate::harness::standing::Standings;
use crate::report::layouts::{Layout, tables};
use crate::report::markup::{csv, latex, markdown, terminal};
use crate::report::seeds::spreads;
use crate::report::summary::summarise;
use crate::report::versus::matchups;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Table,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
    Csv,
    Json,
    /// One page with charts and maps (`report` only)
    Html,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub(super) struct TableArgs {
    /// How to write the results
    #[arg(long, default_value = "table")]
    pub format: Format,
    /// The tables to show [default: runs,summary; in CSV and JSON, runs]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    layout: Vec<Layout>,
    /// Measure gaps against the built-in best-known bounds too
    #[arg(long)]
    best_known: bool,
    /// Write LaTeX as a whole document
    #[arg(long)]
    standalone: bool,
}

impl TableArgs {
    /// Refuses what cannot be shown, before any run is made.
    pub fn validate(&self) -> Result<()> {
        if self.format == Format::Html {
            return Err(html_needs_a_folder());
        }
        if matches!(self.format, Format::Csv | Format::Json) && self.layout.len() > 1 {
            return Err(Error::Usage("CSV and JSON hold one table: give one --layout".to_owned()));
        }
        if self.standalone && self.format != Format::Latex {
            return Err(Error::Usage("--standalone needs --format latex".to_owned()));
        }
        Ok(())
    }

    /// For a single run, which needs no summing up.
    pub fn without_summary(mut self) -> Self {
        if self.layout.is_empty() {
            self.layout.push(Layout::Runs);
        }
        self
    }

    pub fn set_gaps(&self, records: &mut [Record]) {
        let known = if self.best_known { Standings::best_known() } else { Standings::default() };
        known.set_gaps(records);
    }

    pub fn print(&self, records: &[Record]) -> Result<()> {
        let tables = || match &self.layout[..] {
            [] => tables(records, &[Layout::Runs, Layout::Summary]),
            chosen => tables(records, chosen),
        };
        print(match (self.format, self.layout.first().copied().unwrap_or(Layout::Runs)) {
            (Format::Table, _) => terminal::render(&tables()),
            (Format::Markdown, _) => markdown::render(&tables()),
            (Format::Latex, _) => latex::render(&tables(), self.standalone),
            (Format::Html, _) => return Err(html_needs_a_folder()),
            (Format::Csv | Format::Json, layout) => match layout {
                Layout::Runs | Layout::Paper => self.data(records, layout),
                Layout::Summary => self.data(&summarise(records), layout),
                Layout::Versus => self.data(&matchups(records), layout),
                Layout::Seeds => self.data(&spreads(records), layout),
            },
        })
    }

    fn data(&self, items: &[impl serde::Serialize], layout: Layout) -> String {
        match self.format {
            Format::Csv => csv::render(items, layout),
            _ => serde_json::to_string_pretty(items).expect("plain data always serializes") + "\n",
        }
    }
}

fn html_needs_a_folder() -> Error {
    Error::Usage("for HTML, run with --out DIR, then `dapbench report DIR --format html`".into())
}
