//! Makes the runs that a store lacks, several at a time.

use super::catch_up::catch_up;
use super::interrupt::Lifeline;
use super::job::Job;
use super::os;
use super::process::{Attempt, Launcher};
use super::progress::{Progress, Showing};
use super::record::{Record, RunName, share_hashes};
use super::repeats::Repeats;
use super::reuse::{Finder, Ids, Reuse};
use super::store::{Claim, Store};
use crate::error::{Error, Result};
use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long to wait before asking again for a run that another process is making.
const CLAIM_PAUSE: Duration = Duration::from_millis(50);

/// Jobs whose repeats take turns, so that a machine that slows down does so for all of them.
type Round<'a> = Vec<&'a Job>;

/// A job that this process is making.
struct Making<'a> {
    job: &'a Job,
    id: String,
    repeats: Repeats,
    _claim: Claim,
}

/// Runs jobs against one store.
pub(crate) struct Scheduler<'a> {
    store: &'a Store,
    launcher: Launcher<'a>,
    ids: Ids,
    runs_at_once: usize,
    showing: Showing,
    reuse: Reuse,
}

impl<'a> Scheduler<'a> {
    pub fn new(store: &'a Store, runs_at_once: usize, showing: Showing) -> Result<Self> {
        let lifeline =
            Lifeline::new(store.temporary_folder()).map_err(Error::io("a pipe to the workers"))?;
        let launcher = Launcher::new(store, lifeline);
        let ids = Ids::new(store, launcher.origin.clone())?;
        Ok(Self { store, launcher, ids, runs_at_once, showing, reuse: Reuse::All })
    }

    /// It uses no stored run at all.
    pub fn rerunning_all(self) -> Self {
        Self { reuse: Reuse::Nothing, ..self }
    }

    /// It uses no stored run of a user's program.
    pub fn rerunning_programs(self) -> Self {
        if self.reuse == Reuse::All { Self { reuse: Reuse::NoPrograms, ..self } } else { self }
    }

    /// A record for each job, in their order.
    pub fn run(&self, jobs: &[Job]) -> Result<Vec<Record>> {
        let (mut records, missing) = self.stored_and_missing(jobs)?;
        catch_up(&mut records, |_| self.store);
        self.warn_of_blind_spots(jobs);
        let of_programs = jobs.iter().filter_map(Job::program).count()
            - missing.iter().filter_map(|job| job.program()).count();
        self.showing.begin(missing.len(), records.len(), of_programs);
        let progress = Progress::new(missing.len(), self.showing, self.store);
        let takes_turns = |a: &&Job, b: &&Job| a.repeat.max(b.repeat) > 1 && a.shares_problem(b);
        let queue = VecDeque::from_iter(missing.chunk_by(takes_turns).flat_map(by_seed));
        let (threads, queue) = (self.runs_at_once.min(queue.len()), Mutex::new(queue));
        let work = || self.work_through(&queue, &progress).inspect_err(|_| locked(&queue).clear());
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
            threads.into_iter().try_for_each(|thread| {
                let made = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                made.map(|made| records.extend(made))
            })
        })?;
        records.sort_by_key(|record| record.position);
        share_hashes(&mut records);
        Ok(records)
    }

    fn warn_of_blind_spots(&self, jobs: &[Job]) {
        let limits_memory = jobs.iter().any(|job| job.limits.memory_limit_mb.is_some());
        if let Some(caveat) = os::caveat(limits_memory) {
            eprintln!("note: {caveat}");
        }
        let crowded = jobs.iter().find_map(|job| job.program()?.crowded_folder.as_ref());
        let may_reuse = self.reuse == Reuse::All && self.store.temporary_folder().is_none();
        if let Some(folder) = crowded.filter(|_| may_reuse) {
            eprintln!(
                "warning: {folder:?} holds too many files to watch them all for changes; give the \
                 program a folder of its own"
            );
        }
    }

    fn stored_and_missing<'j>(&self, jobs: &'j [Job]) -> Result<(Vec<Record>, Vec<&'j Job>)> {
        let mut stored: HashMap<RunName, Vec<Record>> = HashMap::new();
        for record in self.store.records()? {
            stored.entry(record.name.clone()).or_default().push(record);
        }
        let (mut records, mut missing) = (Vec::new(), Vec::new());
        let mut finder = Finder::new(&self.ids, &self.launcher);
        for job in jobs {
            let namesakes = stored.remove(&job.name).filter(|_| self.reuse.allows(job));
            let namesakes = namesakes.unwrap_or_default();
            let newest = namesakes.last().map(|record| record.id.clone());
            let Some(mut record) = finder.find(job, namesakes)? else {
                missing.push(job);
                continue;
            };
            let label = record.scenario_label.clone();
            self.describe(&mut record, job);
            if newest.as_ref() != Some(&record.id) || label != record.scenario_label {
                self.store.save_record(&mut record)?;
            }
            records.push(record);
        }
        Ok((records, missing))
    }

    /// Gives a record what its job knows, and no worker does.
    fn describe(&self, record: &mut Record, job: &Job) {
        (record.position, record.code_id) = (job.position, self.ids.of_code(job));
        record.scenario_label.clone_from(&job.scenario_label);
        if let Some(program) = job.program() {
            record.params.clone_from(&program.params.0);
            record.command.clone_from(&program.command);
            record.memory_note.clone_from(&program.memory_note);
        }
    }

    fn work_through(
        &self,
        queue: &Mutex<VecDeque<Round>>,
        progress: &Progress,
    ) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        let mut finish = |mut record: Record, job: &Job| {
            self.describe(&mut record, job);
            progress.finish(&record);
            records.push(record);
        };
        loop {
            let Some(round) = locked(queue).pop_front() else { return Ok(records) };
            let (mut turns, mut taken) = (VecDeque::new(), Round::new());
            for job in round {
                let id = self.ids.of_run(job, None);
                let Some(claim) = self.store.claim(&id)? else {
                    taken.push(job);
                    continue;
                };
                // Another process may have made it since we looked.
                match self.store.finished(&id).filter(|_| self.reuse.allows(job)) {
                    Some(record) => finish(record, job),
                    None => {
                        turns.push_back(Making {
                            job,
                            id,
                            repeats: Repeats::default(),
                            _claim: claim,
                        });
                    }
                }
            }
            let lifeline = &self.launcher.lifeline;
            while let Some(mut making) = turns.pop_front() {
                let job = making.job;
                progress.start(&job.name);
                making.repeats.push(lifeline.shelter(|| self.launcher.attempt(job, &making.id))?);
                if making.repeats.are_complete(job) {
                    finish(lifeline.shelter(|| self.keep(job, making.repeats.kept()))?, job);
                } else {
                    turns.push_back(making);
                }
            }
            if !taken.is_empty() {
                locked(queue).push_back(taken);
                std::thread::sleep(CLAIM_PAUSE);
            }
        }
    }

    fn keep(&self, job: &Job, mut attempt: Attempt) -> Result<Record> {
        self.launcher.follow_up(job, &mut attempt)?;
        self.describe(&mut attempt.record, job);
        let (plan, log) = (attempt.plan_file(), attempt.log_file());
        self.store.save(&mut attempt.record, plan.as_deref(), log.as_deref())?;
        Ok(attempt.record)
    }
}

/// A round for each seed among jobs on one problem.
fn by_seed<'a>(jobs: &[&'a Job]) -> Vec<Round<'a>> {
    let mut jobs = jobs.to_vec();
    jobs.sort_by_key(|job| job.name.seed);
    jobs.chunk_by(|a, b| a.name.seed == b.name.seed).map(<[_]>::to_vec).collect()
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
