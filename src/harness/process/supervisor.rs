//! The go-between that starts a worker, holds it to its limits, measures it and clears up.
//!
//! It is a process of its own for three reasons: a child's peak memory starts at its parent's,
//! so the parent must be small; it adopts whatever the worker leaves behind; and it outlives a
//! killed harness for long enough to end the run.

use super::clock::uncharged_s;
use super::order::{LOG, Order, Stage, this_program_as};
use super::output::Tail;
use crate::error::{Error, Result};
use crate::harness::job::Runner;
use crate::harness::os::{self, Pid, Process, Tree};
use crate::harness::record::Stop;
use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGHUP, SIGINT, SIGKILL, SIGTERM};
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// Memory is sampled this often. The worker's end is noticed at once.
const SAMPLE_INTERVAL: Duration = Duration::from_millis(10);
/// These size the thread pools of numerical libraries, in the worker and in a user's program.
const THREAD_VARIABLES: [&str; 4] =
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"];

/// How a run's processes ended, and what they used.
#[derive(Serialize, Deserialize)]
pub(super) struct Usage {
    pub wall_s: f64,
    pub cpu_s: f64,
    pub peak_memory_mb: f64,
    pub limit_reached: Option<Stop>,
    /// How the worker ended, unless it ended well.
    pub failure: Option<String>,
}

enum Event {
    WorkerEnded(ExitStatus, Instant),
    NoneLeft,
    /// The harness has gone, or we were told to stop.
    Abandoned,
}

/// The time that a method gets after its limit to hand in its plan.
fn grace_s(time_limit_s: f64) -> f64 {
    (0.05 * time_limit_s).clamp(1.0, 30.0)
}

/// Runs the worker of a scratch folder, and gives its [`Usage`] as JSON.
pub(crate) fn supervise(scratch: &Path, stage: Stage) -> Result<Vec<u8>> {
    let mut order = Order::read(scratch)?;
    if stage == Stage::Salvage {
        (order.limits.time_limit_s, order.limits.memory_limit_mb) = (None, None);
    }
    let mut command = this_program_as("work", scratch, stage)?;
    command.envs(THREAD_VARIABLES.map(|name| (name, order.limits.threads.to_string())));
    let (sender, events) = channel();
    let start = || {
        os::adopt_orphans();
        let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM])?;
        let (output, writer) = std::io::pipe()?;
        command.process_group(0).stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        os::tie_to_parent(&mut command);
        let started = Instant::now();
        let worker = command.spawn()?.id() as Pid;
        drop(command);
        abandon_after(&sender, move || signals.forever().next());
        abandon_after(&sender, || std::io::stdin().read_to_end(&mut Vec::new()));
        std::thread::spawn(move || reap_all(worker, &sender));
        Ok((started, worker, Tail::of(output)))
    };
    let (started, worker, log) = start().map_err(Error::io("the worker process"))?;
    let mut tree = Tree::new(worker);
    let mut watch =
        Watch { order: &order, scratch, worker, started, sampled_mb: 0.0, limit_reached: None };
    let ending = watch.until_worker_ends(&events, &mut tree);
    kill_all(worker, &events, &mut tree);
    let Some((status, ended)) = ending else {
        let _ = std::fs::remove_dir_all(scratch);
        return Ok(Vec::new());
    };
    let log = log.finish();
    if stage == Stage::Solve && !log.is_empty() {
        std::fs::write(scratch.join(LOG), log).map_err(Error::io(scratch))?;
    }
    watch.note_memory(os::used_by_children().peak_memory_mb);
    let usage = Usage {
        wall_s: (ended - started).as_secs_f64(),
        cpu_s: tree.cpu_s(),
        peak_memory_mb: watch.sampled_mb,
        limit_reached: watch.limit_reached,
        failure: (!status.success()).then(|| format!("the run ended with {status}")),
    };
    Ok(serde_json::to_vec(&usage).expect("plain data always serializes"))
}

struct Watch<'a> {
    order: &'a Order,
    scratch: &'a Path,
    worker: Pid,
    started: Instant,
    sampled_mb: f64,
    limit_reached: Option<Stop>,
}

