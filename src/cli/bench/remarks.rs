//! What every command that shows records says about them on standard error.

use crate::cli::command::Verdict;
use crate::harness::record::{Record, counted, printable};
use crate::harness::standing::Standings;
use crate::model::required::{Exclusion, Limit};
use crate::report::notes;
use crate::report::summary::grouped;
use crate::run::outcome::Status;

/// Tells of congested meters, plans that fail under load, invalid plans, and results that
/// contradict each other or `known`.
pub(super) fn audit(records: &[Record], known: Standings) -> Verdict {
    let problems = grouped(records, |record| &record.problem);
    let congested = |record: &&Record| {
        let (name, count) = (&record.name, record.set_aside.get(&Exclusion::Congested)?);
        let limits = record.set_aside_by_limit.keys().filter(|&&limit| congests(limit, record));
        let limits = Vec::from_iter(limits.map(Limit::to_string)).join(" and ");
        let by = if limits.is_empty() { "" } else { ", by " };
        let meters = counted(*count, "meter");
        Some(format!("{} / {} ({meters}{by}{limits})", name.instance, name.scenario))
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
    if let Some(warning) = notes::load_warning(records) {
        eprintln!("warning: {}", printable(&warning));
    }
    let invalid = records.iter().filter(|record| record.status == Status::Invalid);
    let invalid = invalid.map(|record| format!("{}: {}", record.name, record.describe()));
    let errors: Vec<String> = invalid.chain(known.contradictions(records)).collect();
    errors.iter().for_each(|error| eprintln!("error: {}", printable(error)));
    if errors.is_empty() { Verdict::Done } else { Verdict::Failed }
}

/// Whether a limit set aside any congested meter. The hop limit also makes meters `too-far`.
fn congests(limit: Limit, record: &Record) -> bool {
    let by = |limit| record.set_aside_by_limit.get(&limit).copied().unwrap_or(0);
    let too_far = record.set_aside.get(&Exclusion::TooFar).copied().unwrap_or(0);
    match limit {
        Limit::Range | Limit::Reliability => false,
        Limit::MaxHops => by(Limit::MaxHops) + by(Limit::Reliability) > too_far,
        _ => true,
    }
}
