//! Commands that run methods and report on them.

mod best_known;
mod check;
mod compare;
mod internal;
mod list;
mod report;
mod run_args;
mod solve;
mod table_args;

use super::{Context, Verdict};
use crate::error::Result;
use crate::harness::record::{Record, counted, printable};
use crate::harness::standing::Standings;
use crate::methods::outcome::Status;
use crate::model::required::Exclusion;
use crate::report::summary::grouped;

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

impl Context {
    fn method_names(&self) -> Vec<&str> {
        self.methods.iter().map(|method| method.name()).collect()
    }
}

/// Tells of congested meters, invalid plans, and results that contradict each other or `known`.
fn audit(records: &[Record], known: Standings) -> Verdict {
    let problems = grouped(records, |record| &record.problem);
    let congested = |record: &&Record| {
        let (name, count) = (&record.name, record.set_aside.get(&Exclusion::Congested)?);
        Some(format!("{} / {} ({})", name.instance, name.scenario, counted(*count, "meter")))
    };
    let congested = Vec::from_iter(problems.iter().filter_map(|it| it.iter().find_map(congested)));
    if !congested.is_empty() {
        const MOST_NAMED: usize = 5;
        let named = printable(&congested[..congested.len().min(MOST_NAMED)].join(", "));
        let more = if congested.len() > MOST_NAMED { ", ..." } else { "" };
        eprintln!(
            "warning: meters were set aside as congested, which is no proof that they cannot be \
             served, in {}: {named}{more}",
            counted(congested.len(), "problem")
        );
    }
    let invalid = records.iter().filter(|record| record.status == Status::Invalid);
    let invalid = invalid.map(|record| format!("{}: {}", record.name, record.describe()));
    let errors: Vec<String> = invalid.chain(known.contradictions(records)).collect();
    errors.iter().for_each(|error| eprintln!("error: {}", printable(error)));
    if errors.is_empty() { Verdict::Done } else { Verdict::Failed }
}
