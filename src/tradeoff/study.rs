//! Plans and bounds for several targets at once. What is found for one serves all the others.

use super::plans::Plans;
use super::swaps::Swaps;
use crate::budget::{Deadline, Effort};
use crate::error::{Error, Result};
use crate::methods::built_in_methods;
use crate::model::ids::{Column, Pole};
use crate::model::mesh::forest::Shape;
use crate::model::problem::Problem;
use crate::proof::{Frontier, PartialCover, Prices, Target};
use crate::run::Options;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// The share of the time left that the plan for all meters may take.
const FULL_PLAN_SHARE: f64 = 0.3;

/// The best cover found for a target, and the prices that bound it.
pub(super) struct Attempt {
    target: Target,
    chosen: Vec<Column>,
    prices: Prices,
}

impl Attempt {
    fn keep_if_better(&mut self, cover: &PartialCover, other: Vec<Column>) -> bool {
        let own = &self.chosen;
        let (meters, budget) = self.target.to_beat(cover.covered_by(own), cover.cost_of(own));
        let is_better = cover.covered_by(&other) >= meters && cover.cost_of(&other) <= budget;
        if is_better {
            self.chosen = other;
        }
        is_better
    }
}

pub(super) struct Study<'a> {
    problem: &'a Problem,
    options: &'a Options,
    deadline: Deadline,
    pub plans: Plans<'a>,
    pub frontier: Frontier,
    cover: &'a PartialCover,
    swaps: Swaps<'a>,
    /// The last ones, from which the next start.
    prices: Prices,
    /// The DAPs of the plan for all meters, those that serve most for their cost first.
    full_plan: Option<Vec<Pole>>,
    random: ChaCha8Rng,
}

