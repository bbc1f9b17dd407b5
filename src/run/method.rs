//! A method, and its view of its run: the seed, the clock, and where plans and bounds go.

use super::outcome::{Findings, Improvement, ModelSize, Outcome, Status, VERIFY_PHASE};
use crate::budget::{Deadline, Stop};
use crate::error::Result;
use crate::model::plan::Plan;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use crate::proof::LowerBound;
use crate::solver::Solver;
use std::time::{Duration, Instant};

/// A way of placing DAPs. Implement it to run your own heuristic beside the built-in ones.
pub trait Method: Send + Sync {
    /// The name for `--methods` and for tables.
    fn name(&self) -> &str;

    /// One line for `dapbench list`.
    fn description(&self) -> &str {
        ""
    }

    /// The limit to use when none is given. A method that might never end needs one.
    fn default_time_limit(&self) -> Option<Duration> {
        None
    }

    /// Looks for plans, and hands each to [`Run::offer`].
    ///
    /// # Errors
    /// If the method fails. Running out of time is no failure.
    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()>;
}

/// How to run a method.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Seeds every random choice.
    pub seed: u64,
    /// When to stop and keep the best so far. `None` leaves it to the method.
    pub time_limit: Option<Duration>,
    /// Ends the run from another thread, as the time limit would.
    pub stop: Stop,
}

impl Options {
    /// These options with another seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// These options with a time limit.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// These options with a way to end the run early.
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }
}

/// What has just changed in an [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// The plan, and perhaps the findings.
    Plan,
    Findings,
}

/// A run in progress.
pub struct Run<'a> {
    problem: &'a Problem,
    seed: u64,
    started: Instant,
    time_limit: Option<Duration>,
    deadline: Deadline,
    outcome: Outcome,
    observer: &'a mut dyn FnMut(&Outcome, Change),
}

impl Problem {
    /// Runs a method in this process. The time limit holds only as far as the method heeds it.
    ///
    /// # Errors
    /// If the method fails.
    pub fn solve(&self, method: &dyn Method, options: &Options) -> Result<Outcome> {
        self.solve_observed(method, options, &mut |_, _| {})
    }

    /// As [`Self::solve`], telling of each improvement so that it can outlive a killed process.
    pub(crate) fn solve_observed(
        &self,
        method: &dyn Method,
        options: &Options,
        observer: &mut dyn FnMut(&Outcome, Change),
    ) -> Result<Outcome> {
        let time_limit = options.time_limit.or(method.default_time_limit());
        let mut run = Run {
            problem: self,
            seed: options.seed,
            started: Instant::now(),
            time_limit,
            deadline: Deadline::after(time_limit).or_on(&options.stop),
            outcome: Outcome::default(),
            observer,
        };
        method.solve(self, &mut run)?;
        // A step may use up its share of the time, and a later one still prove the optimum.
        let is_early = run.outcome.status() == Status::Optimal
            && run.deadline.remaining().is_none_or(|left| !left.is_zero());
        run.outcome.findings.stopped_by_limit = run.deadline.was_hit() && !is_early;
        Ok(run.outcome)
    }
}

impl Run<'_> {
    /// The seed for every random choice.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The time that the whole run may take, if it is limited.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    /// Whether to stop now. A run that has been told so counts as stopped by its limit.
    pub fn out_of_time(&self) -> bool {
        self.deadline.has_passed()
    }

    /// Verifies a plan, keeps it if it is the best so far, and says whether it is valid.
    pub fn offer(&mut self, plan: Plan) -> bool {
        let problem = self.problem;
        let verification = self.timed(VERIFY_PHASE, |_| problem.verify(&plan));
        self.offer_verified(plan, verification)
    }

    /// Records how many rounds the method has made.
    pub fn set_iterations(&mut self, iterations: u64) {
        self.outcome.findings.iterations = Some(iterations);
    }

    /// Does some work, and adds its time to the named phase.
    pub fn timed<T>(&mut self, phase: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let started = Instant::now();
        let result = work(self);
        self.add_time(phase, started.elapsed());
        result
    }

    pub(crate) fn add_time(&mut self, phase: &str, time: Duration) {
        *self.outcome.findings.phases.entry(phase.to_owned()).or_default() += time.as_secs_f64();
    }

    pub(crate) fn offer_verified(&mut self, plan: Plan, verification: Verification) -> bool {
        let valid = verification.is_valid();
        if self.outcome.verification().is_none_or(|best| verification.is_better_than(best)) {
            self.outcome.best = Some((plan, verification));
            if valid {
                self.note_improvement();
            }
            (self.observer)(&self.outcome, Change::Plan);
        }
        valid
    }

    pub(crate) fn deadline(&self) -> Deadline {
        self.deadline.clone()
    }

    pub(crate) fn prove(&mut self, bound: LowerBound) {
        let (problem, cost) = (self.problem, self.problem.cost_of_steps(bound.get()));
        let says_something =
            bound.get() > 0 || problem.required_count() == 0 || !problem.counts_daps();
        if says_something && self.outcome.cost_bound() < Some(cost) {
            self.outcome.findings.cost_bound = Some(cost);
            self.outcome.findings.lower_bound =
                problem.counts_daps().then_some(bound.get() as usize);
            self.note_improvement();
            (self.observer)(&self.outcome, Change::Findings);
        }
    }

    pub(crate) fn set_model_size(&mut self, size: ModelSize) {
        self.report(|findings| findings.model_size = Some(size));
    }

    pub(crate) fn set_solver(&mut self, solver: Solver) {
        self.report(|findings| findings.solver = Some(solver.name().to_owned()));
    }

    pub(crate) fn decline(&mut self, reason: String) {
        self.report(|findings| findings.declined = Some(reason));
    }

    fn report(&mut self, change: impl FnOnce(&mut Findings)) {
        change(&mut self.outcome.findings);
        (self.observer)(&self.outcome, Change::Findings);
    }

    fn note_improvement(&mut self) {
        let (daps, lower_bound) = (self.outcome.daps(), self.outcome.lower_bound());
        let seconds = self.started.elapsed().as_secs_f64();
        let [cost, cost_bound] = [self.outcome.cost(), self.outcome.cost_bound()]
            .map(|it| it.filter(|_| self.problem.has_costs()));
        self.outcome.findings.improvements.push(Improvement {
            seconds,
            daps,
            lower_bound,
            cost,
            cost_bound,
        });
    }
}
