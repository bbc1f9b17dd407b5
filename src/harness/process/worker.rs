//! The process in which one run is made.

use super::journal::{Journal, Judgement};
use super::order::{Order, PANICKED, PLAN, Stage};
use crate::error::{Error, Result};
use crate::harness::job::Runner;
use crate::harness::os;
use crate::harness::record::now_s;
use crate::harness::user_program::{self, Program};
use crate::model::plan::Plan;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use crate::run::Method;
use crate::run::outcome::{BUILD_PHASE, Improvement, Outcome, VERIFY_PHASE};
use crate::run::{Change, Options};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

/// Carries out the order in a scratch folder, and leaves the results there.
pub(crate) fn work(scratch: &Path, stage: Stage, methods: &[Box<dyn Method>]) -> Result<()> {
    let started = Instant::now();
    let order = Order::read(scratch)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(order.limits.threads);
    let pool = if order.limits.threads == 1 { pool.use_current_thread() } else { pool };
    pool.build_global().map_err(|cause| Error::Method(format!("no threads: {cause}")))?;
    let mut journal = Journal::open(scratch)?;
    let done = order.load().and_then(|problem| {
        // Hashing takes time, and the harness has the usual hash already.
        journal.state.own_hash = problem.departs_from_first_rule().then(|| problem.hash());
        let mut worker =
            Worker { order: &order, scratch, started, problem: &problem, journal: &mut journal };
        let done = match stage {
            Stage::Solve => catch_unwind(AssertUnwindSafe(|| worker.solve(methods)))
                .unwrap_or_else(|panic| Err(panicked(&*panic))),
            Stage::Salvage => worker.salvage(),
        };
        // Freeing a million sites one by one would only add to the measured time.
        std::mem::forget(problem);
        done
    });
    journal.state.complete = done.is_ok();
    match done {
        Ok(()) => {}
        Err(Error::TooLarge(reason)) => journal.state.findings.declined = Some(reason),
        Err(error) => journal.state.failure = Some(error.to_string()),
    }
    journal.commit()
}

fn panicked(panic: &dyn std::any::Any) -> Error {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Error::Method(format!("{PANICKED}: {message}"))
}

struct Worker<'a> {
    order: &'a Order,
    scratch: &'a Path,
    started: Instant,
    problem: &'a Problem,
    journal: &'a mut Journal,
}