impl<'a> Study<'a> {
    pub fn new(
        (problem, options): (&'a Problem, &'a Options),
        plans: Plans<'a>,
        (frontier, cover): (Frontier, &'a PartialCover),
        deadline: Deadline,
    ) -> Self {
        let (swaps, prices) = (Swaps::new(cover), Prices::new(cover));
        let (full_plan, random) = (None, ChaCha8Rng::seed_from_u64(options.seed));
        Self {
            problem,
            options,
            deadline,
            plans,
            frontier,
            cover,
            swaps,
            prices,
            full_plan,
            random,
        }
    }

    /// Whether a result with these meters and this cost is proven the best for a target.
    fn meets_bound(&self, target: Target, meters: usize, cost: u64) -> bool {
        match target {
            Target::Serve(wanted) => cost <= self.frontier.least_cost(wanted),
            Target::Budget(budget) => meters >= self.frontier.most_served(budget),
        }
    }

    pub fn is_settled(&self, target: Target) -> bool {
        self.plans.best_for(target).is_some_and(|it| self.meets_bound(target, it.served, it.cost))
    }

    /// Solves the problem for all meters, once. Returns the DAPs of that plan.
    pub fn full_plan(&mut self) -> Result<Vec<Pole>> {
        if let Some(daps) = &self.full_plan {
            return Ok(daps.clone());
        }
        let (problem, mesh, mut options) = (self.problem, &self.problem.mesh, self.options.clone());
        options.time_limit = self.deadline.share(FULL_PLAN_SHARE).remaining();
        let exact = built_in_methods().into_iter().find(|it| it.name().starts_with("exact-"));
        let outcome = problem.solve(exact.expect("a build has a solver").as_ref(), &options)?;
        let plan = outcome.plan().filter(|_| outcome.cost().is_some());
        let plan = plan.ok_or_else(|| Error::Method("no plan serves all meters".to_owned()))?;
        self.frontier
            .adopt_bound_for_all(problem.steps_within(outcome.cost_bound().unwrap_or(0.0)));
        self.plans.offer(plan.clone());
        let (shape, mut sizes) = (Shape::of(&problem.forest_of(plan)), mesh.per_pole(0.0));
        shape.order.iter().for_each(|&meter| sizes[shape.pole[meter]] += 1.0);
        let mut daps = Vec::from_iter(plan.daps.iter().filter_map(|&it| problem.mesh_pole(it)));
        daps.retain(|&dap| mesh.costs[dap] > 0);
        daps.sort_by_key(|&dap| (mesh.costs[dap] as f64 / sizes[dap]).to_bits());
        Ok(self.full_plan.insert(daps).clone())
    }

    /// Finds a cover for a target, bounds it by prices, and routes it. Each may take so many steps.
    pub fn attempt(&mut self, target: Target, steps: u64) -> Result<Attempt> {
        let (cover, effort) = (self.cover, || Effort::new(steps, self.deadline.clone()));
        let (frontier, random) = (&self.frontier, &mut self.random);
        let chosen = match target {
            Target::Serve(meters) => {
                self.swaps.cheapest_for(meters, frontier.least_cost(meters), &mut effort(), random)
            }
            Target::Budget(budget) => {
                self.swaps.most_for(budget, frontier.most_served(budget), &mut effort(), random)
            }
        };
        let (covered, cost) = (cover.covered_by(&chosen), cover.cost_of(&chosen));
        if !self.meets_bound(target, covered, cost) {
            let (meters, budget) = target.to_beat(covered, cost);
            self.prices.tighten(cover, budget, meters - 1, &mut effort());
            self.prices.prove(&mut self.frontier);
        }
        self.route(target, &chosen)?;
        if self.plans.best_for(target).is_none() {
            self.full_plan()?;
        }
        Ok(Attempt { target, chosen, prices: self.prices.clone() })
    }

    /// Another attempt, from wherever the search stands now. The better cover is kept.
    pub fn retry(&mut self, attempt: &mut Attempt, steps: u64) -> Result<()> {
        let again = self.attempt(attempt.target, steps)?;
        attempt.prices = again.prices;
        attempt.keep_if_better(self.cover, again.chosen);
        Ok(())
    }

    /// Whether a solver could still find a better cover or a better bound.
    pub fn is_worth_solving(&self, Attempt { target, chosen, .. }: &Attempt) -> bool {
        let (covered, cost) = (self.cover.covered_by(chosen), self.cover.cost_of(chosen));
        !self.is_settled(*target) && !self.meets_bound(*target, covered, cost)
    }

    /// Hands a target's cover to the solver, for a share of the time left.
    pub fn solve(&mut self, attempt: &mut Attempt, share: f64) -> Result<()> {
        let (start, deadline) = ((attempt.target, &attempt.chosen[..]), self.deadline.share(share));
        let found = self.cover.solve(start, &attempt.prices, &mut self.frontier, &deadline)?;
        if found.is_some_and(|it| attempt.keep_if_better(self.cover, it)) {
            self.route(attempt.target, &attempt.chosen)?;
        }
        Ok(())
    }

    /// Routes a cover. If that serves fewer than it covers, a share of the full plan may do better.
    fn route(&mut self, target: Target, chosen: &[Column]) -> Result<()> {
        let covered = self.cover.covered_by(chosen);
        if self.plans.most_served(self.cover.cost_of(chosen)) >= covered
            || self.plans.try_poles(chosen.iter().map(|&it| self.cover.poles[it]).collect())
                >= covered
            || self.is_settled(target)
        {
            return Ok(());
        }
        let (mut daps, costs) = (self.full_plan()?, &self.problem.mesh.costs);
        match target {
            _ if self.is_settled(target) || self.deadline.has_passed() => {}
            Target::Budget(mut left) => {
                daps.retain(|&dap| left.checked_sub(costs[dap]).map(|rest| left = rest).is_some());
                self.plans.try_poles(daps);
            }
            Target::Serve(meters) => {
                let (mut too_few, mut enough) = (0, daps.len());
                while too_few + 1 < enough && !self.deadline.has_passed() {
                    let count = too_few.midpoint(enough);
                    let serves = self.plans.try_poles(daps[..count].to_vec()) >= meters;
                    *(if serves { &mut enough } else { &mut too_few }) = count;
                }
            }
        }
        Ok(())
    }

    /// Searches a tiny problem completely. Says whether it is one.
    pub fn enumerate(&mut self) -> bool {
        let (Problem { mesh, rules, .. }, plans) = (self.problem, &mut self.plans);
        let effort = &mut Effort::new(u64::MAX, self.deadline.clone());
        let found = self.frontier.enumerate((mesh, rules), |it| plans.most_served(it), effort);
        found.iter().flatten().for_each(|(forest, daps)| plans.offer_routes(forest, daps));
        found.is_some()
    }
}
