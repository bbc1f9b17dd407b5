//! What stopped a run, and the cause of a crash.

use super::journal::State;
use super::order::{LOG, PANICKED};
use super::supervisor::Usage;
use crate::harness::record::Stop;
use std::path::Path;

const QUOTED_LOG_CHARACTERS: usize = 200;

pub(super) struct Ending {
    pub stopped_by: Option<Stop>,
    pub message: Option<String>,
}

impl Ending {
    /// The second worker failed, which is no fault of the method.
    pub fn unjudged(cause: &str) -> Self {
        let message = Some(format!("its plan could not be judged: {cause}"));
        Self { stopped_by: Some(Stop::Crash), message }
    }

    /// `state` is that of the first worker, and `judged` says whether an answer or plan came of it.
    pub fn of(usage: &Usage, state: &State, judged: bool, scratch: &Path) -> Self {
        let failure = state.failure.as_deref().or(usage.failure.as_deref());
        let delivered = state.complete && judged;
        let cause = match (usage.limit_reached, failure) {
            (Some(limit), _) => return Self { stopped_by: Some(limit), message: None },
            (None, Some(failure)) => failure,
            (None, None) if state.findings.stopped_by_limit => {
                return Self { stopped_by: Some(Stop::TimeLimit), message: None };
            }
            (None, None) if delivered || state.findings.declined.is_some() => {
                return Self { stopped_by: None, message: None };
            }
            (None, None) if !state.complete => "the method ended the process",
            (None, None) => "the method ended without a plan",
        };
        // After a panic, the last lines are only a backtrace.
        let message = match last_words(scratch).filter(|_| !cause.starts_with(PANICKED)) {
            Some(words) => format!("{cause}; it last printed: {words}"),
            None => cause.to_owned(),
        };
        Self { stopped_by: Some(Stop::Crash), message: Some(message) }
    }
}

fn last_words(scratch: &Path) -> Option<String> {
    let log = std::fs::read(scratch.join(LOG)).ok()?;
    let log = String::from_utf8_lossy(&log);
    let last = log.lines().map(str::trim).rfind(|line| !line.is_empty())?;
    Some(last.chars().take(QUOTED_LOG_CHARACTERS).collect())
}
