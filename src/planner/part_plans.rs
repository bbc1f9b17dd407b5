//! The planners of a problem's independent parts, and the work that each may do.

use super::improve::Planner;
use crate::budget::Effort;
use crate::model::mesh::parts::Piece;
use crate::model::problem::Problem;
use crate::routing::Area;
use crate::run::Run;
use rayon::prelude::*;
use std::time::{Duration, Instant};

/// The fixed amount of work: so much for the problem, and so much more for each meter.
const BASE_STEPS: f64 = 3e9;
const STEPS_PER_METER: f64 = 1e5;
/// A small part has little to try, and gets no more than this for each meter.
const MOST_STEPS_PER_METER: f64 = 3e6;

/// A plan for each independent part, which together make the plan that is offered.
pub(crate) struct PartPlans<'a> {
    problem: &'a Problem,
    parts: &'a [Piece],
    planners: Vec<Planner<'a>>,
    offered_cost: Option<u64>,
    /// Offering costs a verification, so it waits until then. That has no bearing on the search.
    next_offer: Instant,
}

impl<'a> PartPlans<'a> {
    /// Finds and offers a first plan.
    pub fn start(problem: &'a Problem, parts: &'a [Piece], run: &mut Run) -> Self {
        let planner = |part: &'a Piece| {
            Planner::new(
                Area::new(&part.mesh, &problem.rules),
                part.take(&problem.witness),
                run.seed(),
            )
        };
        let planners = parts.iter().map(planner).collect();
        let mut plans =
            Self { problem, parts, planners, offered_cost: None, next_offer: Instant::now() };
        // On a large problem a limit may come well before the first plan.
        if run.time_limit().is_some() && plans.planners.iter().any(Planner::is_tiled) {
            plans.offer(run);
        }
        run.timed("first-plan", |run| {
            let efforts = plans.efforts(0.25, run);
            let jobs = plans.planners.par_iter_mut().zip(efforts).with_max_len(1);
            jobs.for_each(|(planner, mut effort)| planner.start(&mut effort));
        });
        plans.offer(run);
        plans
    }

    pub fn planner(&self, part: usize) -> &Planner<'a> {
        &self.planners[part]
    }

    pub fn planner_mut(&mut self, part: usize) -> &mut Planner<'a> {
        &mut self.planners[part]
    }

    /// Whether a bound that needs no solver shows that no part can do better.
    pub fn meet_simple_bounds(&self) -> bool {
        self.planners.iter().all(|it| it.best().cost <= it.simple_bound().get())
    }

    /// A multiple of a part's fixed amount of work.
    pub fn effort(&self, part: usize, multiple: f64, run: &Run) -> Effort {
        let per_meter = BASE_STEPS / self.problem.required_count() as f64 + STEPS_PER_METER;
        let steps = self.parts[part].meters.len() as f64 * per_meter.min(MOST_STEPS_PER_METER);
        Effort::new((steps * multiple) as u64, run.deadline())
    }

    /// Works on one part, down to a cost of `floor` at the least.
    pub fn improve(&mut self, part: usize, floor: u64, multiple: f64, run: &mut Run) {
        let mut effort = self.effort(part, multiple, run);
        while run.timed("improve", |_| self.planners[part].improve(floor, &mut effort)) {
            if Instant::now() >= self.next_offer {
                self.offer(run);
            }
        }
    }

    fn efforts(&self, multiple: f64, run: &Run) -> Vec<Effort> {
        (0..self.parts.len()).map(|part| self.effort(part, multiple, run)).collect()
    }

    /// Works on all parts side by side. They meet after each gain, so that it can be offered.
    pub fn improve_all(&mut self, multiple: f64, run: &mut Run) {
        let mut efforts = Vec::from_iter(self.efforts(multiple, run).into_iter().map(Some));
        while efforts.iter().any(Option::is_some) {
            let jobs = self.planners.par_iter_mut().zip(&mut efforts).with_max_len(1);
            run.timed("improve", |_| {
                jobs.for_each(|(planner, effort)| _ = effort.take_if(|it| !planner.improve(0, it)))
            });
            if Instant::now() >= self.next_offer {
                self.offer(run);
            }
        }
    }

    /// Offers the parts' plans as one, unless that has been done.
    pub fn offer(&mut self, run: &mut Run) {
        let cost = self.planners.iter().map(|it| it.best().cost).sum();
        if self.offered_cost.replace(cost) == Some(cost) {
            return;
        }
        let started = Instant::now();
        run.offer(
            self.problem
                .plan_of_parts(self.parts.iter().zip(self.planners.iter().map(Planner::best))),
        );
        self.next_offer = Instant::now() + (4 * started.elapsed()).min(Duration::from_secs(5));
    }
}