impl Watch<'_> {
    /// `None` if the run was abandoned.
    fn until_worker_ends(
        &mut self,
        events: &Receiver<Event>,
        tree: &mut Tree,
    ) -> Option<(ExitStatus, Instant)> {
        let is_program = matches!(self.order.runner, Runner::Program(_));
        let mut pause = SAMPLE_INTERVAL;
        loop {
            match events.recv_timeout(pause) {
                Ok(Event::WorkerEnded(status, at)) => return Some((status, at)),
                Err(RecvTimeoutError::Timeout) => {}
                _ => return None,
            }
            let sampling = Instant::now();
            // The worker only waits for a user's program, which is not charged for it.
            let mut processes = tree.processes();
            if is_program && processes.len() > 1 {
                processes.retain(|it| it.pid != self.worker);
            }
            self.sample_memory(&processes);
            let uncharged_s = if is_program { uncharged_s(self.scratch) } else { 0.0 };
            let elapsed = self.started.elapsed().as_secs_f64() - uncharged_s;
            let limit = self.order.limits.time_limit_s.unwrap_or(f64::INFINITY);
            let out_of_grace = elapsed >= limit + grace_s(limit);
            if self.limit_reached.is_none() && (out_of_grace || is_program && elapsed >= limit) {
                let others = processes.iter().filter(|it| it.pid != self.worker);
                others.for_each(|it| os::signal(it.pid, SIGTERM));
                self.limit_reached = Some(Stop::TimeLimit);
            }
            if out_of_grace || self.limit_reached == Some(Stop::MemoryLimit) {
                os::signal(self.worker, SIGKILL);
            }
            pause = (sampling.elapsed() * 10).clamp(SAMPLE_INTERVAL, 10 * SAMPLE_INTERVAL);
        }
    }

    /// Counting shared pages once is slow, so it is done only where the plain sum says that it
    /// could pass the limit, or raise the peak by more than a trifle.
    fn sample_memory(&mut self, processes: &[Process]) {
        const TRIFLE: f64 = 0.02;
        let each: Vec<f64> = processes.iter().map(|it| it.resident_mb()).collect();
        self.note_memory(each.iter().copied().fold(0.0, f64::max));
        let limit = self.order.limits.memory_limit_mb.unwrap_or(f64::INFINITY);
        let notable = limit.min(self.sampled_mb * (1.0 + TRIFLE));
        if each.iter().sum::<f64>() <= notable {
            return;
        }
        let shares = || processes.iter().map(|it| it.proportional_mb());
        let first = Vec::from_iter(shares());
        // A process that ends during a pass leaves its share to the next, which counts it again.
        if first.iter().sum::<f64>() > notable {
            self.note_memory(shares().zip(first).map(|(second, first)| second.min(first)).sum());
        }
    }

    fn note_memory(&mut self, megabytes: f64) {
        self.sampled_mb = self.sampled_mb.max(megabytes);
        if self.order.limits.memory_limit_mb.is_some_and(|limit| megabytes > limit) {
            self.limit_reached = Some(Stop::MemoryLimit);
        }
    }
}

fn abandon_after<T>(events: &Sender<Event>, wait: impl FnOnce() -> T + Send + 'static) {
    let events = events.clone();
    std::thread::spawn(move || {
        wait();
        events.send(Event::Abandoned)
    });
}

fn reap_all(worker: Pid, events: &Sender<Event>) {
    while let Some((pid, status)) = os::reap() {
        if pid == worker {
            let _ = events.send(Event::WorkerEnded(status, Instant::now()));
        }
    }
    let _ = events.send(Event::NoneLeft);
}

/// Kills again and again, since a process may fork between a look and a kill.
fn kill_all(worker: Pid, events: &Receiver<Event>, tree: &mut Tree) {
    // The children of the worker's group can be told only while their parents live.
    let (mut left, mut has_children) = (tree.processes(), true);
    os::signal(-worker, SIGKILL);
    while has_children || !left.is_empty() {
        left.iter().for_each(|it| os::signal(it.pid, SIGKILL));
        let event = events.recv_timeout(Duration::from_millis(1));
        has_children &= !matches!(event, Ok(Event::NoneLeft));
        left = tree.processes();
    }
}
