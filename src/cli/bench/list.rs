//! `dapbench list`

use crate::cli::command::{Context, Verdict, print};
use crate::error::Result;
use crate::harness::suite::Suite;
use crate::instance::builtin;
use crate::model::scenario::Scenario;
use crate::report::markup::terminal;
use crate::report::table::{Column, Group, Table};
use clap::ValueEnum;

/// Show the built-in instances, suites, scenarios and methods
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dapbench list methods")]
pub(crate) struct List {
    /// Show only these
    kind: Option<Kind>,
    /// Print bare names, one on each line
    #[arg(long, requires = "kind")]
    names: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Instances,
    Suites,
    Scenarios,
    Methods,
}

impl List {
    pub(super) fn run(self, context: &Context) -> Result<Verdict> {
        let kinds = if self.kind.is_some() { self.kind.as_slice() } else { Kind::value_variants() };
        let tables: Vec<Table> = kinds.iter().map(|kind| kind.table(context)).collect();
        let names = tables[0].groups.iter().map(|group| format!("{}\n", group.label[0]));
        print(if self.names { names.collect() } else { terminal::render(&tables) })?;
        Ok(Verdict::Done)
    }
}

impl Kind {
    fn table(self, context: &Context) -> Table {
        let group = |(name, text): (&str, &str)| Group {
            label: vec![name.into()],
            rows: vec![vec![text.into()]],
        };
        let (title, groups) = match self {
            Self::Instances => ("Instance", builtin::catalogue().map(group).collect()),
            Self::Suites => ("Suite", Suite::catalogue().map(group).collect()),
            Self::Scenarios => ("Scenario", Scenario::catalogue().map(group).collect()),
            Self::Methods => (
                "Method",
                context.methods.iter().map(|it| group((it.name(), it.description()))).collect(),
            ),
        };
        Table {
            columns: vec![Column::text(title), Column::text("What it is")],
            groups,
            notes: Vec::new(),
        }
    }
}
