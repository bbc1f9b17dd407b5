//! Makes the runs that a store lacks, several at a time.

use super::files::{hash_of, hash_of_file};
use super::interrupt::Lifeline;
use super::job::{Job, Runner};
use super::origin::Origin;
use super::process::{Attempt, Launcher, this_program};
use super::progress::Progress;
use super::record::{Record, Repeat, RunName, counted, standard_deviation};
use super::store::Store;
use crate::error::{Error, Result};
use crate::run::outcome::Status;
use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long to wait before asking again for a run that another process is making.
const CLAIM_PAUSE: Duration = Duration::from_millis(50);

/// Runs jobs against one store.
pub(crate) struct Scheduler<'a> {
    store: &'a Store,
    launcher: Launcher<'a>,
    /// Stands for the code of the built-in methods, and of those compiled in beside them.
    own_code: String,
    runs_at_once: usize,
    quiet: bool,
}

impl<'a> Scheduler<'a> {
    pub fn new(store: &'a Store, runs_at_once: usize, quiet: bool) -> Result<Self> {
        let temporary = store.temporary_folder();
        let own_code = match temporary {
            Some(_) => String::new(),
            None => hash_of_file(&this_program()?)?,
        };
        let lifeline = Lifeline::new(temporary).map_err(Error::io("a pipe to the workers"))?;
        let launcher = Launcher { store, lifeline, origin: Origin::here() };
        Ok(Self { store, launcher, own_code, runs_at_once, quiet })
    }

    /// A record for each job, in their order.
    pub fn run(&self, jobs: &[Job]) -> Result<Vec<Record>> {
        let mut stored: HashMap<String, Record> = HashMap::new();
        let mut newest: HashMap<RunName, String> = HashMap::new();
        for record in self.store.records()? {
            newest.insert(record.name.clone(), record.id.clone());
            stored.insert(record.id.clone(), record);
        }
        let (mut records, mut missing) = (Vec::new(), VecDeque::new());
        for job in jobs {
            let id = self.id_of(job);
            match stored.remove(&id).filter(|record| self.store.is_finished(record)) {
                Some(mut record) => {
                    record.position = job.position;
                    if newest.get(&job.name) != Some(&id) {
                        self.store.save_record(&mut record)?;
                    }
                    records.push(record);
                }
                None => missing.push_back((job, id)),
            }
        }
        if !records.is_empty() && !self.quiet {
            eprintln!("{} already stored, {} to go", counted(records.len(), "run"), missing.len());
        }
        let progress = Progress::new(missing.len(), self.quiet);
        let (threads, queue) = (self.runs_at_once.min(missing.len()), Mutex::new(missing));
        let work = || self.work_through(&queue, &progress).inspect_err(|_| locked(&queue).clear());
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
            threads.into_iter().try_for_each(|thread| {
                let made = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                made.map(|made| records.extend(made))
            })
        })?;
        records.sort_by_key(|record| record.position);
        Ok(records)
    }

    fn id_of(&self, job: &Job) -> String {
        let Origin { version, solvers, .. } = &self.launcher.origin;
        let code = match &job.runner {
            Runner::Method(name) => hash_of(&(name, &self.own_code, solvers)),
            Runner::Program(program) => program.fingerprint.clone(),
        };
        let inputs = (&job.problem, &job.instance_id, &job.scenario_id);
        hash_of(&(&job.name, inputs, code, version, job.limits, job.repeat))
    }

    fn work_through(
        &self,
        queue: &Mutex<VecDeque<(&Job, String)>>,
        progress: &Progress,
    ) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        loop {
            let Some((job, id)) = locked(queue).pop_front() else { return Ok(records) };
            let Some(_claim) = self.store.claim(&id)? else {
                locked(queue).push_back((job, id));
                std::thread::sleep(CLAIM_PAUSE);
                continue;
            };
            progress.start(&job.name);
            // Another process may have made it since we looked.
            let record = match self.store.finished(&id) {
                Some(record) => Record { position: job.position, ..record },
                None => self.launcher.lifeline.shelter(|| self.make(job, &id))?,
            };
            progress.finish(&record);
            records.push(record);
        }
    }

    /// Of repeats, keeps the one with the median time, or the first that went wrong.
    fn make(&self, job: &Job, id: &str) -> Result<Record> {
        let went_wrong = |it: &Attempt| it.record.crashed() || it.record.status == Status::Invalid;
        let mut attempts: Vec<Attempt> = Vec::new();
        while attempts.len() < job.repeat && !attempts.last().is_some_and(went_wrong) {
            attempts.push(self.launcher.attempt(job, id)?);
        }
        let measures = |attempt: &Attempt| {
            let Record { wall_s, cpu_s, peak_memory_mb, daps, .. } = attempt.record;
            Repeat { wall_s, cpu_s, peak_memory_mb, daps }
        };
        let repeats: Vec<Repeat> = attempts.iter().map(measures).collect();
        attempts.sort_by(|a, b| a.record.wall_s.total_cmp(&b.record.wall_s));
        let kept = attempts.iter().position(went_wrong).unwrap_or((attempts.len() - 1) / 2);
        let mut attempt = attempts.swap_remove(kept);
        if repeats.len() > 1 {
            let times = Vec::from_iter(repeats.iter().map(|it| it.wall_s));
            attempt.record.wall_stddev_s = standard_deviation(&times);
            attempt.record.repeats = repeats;
        }
        let (plan, log) = (attempt.plan_file(), attempt.log_file());
        self.store.save(&mut attempt.record, plan.as_deref(), log.as_deref())?;
        Ok(attempt.record)
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
