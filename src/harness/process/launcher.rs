//! The harness's side of a run: it starts the supervisor, and makes a record of what is left.

use super::ending::Ending;
use super::journal::State;
use super::order::{LOG, Order, PLAN, Stage, this_program_as};
use super::second_look::SecondLook;
use super::sightings;
use super::supervisor::Usage;
use super::times::Times;
use crate::error::{Error, Result};
use crate::harness::cautions::Cautions;
use crate::harness::interrupt::Lifeline;
use crate::harness::job::Job;
use crate::harness::origin::Origin;
use crate::harness::program::INPUT_FOLDER;
use crate::harness::record::{FORMAT, Record, Simulated, Stop, printable};
use crate::harness::store::{INSTANCES, Plans, SCENARIOS, Store, scratch_folder};
use crate::run::outcome::Status;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Instant;
use tempfile::TempDir;

/// A finished run, with the folder that holds its files until they are stored.
pub(in crate::harness) struct Attempt {
    pub record: Record,
    scratch: TempDir,
    /// Once its plan has had a second look.
    cautions: Option<Cautions>,
}

impl Attempt {
    pub fn plan_file(&self) -> Option<PathBuf> {
        let judged = self.record.daps.is_some() || self.record.status == Status::Invalid;
        Some(self.scratch.path().join(PLAN)).filter(|file| judged && file.exists())
    }

    pub fn log_file(&self) -> Option<PathBuf> {
        Some(self.scratch.path().join(LOG)).filter(|file| file.exists())
    }
}

pub(in crate::harness) struct Launcher<'a> {
    pub store: &'a Store,
    pub lifeline: Lifeline,
    pub origin: Origin,
    second_look: SecondLook,
}

impl<'a> Launcher<'a> {
    pub fn new(store: &'a Store, lifeline: Lifeline) -> Self {
        Self { store, lifeline, origin: Origin::here(), second_look: SecondLook::default() }
    }

    /// Whatever the method does becomes a record. An error is the harness's own.
    pub fn attempt(&self, job: &Job, id: &str) -> Result<Attempt> {
        let scratch = scratch_folder()?;
        let folder = scratch.path();
        let order = self.order(job, self.store.plans() == Plans::WrittenInTheRun);
        order.write(folder)?;
        let usage = self.supervised(folder, Stage::Solve)?;
        let first = State::read(folder);
        let has_answers = sightings::any(folder) && !first.answers_are_void;
        let mut failure = None;
        if has_answers || !first.complete && first.checkpoint.is_some() {
            let failed = !first.complete || first.failure.is_some();
            Order { was_cut_short: failed || usage.limit_reached.is_some(), ..order }
                .write(folder)?;
            failure = self.supervised(folder, Stage::Salvage)?.failure;
        }
        let state = State::read(folder);
        let ending = match failure.or(state.failure.clone().filter(|_| first.failure.is_none())) {
            Some(cause) if state.judgement.is_none() => Ending::unjudged(&cause),
            _ => Ending::of(&usage, &first, state.judgement.is_some(), folder),
        };
        // The folders of all repeats stay until the last has ended.
        sightings::discard(folder);
        let _ = std::fs::remove_dir_all(folder.join(INPUT_FOLDER));
        let cautions = state.cautions;
        Ok(Attempt { record: self.record(job, id, &usage, state, ending), scratch, cautions })
    }

    /// What is no part of the measured run: the second look, and a plan that is written afterwards.
    pub fn follow_up(&self, job: &Job, attempt: &mut Attempt) -> Result<()> {
        let Attempt { record, scratch, cautions } = attempt;
        let writes = self.store.plans() == Plans::WrittenAfterwards && record.daps.is_some();
        let looks = record.valid_daps().is_some() && cautions.is_none();
        let (order, folder) = (self.order(job, writes), scratch.path());
        if writes || looks && !SecondLook::takes(job) {
            order.write(folder)?;
            self.supervised(folder, Stage::Salvage)?;
            *cautions = State::read(folder).cautions;
        } else if looks {
            *cautions = self.second_look.cautions(&order, folder).ok().flatten();
        }
        record.set_cautions(cautions.or(record.valid_daps().is_none().then(Cautions::default)));
        if record.load_warning.is_none() {
            eprintln!("warning: the load check of {} failed", printable(&job.name.to_string()));
        }
        Ok(())
    }

    /// Has a worker find the hash of a job's problem, and run nothing. `None` if that fails.
    pub fn problem_hash(&self, job: &Job) -> Result<Option<String>> {
        let scratch = scratch_folder()?;
        self.order(job, false).write(scratch.path())?;
        self.supervised(scratch.path(), Stage::Salvage)?;
        let State { complete, own_hash, .. } = State::read(scratch.path());
        Ok(complete.then(|| own_hash.unwrap_or_else(|| job.first_rule_hash.clone())))
    }

