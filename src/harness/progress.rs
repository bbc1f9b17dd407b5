//! A progress bar on a terminal, and a plain line for each run anywhere else.

use super::record::{Record, RunName, printable};

use indicatif::{ProgressBar, ProgressStyle};
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

pub(super) struct Progress {
    bar: Option<ProgressBar>,
    quiet: bool,
    done: AtomicUsize,
    total: usize,
}

impl Progress {
    pub fn new(total: usize, quiet: bool) -> Self {
        let bar = (!quiet && std::io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
            let bar = ProgressBar::new(total as u64).with_style(style.expect("a sound template"));
            bar.enable_steady_tick(Duration::from_secs(1));
            bar
        });
        Self { bar, quiet, done: AtomicUsize::new(0), total }
    }

    pub fn start(&self, name: &RunName) {
        if let Some(bar) = &self.bar {
            bar.set_message(printable(&name.to_string()));
        }
    }

    pub fn finish(&self, record: &Record) {
        let (done, total) = (self.done.fetch_add(1, Ordering::Relaxed) + 1, self.total);
        let (name, outcome, seconds) = (&record.name, record.describe(), record.wall_s);
        let line = printable(&format!("[{done}/{total}] {name}: {outcome} ({seconds:.2} s)"));

        // A closed standard error must not end a night's runs.
        let say = || drop(writeln!(std::io::stderr(), "{line}"));
        match &self.bar {
            Some(bar) if record.crashed() => bar.suspend(say),
            None if record.crashed() || !self.quiet => say(),
            _ => {}
        }
        self.bar.iter().for_each(|bar| bar.inc(1));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
