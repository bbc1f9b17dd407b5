//! The process in which one run is made.

use super::call::call;
use super::journal::{Journal, Judgement};
use super::order::{Order, PANICKED, PLAN, Stage};
use super::verdict::judge_answers;
use crate::error::{Error, Result};
use crate::harness::cautions::Cautions;
use crate::harness::job::Runner;
use crate::harness::os;
use crate::harness::program::{DEFAULT_TIME_LIMIT, Terms};
use crate::model::plan::Plan;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use crate::run::Method;
use crate::run::outcome::{Outcome, VERIFY_PHASE};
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
            Runner::Program(program) => {
                let time_left_s = self.time_left().unwrap_or(DEFAULT_TIME_LIMIT).as_secs_f64();
                let Order { seed, limits, ref instance_file, .. } = *self.order;
                let terms = Terms { instance_file, seed, time_left_s, limits };
                call(program, self.problem, &terms, self.scratch, self.journal)
            }
        }
    }

    fn time_left(&self) -> Option<Duration> {
        let limit = Duration::try_from_secs_f64(self.order.limits.time_limit_s?).ok()?;
        Some(limit.saturating_sub(self.started.elapsed()))
    }

    fn run_method(&mut self, method: &dyn Method) -> Result<()> {
        let (problem, started) = (self.problem, Instant::now());
        let options =
            Options { seed: self.order.seed, time_limit: self.time_left(), ..Options::default() };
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
        // What was found after the limit was passed must not count, even between two samples.
        let is_passed = |limit| os::used_by_self().peak_memory_mb > limit;
        if self.order.limits.memory_limit_mb.is_some_and(is_passed) {
            std::process::exit(1);
        }
        let (state, bound) = (&mut self.journal.state, outcome.cost_bound());
        let newly_proven = bound != state.findings.cost_bound && bound == outcome.cost();
        if matches!(change, Change::Plan) || newly_proven {
            state.answered_s = Some(self.started.elapsed().as_secs_f64());
        }
        state.findings.clone_from(&outcome.findings);
        if let (Change::Plan, Some(plan)) = (change, outcome.plan()) {
            // The first plan is always kept, so just one has been verified by then.
            let verified_s = outcome.findings.phases.get(VERIFY_PHASE).copied();
            state.check_s.get_or_insert(verified_s.unwrap_or(0.0));
            self.journal.stash(plan)?;
        }
        self.journal.commit()
    }

    /// Judges what an earlier worker left, and gives a valid plan a second look.
    fn salvage(&mut self) -> Result<()> {
        let stashed = self.journal.stashed_plan()?.map(|plan| {
            let verification = self.problem.verify(&plan);
            (plan, verification)
        });
        let judged = match stashed {
            None => self.answer_of_program()?,
            stashed => stashed,
        };
        let Some((plan, verification)) = judged else { return Ok(()) };
        if verification.is_valid() {
            self.journal.state.cautions = Some(Cautions::of(self.problem, &plan));
        }
        self.hand_in(&plan, &verification)
    }

    /// An answer that cannot be read is invalid if the program ended well, and else merely torn.
    fn answer_of_program(&mut self) -> Result<Option<(Plan, Verification)>> {
        let state = &mut self.journal.state;
        match judge_answers(self.problem, self.scratch, self.order.was_cut_short, state) {
            Some(Ok((plan, verification))) => {
                if verification.is_valid() || verification.is_short() {
                    self.journal.stash(&plan)?;
                }
                return Ok(Some((plan, verification)));
            }
            Some(Err(fault)) if state.complete && state.failure.is_none() => {
                state.judgement = Some(Judgement::invalid(fault));
            }
            Some(Err(_)) | None => {}
        }
        Ok(None)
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
}