impl Worker<'_> {
    fn solve(&mut self, methods: &[Box<dyn Method>]) -> Result<()> {
        let state = &mut self.journal.state;
        state.load_s = Some(self.started.elapsed().as_secs_f64());
        state.started_at_s = now_s() - self.started.elapsed().as_secs_f64();
        state.required = Some(self.problem.required_count());
        for &(_, reason) in self.problem.excluded() {
            *state.set_aside.entry(reason).or_default() += 1;
        }
        state.set_aside_by_limit = self.problem.set_aside_by_limit();
        self.journal.commit()?;
        match &self.order.runner {
            Runner::Method(name) => {
                let unknown = || Error::Method(format!("the worker has no method {name:?}"));
                self.run_method(&**methods.iter().find(|it| it.name() == name).ok_or_else(unknown)?)
            }
            Runner::Program(program) => self.run_program(program),
        }
    }

    fn time_left(&self) -> Option<Duration> {
        let limit = Duration::try_from_secs_f64(self.order.limits.time_limit_s?).ok()?;
        Some(limit.saturating_sub(self.started.elapsed()))
    }

    fn run_method(&mut self, method: &dyn Method) -> Result<()> {
        let (problem, started) = (self.problem, Instant::now());
        let options = Options { seed: self.order.seed, time_limit: self.time_left() };
        let mut noted = Ok(());
        let outcome = problem.solve_observed(method, &options, &mut |outcome, change| {
            if noted.is_ok() {
                noted = self.checkpoint(outcome, change);
            }
        })?;
        noted?;
        self.journal.state.method_s = Some(started.elapsed().as_secs_f64());
        self.checkpoint(&outcome, Change::Findings)?;
        outcome.best.map_or(Ok(()), |(plan, verification)| self.hand_in(&plan, &verification))
    }

    fn checkpoint(&mut self, outcome: &Outcome, change: Change) -> Result<()> {
        self.leave_if_over_memory(|| os::used_by_self().peak_memory_mb);
        let (state, bound) = (&mut self.journal.state, outcome.cost_bound());
        let newly_proven = bound != state.findings.cost_bound && bound == outcome.cost();
        if matches!(change, Change::Plan) || newly_proven {
            state.answered_s = Some(self.started.elapsed().as_secs_f64());
        }
        state.findings.clone_from(&outcome.findings);
        if let (Change::Plan, Some(plan)) = (change, outcome.plan()) {
            self.journal.stash(plan)?;
        }
        self.journal.commit()
    }

    /// What was found after the limit was passed must not count, even between two samples.
    fn leave_if_over_memory(&self, peak_mb: impl FnOnce() -> f64) {
        if self.order.limits.memory_limit_mb.is_some_and(|limit| peak_mb() > limit) {
            std::process::exit(1);
        }
    }

    fn run_program(&mut self, program: &Program) -> Result<()> {
        let started = Instant::now();
        program.write_inputs(self.problem, self.scratch)?;
        self.note_phase(BUILD_PHASE, started);
        self.leave_if_over_memory(|| os::used_by_self().peak_memory_mb);
        let (called, order) = (Instant::now(), self.order);
        let status =
            program.call(self.problem, self.scratch, order.seed, self.time_left(), order.limits)?;
        self.note_phase("program", called);
        self.journal.state.failure =
            (!status.success()).then(|| format!("the program ended with {status}"));
        self.journal.commit()?;
        if order.limits.memory_limit_mb.is_some_and(|it| os::used_by_children().peak_memory_mb > it)
        {
            // It passed the limit unseen, so its answer may be from after that.
            return Ok(());
        }
        self.take_answer(status.success())?;
        let state = &mut self.journal.state;
        let seconds = started.elapsed().as_secs_f64();
        state.method_s = Some(seconds);
        if let Some(Judgement { daps: daps @ Some(_), cost, unserved: Some(0), .. }) =
            state.judgement
        {
            state.findings.improvements.push(Improvement {
                seconds,
                daps,
                lower_bound: None,
                cost: cost.filter(|_| self.problem.has_costs()),
                cost_bound: None,
            });
        }
        Ok(())
    }

    /// An answer that cannot be read is invalid if the program finished, and else merely torn.
    fn take_answer(&mut self, finished: bool) -> Result<()> {
        let (started, state) = (Instant::now(), &mut self.journal.state);
        state.answered_s =
            user_program::answered_at_s(self.scratch).map(|at| at - state.started_at_s);
        match user_program::read_answer(self.problem, self.scratch) {
            Ok(Some((plan, verification))) => {
                self.note_phase(VERIFY_PHASE, started);
                if verification.is_valid() {
                    self.journal.stash(&plan)?;
                }
                self.hand_in(&plan, &verification)?;
            }
            Err(fault) if finished => {
                self.journal.state.judgement = Some(Judgement::invalid(fault))
            }
            Ok(None) | Err(_) => {}
        }
        Ok(())
    }

    /// Verifies the last plan of an earlier worker, and gives it a second look.
    fn salvage(&mut self) -> Result<()> {
        match self.journal.stashed_plan()? {
            Some(plan) => {
                let (verification, state) = (self.problem.verify(&plan), &mut self.journal.state);
                if verification.is_valid() {
                    state.load_warning = self.problem.load_warning(&plan);
                    state.load_checked = true;
                }
                self.hand_in(&plan, &verification)
            }
            None => self.take_answer(false),
        }
    }

    fn hand_in(&mut self, plan: &Plan, verification: &Verification) -> Result<()> {
        let judgement = Judgement::of(verification, self.journal.state.findings.cost_bound);
        if self.order.keeps_plan {
            let file = self.scratch.join(PLAN);
            match self.problem.write_plan(plan, verification, &file) {
                // An invalid plan may name sites that have no id to write.
                Err(_) if judgement.fault.is_some() => drop(std::fs::remove_file(file)),
                written => written?,
            }
        }
        self.journal.state.judgement = Some(judgement);
        Ok(())
    }

    fn note_phase(&mut self, phase: &str, started: Instant) {
        self.journal
            .state
            .findings
            .phases
            .insert(phase.to_owned(), started.elapsed().as_secs_f64());
    }
}
