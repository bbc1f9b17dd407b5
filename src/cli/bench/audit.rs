//! What every command that shows records says about them on standard error.

use crate::cli::Verdict;
use crate::harness::record::{Record, counted, printable};
use crate::harness::standing::Standings;
use crate::model::required::Exclusion;
use crate::report::summary::grouped;
use crate::run::outcome::Status;

/// Tells of congested meters, invalid plans, and results that contradict each other or `known`.
pub(super) fn audit(records: &[Record], known: Standings) -> Verdict {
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
