//! Bound and verify. A solver proves how few poles can have all meters within reach, and plans are
//! sought until one meets that bound. Sets of poles that are proven to fail under load raise it.

use super::SOLVER_TIME_LIMIT;
use crate::error::Result;
use crate::model::forest::daps_of;
use crate::model::ids::Pole;
use crate::model::parts::independent_parts;
use crate::model::problem::Problem;
use crate::planner::PartPlans;
use crate::proof::{CoverProof, Decision, Demands, LowerBound, decide, prove_covers};
use crate::run::outcome::BUILD_PHASE;
use crate::run::{Method, Run};
use crate::solver::{ModelSize, Solver};
use std::time::Duration;

/// The share of the time left that one round of solving may take. The rest goes to plans.
const SOLVER_SHARE: f64 = 0.8;
/// With more entries, a solver may have to be killed before it gives a bound, so one is found first.
const LARGE_COVER: usize = 20_000;

pub(super) struct Exact(pub Solver);

impl Method for Exact {
    fn name(&self) -> &str {
        match self.0 {
            Solver::Highs => "exact-highs",
            Solver::Cbc => "exact-cbc",
        }
    }

    fn description(&self) -> &str {
        match self.0 {
            Solver::Highs => "a covering bound proven by HiGHS, and a verified plan that meets it",
            Solver::Cbc => "a covering bound proven by CBC, and a verified plan that meets it",
        }
    }

    fn default_time_limit(&self) -> Option<Duration> {
        Some(SOLVER_TIME_LIMIT)
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let parts = independent_parts(&problem.mesh);
        let plans = PartPlans::start(problem, &parts, run);
        let states = parts.iter().map(|_| PartState::default()).collect();
        let mut proving = Proving { solver: self.0, plans, states, solves: 0 };
        proving.publish(run);
        // Each round gives the search for plans and the search for refutations more work.
        let mut multiple = 0.05;
        proving.solve_covers(&Vec::from_iter(0..parts.len()), multiple, run)?;
        while !proving.open_parts().is_empty() && !run.out_of_time() {
            for part in proving.open_parts() {
                proving.raise_bound(part, multiple, run)?;
                proving.plans.improve(part, proving.bound(part).get(), multiple, run);
            }
            proving.publish(run);
            multiple *= 1.6;
        }
        Ok(())
    }
}

#[derive(Default)]
struct PartState {
    /// The best bound so far, and the last cover.
    proof: CoverProof,
    /// Whether that cover is a least one of the present demands, and has every meter within reach.
    settled: bool,
    size: ModelSize,
}

struct Proving<'a> {
    solver: Solver,
    plans: PartPlans<'a>,
    states: Vec<PartState>,
    solves: u64,
}

impl Proving<'_> {
    fn bound(&self, part: usize) -> LowerBound {
        self.states[part].proof.bound.max(self.plans.planner(part).simple_bound())
    }

    fn is_open(&self, part: usize) -> bool {
        self.plans.planner(part).daps() > self.bound(part).get()
    }

    fn open_parts(&self) -> Vec<usize> {
        (0..self.states.len()).filter(|&part| self.is_open(part)).collect()
    }

    fn publish(&mut self, run: &mut Run) {
        self.plans.offer(run);
        run.set_iterations(self.solves);
        run.prove((0..self.states.len()).map(|part| self.bound(part)).sum());
    }

    /// Hands the parts' demands to the solver, and routes the covers that it returns.
    fn solve_covers(&mut self, parts: &[usize], multiple: f64, run: &mut Run) -> Result<()> {
        let mut starts = Vec::new();
        for &part in parts {
            if run.out_of_time() {
                break;
            }
            let (mut effort, bound) = (self.plans.effort(part, multiple, run), self.bound(part));
            let planner = self.plans.planner_mut(part);
            let start =
                run.timed(BUILD_PHASE, |_| planner.cover_of_demands(bound.get(), &mut effort));
            let (demands, state) = (planner.demands(), &mut self.states[part]);
            state.size = demands.matrix().size();
            if state.size.nonzeros > LARGE_COVER {
                let priced = |run: &mut Run| LowerBound::by_prices(demands, &run.deadline());
                state.proof.bound = state.proof.bound.max(run.timed("prices", priced));
            }
            starts.push(start);
        }
        run.set_model_size(
            self.states.iter().fold(ModelSize::default(), |sum, state| sum + state.size),
        );
        self.publish(run);
        let demands = parts.iter().filter_map(|&part| self.plans.planner(part).known_demands());
        let problems: Vec<(&Demands, &[Pole])> =
            demands.zip(starts.iter().map(Vec::as_slice)).collect();
        let deadline = run.deadline().share(SOLVER_SHARE);
        let proofs = run.timed("solver", |_| prove_covers(&problems, self.solver, &deadline))?;
        self.solves += 1;
        for (&part, CoverProof { bound, cover }) in parts.iter().zip(proofs) {
            let least = cover.len() == bound.get();
            let bound = bound.max(self.states[part].proof.bound);
            self.states[part].proof = CoverProof { bound, cover: cover.clone() };
            if self.is_open(part) {
                let mut effort = self.plans.effort(part, multiple, run);
                let reaches_all = self.plans.planner_mut(part).take_cover(cover, &mut effort);
                // A solve that ran out of time would only run out of time again.
                self.states[part].settled = reaches_all || !least;
            }
        }
        self.publish(run);
        Ok(())
    }

    /// The solver's cover. Where capacity calls for more poles, it is filled up with others, so that
    /// there is a plan to find. To refute more poles is to refute the cover too.
    fn least_candidate(&self, part: usize) -> Vec<Pole> {
        let (planner, mut poles) =
            (self.plans.planner(part), self.states[part].proof.cover.clone());
        for pole in daps_of(planner.best()).into_iter().chain(planner.mesh().poles()) {
            if poles.len() < self.bound(part).get() && !poles.contains(&pole) {
                poles.push(pole);
            }
        }
        poles.sort_unstable();
        poles
    }

    /// Refutes least covers one after another, for as long as that works and the effort lasts.
    fn raise_bound(&mut self, part: usize, multiple: f64, run: &mut Run) -> Result<()> {
        let mut effort = self.plans.effort(part, multiple, run);
        while self.is_open(part) && !effort.is_spent() {
            if self.states[part].settled {
                let cover = &self.least_candidate(part);
                let planner = self.plans.planner_mut(part);
                let (mesh, rules) = (planner.mesh(), planner.rules());
                match run.timed("refute", |_| {
                    effort.lend(0.5, |effort| decide(mesh, rules, cover, effort))
                }) {
                    Decision::Refuted(refuted) => planner.demands().add_refutation(&refuted),
                    Decision::Served(forest) => {
                        planner.adopt(forest);
                        break;
                    }
                    Decision::Open => break,
                }
            }
            effort.spend(self.plans.planner(part).steps_per_round());
            self.solve_covers(&[part], multiple, run)?;
        }
        Ok(())
    }
}
