//! The worker's part while a user's program runs: it keeps the clock, and notes each answer.

use super::clock::set_uncharged;
use super::journal::Journal;
use super::sightings::{Lookout, Stamp};
use crate::error::{Error, Result};
use crate::harness::os;
use crate::harness::program::{Program, START_FILE, Terms};
use crate::harness::record::{PROGRAM_PHASE, now_s};
use crate::model::problem::Problem;
use crate::run::outcome::BUILD_PHASE;
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const STARTUP_PHASE: &str = "startup";
/// How long the clock waits for a program to mark its start.
const MOST_STARTUP_S: f64 = 120.0;
/// Answers come thickest at first, so the pause between looks grows from the one to the other.
const PAUSES: [Duration; 2] = [Duration::from_millis(1), Duration::from_millis(10)];

/// Runs the program to its end. The supervisor holds it to its limits.
pub(super) fn call(
    program: &Program,
    problem: &Problem,
    terms: &Terms,
    scratch: &Path,
    journal: &mut Journal,
) -> Result<()> {
    let mut clock = Clock { scratch, journal, stopped: Instant::now(), build_s: 0.0 };
    set_uncharged(scratch, f64::INFINITY)?;
    let mut command = program.prepare(problem, scratch, terms)?;
    // What is found after the limit was passed must not count, even between two samples.
    let is_over = |used: os::Used| {
        terms.limits.memory_limit_mb.is_some_and(|limit| used.peak_memory_mb > limit)
    };
    if is_over(os::used_by_self()) {
        std::process::exit(1);
    }
    os::tie_to_parent(&mut command);
    let (mut lookout, mut awaits_mark) = (Lookout::new(scratch)?, program.marks_its_start());
    clock.start(awaits_mark)?;
    let called = Instant::now();
    let mut child = command.spawn().map_err(Error::io(command.get_program()))?;
    let (sender, ending) = channel();
    std::thread::spawn(move || sender.send((child.wait(), Instant::now())));
    let mut pause = PAUSES[0];
    let (status, ended) = loop {
        let ended = ending.recv_timeout(pause);
        let looking = Instant::now();
        if awaits_mark && let Some(mark) = Stamp::of(&scratch.join(START_FILE)) {
            awaits_mark = false;
            clock.restart(mark.changed_at_s)?;
        }
        match ended {
            Ok(ended) => break ended,
            Err(RecvTimeoutError::Timeout) => lookout.look(),
            Err(RecvTimeoutError::Disconnected) => unreachable!("the thread sends before it ends"),
        }
        let usual = (called.elapsed() / 200).clamp(PAUSES[0], PAUSES[1]);
        pause = usual.max(looking.elapsed() * 10);
    };
    let (status, state) = (status.map_err(Error::io(command.get_program()))?, &mut journal.state);
    let startup_s = state.findings.phases.get(STARTUP_PHASE).copied().unwrap_or(0.0);
    let seconds = ((ended - called).as_secs_f64() - startup_s).max(0.0);
    state.method_s = Some(seconds);
    state.findings.phases.insert(PROGRAM_PHASE.to_owned(), seconds);
    state.failure = (!status.success()).then(|| format!("the program ended with {status}"));
    state.answers_are_void = is_over(os::used_by_children());
    Ok(())
}

/// The clock of the time limit, which stands still until the program's own work starts.
struct Clock<'a> {
    scratch: &'a Path,
    journal: &'a mut Journal,
    stopped: Instant,
    build_s: f64,
}

impl Clock<'_> {
    /// The input is written.
    fn start(&mut self, awaits_mark: bool) -> Result<()> {
        self.build_s = self.stopped.elapsed().as_secs_f64();
        let state = &mut self.journal.state;
        state.findings.phases.insert(BUILD_PHASE.to_owned(), self.build_s);
        (state.uncharged_s, state.program_began_at_s) = (self.build_s, Some(now_s()));
        self.journal.commit()?;
        set_uncharged(self.scratch, self.build_s + if awaits_mark { MOST_STARTUP_S } else { 0.0 })
    }

    /// The program marked its start at this time, since 1970.
    fn restart(&mut self, marked_at_s: f64) -> Result<()> {
        let state = &mut self.journal.state;
        let called_at_s = state.program_began_at_s.unwrap_or(marked_at_s);
        let startup_s = (marked_at_s.min(now_s()) - called_at_s).clamp(0.0, MOST_STARTUP_S);
        state.findings.phases.insert(STARTUP_PHASE.to_owned(), startup_s);
        state.uncharged_s = self.build_s + startup_s;
        state.program_began_at_s = Some(called_at_s + startup_s);
        self.journal.commit()?;
        set_uncharged(self.scratch, self.build_s + startup_s)
    }
}
