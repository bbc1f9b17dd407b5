//! Our own heuristic: a small cover by local search, routed with load in mind, and then DAPs dropped
//! and moved under the full model. It uses no MIP solver.

mod medians;
mod placing;
mod planner;
mod windows;

pub(crate) use planner::Planner;

use super::Method;
use super::effort::Effort;
use super::parts::{Piece, independent_parts};
use super::routing::Area;
use super::run::Run;
use crate::error::Result;
use crate::model::problem::Problem;
use std::time::{Duration, Instant};

/// The fixed amount of work: so much for the problem, and so much more for each meter.
const BASE_STEPS: f64 = 3e9;
const STEPS_PER_METER: f64 = 1e5;
/// A small part has little to try, and gets no more than this for each meter.
const MOST_STEPS_PER_METER: f64 = 3e6;

pub(super) struct Search;

impl Method for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn description(&self) -> &str {
        "our heuristic: local search on the cover, then on DAPs and routes under load"
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let parts = independent_parts(&problem.mesh);
        let mut plans = PartPlans::start(problem, &parts, run);
        let mut rounds = 0;
        loop {
            for part in 0..parts.len() {
                plans.improve(part, 0, 1.5_f64.powi(rounds), run);
            }
            rounds += 1;
            let unbeatable = plans.planners.iter().all(|it| it.daps() <= it.simple_bound().get());
            if unbeatable || run.time_limit().is_none() || run.out_of_time() {
                break;
            }
        }
        plans.offer(run);
        run.set_iterations(rounds as u64);
        Ok(())
    }
}

/// A plan for each independent part, which together make the plan that is offered.
pub(crate) struct PartPlans<'a> {
    problem: &'a Problem,
    parts: &'a [Piece<'a>],
    pub planners: Vec<Planner<'a>>,
    offered_daps: Option<usize>,
    /// Offering costs a verification, so it waits until then. That has no bearing on the search.
    next_offer: Instant,
}

impl<'a> PartPlans<'a> {
    /// Finds and offers a first plan.
    pub fn start(problem: &'a Problem, parts: &'a [Piece<'a>], run: &mut Run) -> Self {
        let planner = |part: &'a Piece| {
            Planner::new(
                Area::new(&part.mesh, &problem.rules),
                part.take(&problem.witness),
                run.seed(),
            )
        };
        let planners = parts.iter().map(planner).collect();
        let mut plans =
            Self { problem, parts, planners, offered_daps: None, next_offer: Instant::now() };
        // On a large problem a limit may come well before the first plan.
        if run.time_limit().is_some() && plans.planners.iter().any(Planner::is_tiled) {
            plans.offer(run);
        }
        run.timed("first-plan", |run| {
            for part in 0..parts.len() {
                let mut effort = plans.effort(part, 0.25, run);
                plans.planners[part].start(&mut effort);
            }
        });
        plans.offer(run);
        plans
    }

    /// A multiple of a part's fixed amount of work.
    pub fn effort(&self, part: usize, multiple: f64, run: &Run) -> Effort {
        let per_meter = BASE_STEPS / self.problem.required_count() as f64 + STEPS_PER_METER;
        let steps = self.parts[part].meters.len() as f64 * per_meter.min(MOST_STEPS_PER_METER);
        Effort::new((steps * multiple) as u64, run.deadline())
    }

    /// Works on one part, down to `floor` DAPs at the least.
    pub fn improve(&mut self, part: usize, floor: usize, multiple: f64, run: &mut Run) {
        let mut effort = self.effort(part, multiple, run);
        while run.timed("improve", |_| self.planners[part].improve(floor, &mut effort)) {
            if Instant::now() >= self.next_offer {
                self.offer(run);
            }
        }
    }

    /// Offers the parts' plans as one, unless that has been done.
    pub fn offer(&mut self, run: &mut Run) {
        let daps = self.planners.iter().map(Planner::daps).sum();
        if self.offered_daps.replace(daps) == Some(daps) {
            return;
        }
        let started = Instant::now();
        let mut forest = vec![None; self.problem.required_count()];
        for (part, planner) in self.parts.iter().zip(&self.planners) {
            part.put(&planner.best, &mut forest);
        }
        run.offer(self.problem.plan_of(&forest));
        self.next_offer = Instant::now() + (4 * started.elapsed()).min(Duration::from_secs(5));
    }
}