    fn order(&self, job: &Job, keeps_plan: bool) -> Order {
        Order {
            instance_name: job.name.instance.clone(),
            instance_file: self.store.path(INSTANCES, &job.instance_id),
            scenario_file: self.store.path(SCENARIOS, &job.scenario_id),
            runner: job.runner.clone(),
            seed: job.name.seed,
            limits: job.limits,
            keeps_plan,
            was_cut_short: false,
        }
    }

    fn supervised(&self, scratch: &Path, stage: Stage) -> Result<Usage> {
        let mut command = this_program_as("supervise", scratch, stage)?;
        let started = Instant::now();
        // A process group of its own keeps it alive when ours is killed, so that it can clear up.
        command.process_group(0).stderr(Stdio::inherit());
        let output = self.lifeline.reader().and_then(|lifeline| command.stdin(lifeline).output());
        let output = output.map_err(Error::io("the supervisor process"))?;
        if self.lifeline.is_cut() {
            return Err(Error::Method("interrupted".to_owned()));
        }
        // A user's `main` may have printed something first.
        let last_line = output.stdout.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        Ok(serde_json::from_slice(last_line).unwrap_or_else(|_| Usage {
            wall_s: started.elapsed().as_secs_f64(),
            cpu_s: 0.0,
            peak_memory_mb: 0.0,
            limit_reached: None,
            failure: Some(format!("the run was stopped from outside ({})", output.status)),
        }))
    }

    fn record(&self, job: &Job, id: &str, usage: &Usage, state: State, ending: Ending) -> Record {
        let times = Times::of(job, usage, &state);
        let State { mut findings, judgement, load_s, .. } = state;
        let status = match (&judgement, ending.stopped_by) {
            (Some(judgement), _) => judgement.status,
            _ if findings.declined.is_some() => Status::TooLarge,
            (None, Some(Stop::TimeLimit)) => Status::Timeout,
            (None, Some(Stop::MemoryLimit)) => Status::OutOfMemory,
            (None, Some(Stop::Crash) | None) => Status::Crashed,
        };
        let judgement = judgement.as_ref();
        let late_s = times.late_s.filter(|_| judgement.is_some_and(|it| it.daps.is_some()));
        for improvement in &mut findings.improvements {
            improvement.seconds = improvement.seconds.min(times.method_s.unwrap_or(f64::INFINITY));
        }
        Record {
            format: FORMAT,
            name: job.name.clone(),
            scenario_label: None,
            params: Default::default(),
            command: None,
            meters: job.meters,
            poles: job.poles,
            required: state.required,
            required_rule: job.required_rule,
            set_aside: state.set_aside,
            set_aside_by_limit: state.set_aside_by_limit,
            status,
            stopped_by: ending.stopped_by,
            late_s,
            message: judgement
                .and_then(|it| it.fault.clone())
                .or(ending.message)
                .or(findings.declined),
            answer_warning: state.answer_warning,
            daps: judgement.and_then(|it| it.daps),
            unserved: judgement.and_then(|it| it.unserved),
            has_costs: job.has_costs,
            cost: judgement.and_then(|it| it.cost),
            cost_bound: findings.cost_bound,
            best_cost_bound: None,
            best_cost: None,
            lower_bound: findings.lower_bound,
            best_bound: None,
            best_daps: None,
            gap: None,
            max_hops: judgement.and_then(|it| it.max_hops),
            iterations: findings.iterations,
            solver: findings.solver,
            variables: findings.model_size.map(|size| size.variables),
            constraints: findings.model_size.map(|size| size.constraints),
            nonzeros: findings.model_size.map(|size| size.nonzeros),
            simulated: Simulated::default(),
            load_warning: None,
            routing_warning: None,
            wall_s: usage.wall_s,
            method_s: times.method_s,
            cpu_s: usage.cpu_s,
            peak_memory_mb: usage.peak_memory_mb,
            memory_note: None,
            load_s,
            build_s: times.build_s,
            solve_s: times.solve_s,
            phases: findings.phases,
            improvements: findings.improvements,
            wall_stddev_s: None,
            method_stddev_s: None,
            repeats: Vec::new(),
            limits: job.limits,
            origin: self.origin.clone(),
            problem: match state.required {
                Some(_) => state.own_hash.unwrap_or_else(|| job.first_rule_hash.clone()),
                None => job.stand_in_hash(),
            },
            id: id.to_owned(),
            code_id: None,
            instance_id: job.instance_id.clone(),
            scenario_id: job.scenario_id.clone(),
            position: job.position,
            saved_at_s: 0.0,
        }
    }
}
