//! Makes the runs that a store lacks, several at a time.

use super::catch_up::catch_up;
use super::files::{hash_of, hash_of_file};
use super::interrupt::Lifeline;
use super::job::{Job, Runner};
use super::origin::Origin;
use super::process::{Attempt, Launcher, this_program};
use super::progress::Progress;
use super::record::{Record, Repeat, RunName, counted, share_hashes, standard_deviation};
use super::store::Store;
use crate::error::{Error, Result};
use crate::model::required::Exclusion;
use crate::run::outcome::Status;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long to wait before asking again for a run that another process is making.
const CLAIM_PAUSE: Duration = Duration::from_millis(50);

/// The hashes that workers have found, by the hash under rule 1 and the rule.
type Hashes = HashMap<(String, u32), Option<String>>;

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
        let launcher = Launcher::new(store, lifeline);
        Ok(Self { store, launcher, own_code, runs_at_once, quiet })
    }

    /// A record for each job, in their order.
    pub fn run(&self, jobs: &[Job]) -> Result<Vec<Record>> {
        let mut stored: HashMap<RunName, Vec<Record>> = HashMap::new();
        for record in self.store.records()? {
            stored.entry(record.name.clone()).or_default().push(record);
        }
        let (mut records, mut missing, mut hashes) = (Vec::new(), VecDeque::new(), Hashes::new());
        for job in jobs {
            let namesakes = stored.remove(&job.name).unwrap_or_default();
            let newest = namesakes.last().map(|record| record.id.clone());
            match self.reusable(job, namesakes, &mut hashes)? {
                Some(mut record) => {
                    record.position = job.position;
                    if newest.as_ref() != Some(&record.id) {
                        self.store.save_record(&mut record)?;
                    }
                    records.push(record);
                }
                None => missing.push_back((job, self.id_of(job, None))),
            }
        }
        catch_up(&mut records, |_| self.store);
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
        share_hashes(&mut records);
        Ok(records)
    }

    /// The newest stored run that is this job's. Its scenario file may differ from the job's, in
    /// the rule for required meters or in naming fewer settings, if the problem is the same.
    fn reusable(
        &self,
        job: &Job,
        stored: Vec<Record>,
        hashes: &mut Hashes,
    ) -> Result<Option<Record>> {
        for record in stored.into_iter().rev() {
            if record.id == self.id_of(job, Some(&record))
                && self.store.is_finished(&record)
                && self.requires_the_same(job, &record, hashes)?
            {
                return Ok(Some(record));
            }
        }
        Ok(None)
    }

    /// For a record with the job's sites and settings.
    fn requires_the_same(&self, job: &Job, record: &Record, hashes: &mut Hashes) -> Result<bool> {
        if record.required_rule == job.required_rule {
            return Ok(true);
        }
        if record.required.is_none() || job.required_rule == 1 {
            return Ok(record.required.is_some() && record.problem == job.first_rule_hash);
        }
        // Later rules only put back what rule 1 found congested.
        if record.required_rule == 1 && !record.set_aside.contains_key(&Exclusion::Congested) {
            return Ok(true);
        }
        let hash = match hashes.entry((job.first_rule_hash.clone(), job.required_rule)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(self.launcher.lifeline.shelter(|| self.launcher.problem_hash(job))?)
            }
        };
        Ok(hash.as_ref() == Some(&record.problem))
    }

    /// With `stored`, the id that the job would have had under that record's version and scenario file.
    fn id_of(&self, job: &Job, stored: Option<&Record>) -> String {
        let Origin { version, solvers, .. } = &self.launcher.origin;
        let version = stored.map_or(version, |it| &it.origin.version);
        let scenario_id = stored.map_or(&job.scenario_id, |it| &it.scenario_id);
        let code = match &job.runner {
            Runner::Method(name) => hash_of(&(name, &self.own_code, solvers)),
            Runner::Program(program) => program.fingerprint.clone(),
        };
        let inputs = (&job.first_rule_hash, &job.instance_id, scenario_id);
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
            let Record { wall_s, cpu_s, peak_memory_mb, daps, cost, .. } = attempt.record;
            Repeat { wall_s, cpu_s, peak_memory_mb, daps, cost }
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
        self.launcher.follow_up(job, &mut attempt)?;
        let (plan, log) = (attempt.plan_file(), attempt.log_file());
        self.store.save(&mut attempt.record, plan.as_deref(), log.as_deref())?;
        Ok(attempt.record)
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
