//! What standard error says while runs are made.

use super::record::{Record, RunName, counted, printable};
use super::store::Store;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

const SHOWN_LOG_LINES: usize = 15;
const SHOWN_LINE_CHARACTERS: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Showing {
    /// A bar on a terminal, and a plain line for each run anywhere else.
    BarOrLines,
    BarOnly,
    /// An object on a line for each event, for another program to read.
    Json,
    /// Nothing but what went wrong.
    Quiet,
}

impl Showing {
    /// A stored run of a program can be stale, so even a quiet command tells of those.
    pub(super) fn begin(self, to_make: usize, reused: usize, of_programs: usize) {
        if self == Self::Json {
            say(&json!({"event": "begin", "total": to_make, "reused": reused}).to_string());
        } else if of_programs > 0 || reused > 0 && self != Self::Quiet {
            let reused = counted(reused, "run");
            say(&format!(
                "reusing {reused} already stored, {to_make} to go; --rerun makes all again"
            ));
        }
    }
}

pub(super) struct Progress<'a> {
    bar: Option<ProgressBar>,
    showing: Showing,
    store: &'a Store,
    done: AtomicUsize,
    total: usize,
    /// The methods of which a log has been shown. One that crashes often does so on every problem.
    explained: Mutex<HashSet<String>>,
}

impl<'a> Progress<'a> {
    pub fn new(total: usize, showing: Showing, store: &'a Store) -> Self {
        let wants_bar = matches!(showing, Showing::BarOrLines | Showing::BarOnly);
        let bar = (wants_bar && std::io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
            let bar = ProgressBar::new(total as u64).with_style(style.expect("a sound template"));
            bar.enable_steady_tick(Duration::from_secs(1));
            bar
        });
        Self { bar, showing, store, done: AtomicUsize::new(0), total, explained: Mutex::default() }
    }

    pub fn start(&self, name: &RunName) {
        if let Some(bar) = &self.bar {
            bar.set_message(printable(&name.to_string()));
        }
        if self.showing == Showing::Json {
            say_event(name, json!({"event": "start"}));
        }
    }

    pub fn finish(&self, record: &Record) {
        let (done, total) = (self.done.fetch_add(1, Ordering::Relaxed) + 1, self.total);
        let (name, log) = (&record.name, self.store.log_file(record));
        let mut lines = Vec::new();
        if self.showing == Showing::Json {
            let facts = json!({
                "event": "finish", "done": done, "total": total, "status": record.status,
                "crashed": record.crashed(), "message": record.message,
                "log": log.as_deref().map(Path::to_string_lossy),
            });
            say_event(name, facts);
        } else if record.crashed() || self.showing == Showing::BarOrLines && self.bar.is_none() {
            let (outcome, seconds) = (record.describe(), record.wall_s);
            lines.push(format!("[{done}/{total}] {name}: {outcome} ({seconds:.2} s)"));
            if let Some(log) = log.filter(|_| record.crashed() && self.is_unexplained(record)) {
                lines.extend(self.end_of(&log));
            }
        }
        lines.extend(record.answer_warning.iter().map(|it| format!("warning: {name}: {it}")));
        let text = Vec::from_iter(lines.iter().map(|line| printable(line))).join("\n");
        match &self.bar {
            _ if lines.is_empty() => {}
            Some(bar) => bar.suspend(|| say(&text)),
            None => say(&text),
        }
        self.bar.iter().for_each(|bar| bar.inc(1));
    }

    fn is_unexplained(&self, record: &Record) -> bool {
        let mut explained = self.explained.lock().unwrap_or_else(PoisonError::into_inner);
        explained.insert(record.method_family().to_owned())
    }

    /// The last lines of a log, and where the rest is.
    fn end_of(&self, log: &Path) -> Vec<String> {
        let bytes = std::fs::read(log).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes).replace('\t', "    ");
        let all = Vec::from_iter(text.trim_end().lines());
        let last = &all[all.len().saturating_sub(SHOWN_LOG_LINES)..];
        let cut = |line: &str| String::from_iter(line.chars().take(SHOWN_LINE_CHARACTERS));
        let mut shown = Vec::from_iter(last.iter().map(|line| format!("  | {}", cut(line))));
        let is_whole = last.len() == all.len() && last.iter().all(|line| cut(line) == *line);
        let kept = match self.store.temporary_folder() {
            None => Some(log.to_owned()),
            Some(_) if is_whole => None,
            Some(_) => keep_copy(&bytes).ok(),
        };
        shown.extend(kept.map(|file| format!("  its log is {}", file.display())));
        shown
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// For a log that would go with its temporary store.
fn keep_copy(log: &[u8]) -> std::io::Result<std::path::PathBuf> {
    let mut copy = tempfile::Builder::new().prefix("dapbench-").suffix(".log").tempfile()?;
    copy.write_all(log)?;
    Ok(copy.keep()?.1)
}

fn say_event(name: &RunName, mut facts: Value) {
    if let (Some(facts), Value::Object(name)) = (facts.as_object_mut(), json!(name)) {
        facts.extend(name);
    }
    say(&facts.to_string());
}

/// A closed standard error must not end a night's runs.
fn say(text: &str) {
    let _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}
