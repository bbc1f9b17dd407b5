//! The least cost for a share of the meters, and the most meters for a budget.
//!
//! `docs/tradeoff.md` gives the method, and the argument for each bound.

mod plans;
mod study;
mod swaps;

use crate::budget::Deadline;
use crate::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::model::reach::redundancy::Redundancy;
use crate::proof::{Frontier, Target};
use crate::run::Options;
use crate::run::outcome::Status;
use plans::Plans;
use std::time::Duration;
use study::Study;

/// A proof can take forever, so the search stops after this unless told otherwise.
const TIME_LIMIT: Duration = Duration::from_secs(30);
/// The whole curve is worked out for at most so many budgets above 0.
const MOST_BUDGETS: u64 = 200;
/// The steps for local search, and as many for prices: for all targets together, and for one at most.
const STEPS: [u64; 2] = [4_000_000_000, 400_000_000];

/// One question about where to stop.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// The least cost for this share of the required meters, from 0 to 1 and rounded up.
    Serve(f64),
    /// The most meters for this cost of new DAPs.
    Budget(f64),
}

/// The best plan found for a [`Goal`], and how much better any plan could be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TradeoffPoint {
    /// The verifier accepts it, but for the meters that it leaves out. Those neither send nor relay.
    pub plan: Plan,
    /// The meters that it serves.
    pub served: usize,
    /// No plan serves more within the goal's budget or, for a share, at this plan's cost.
    pub served_bound: usize,
    /// Its DAPs, with the existing ones.
    pub daps: usize,
    /// What its new DAPs cost.
    pub cost: f64,
    /// No cheaper plan serves the goal's share or, for a budget, as many meters as this one.
    pub cost_bound: f64,
    /// [`Status::Optimal`] if the figure that the goal asks for meets its bound, else
    /// [`Status::Feasible`]. On the whole curve both figures must meet theirs.
    pub status: Status,
}

impl Problem {
    /// A point for each goal, in their order. With no goals it gives the whole curve, by rising
    /// budget. Without a time limit in the options, it stops after about 30 s.
    ///
    /// ```
    /// use dapbench::{Goal, Instance, Options, Problem, Scenario};
    ///
    /// let problem = Problem::new(Instance::load("ieee9500")?, Scenario::load("four-hop")?)?;
    /// let points = problem.tradeoff(&[Goal::Serve(0.95), Goal::Serve(1.0)], &Options::default())?;
    /// assert_eq!((points[0].daps, points[1].daps), (54, 87));
    /// # Ok::<(), dapbench::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a share or a budget is impossible, or the solvers fail.
    pub fn tradeoff(&self, goals: &[Goal], options: &Options) -> Result<Vec<TradeoffPoint>> {
        let mut targets = goals.iter().map(|&it| self.target(it)).collect::<Result<Vec<_>>>()?;
        let deadline =
            Deadline::after(options.time_limit.or(Some(TIME_LIMIT))).or_on(&options.stop);
        let redundancy = Redundancy::new(&self.mesh, &self.rules);
        let (frontier, cover) = Frontier::new(&self.mesh, &self.rules, &redundancy);
        let plans = Plans::new(self, &redundancy, deadline.clone());
        let mut study = Study::new((self, options), plans, (frontier, &cover), deadline.clone());
        if goals.is_empty() {
            targets = self.whole_curve(&mut study, &deadline)?;
        } else {
            if targets.contains(&Target::Serve(self.required_count())) {
                study.full_plan()?;
            }
            pursue(&mut study, &targets, false, &deadline)?;
            break_ties(&mut study, &targets, &deadline)?;
        }
        targets.into_iter().map(|target| self.point(&study, target, goals.is_empty())).collect()
    }

    /// Works along the curve, and returns the budgets at which it rises.
    fn whole_curve(&self, study: &mut Study, deadline: &Deadline) -> Result<Vec<Target>> {
        let costs = Vec::from_iter(study.full_plan()?.iter().map(|&dap| self.mesh.costs[dap]));
        let sought = budgets(&costs);
        pursue(study, &sought, true, deadline)?;
        let mut plans = match study.enumerate() {
            true => Vec::from_iter(study.plans.all()),
            false => sought.iter().filter_map(|&budget| study.plans.best_for(budget)).collect(),
        };
        plans.retain(|it| it.served > 0 || self.required_count() == 0);
        plans.dedup_by_key(|it| it.cost);
        Ok(plans.iter().map(|it| Target::Budget(it.cost)).collect())
    }

    fn target(&self, goal: Goal) -> Result<Target> {
        match goal {
            // The nudge keeps a product that is whole on paper from being rounded up.
            Goal::Serve(share) if (0.0..=1.0).contains(&share) => Ok(Target::Serve(
                (share * self.required_count() as f64 * (1.0 - 1e-14)).ceil() as usize,
            )),
            Goal::Budget(budget) if (0.0..f64::INFINITY).contains(&budget) => {
                Ok(Target::Budget(self.steps_within(budget)))
            }
            Goal::Serve(share) => Err(Error::Usage(format!(
                "a share to serve must lie between 0 and 1 (0.95 is 95%), and is {share}"
            ))),
            Goal::Budget(budget) => {
                Err(Error::Usage(format!("a budget must be a number from 0 up, and is {budget}")))
            }
        }
    }

    fn point(&self, study: &Study, target: Target, is_of_curve: bool) -> Result<TradeoffPoint> {
        let none = || Error::Method("no plan serves the share that was asked for".to_owned());
        let best = study.plans.best_for(target).ok_or_else(none)?;
        let (meters, budget) = match target {
            Target::Serve(meters) => (meters, best.cost),
            Target::Budget(budget) => (best.served, budget),
        };
        let is_optimal =
            study.is_settled(target) && (!is_of_curve || study.is_settled(Target::Serve(meters)));
        Ok(TradeoffPoint {
            plan: best.plan.clone(),
            served: best.served,
            served_bound: study.frontier.most_served(budget),
            daps: best.plan.daps.len(),
            cost: self.cost_of_steps(best.cost),
            cost_bound: self.cost_of_steps(study.frontier.least_cost(meters)),
            status: if is_optimal { Status::Optimal } else { Status::Feasible },
        })
    }
}

/// Evenly spaced budgets up to the cost of the full plan's DAPs: every one, if those are few.
fn budgets(costs: &[u64]) -> Vec<Target> {
    let total: u64 = costs.iter().sum();
    let by_daps = (2 * costs.len() as u64).clamp(MOST_BUDGETS / 10, MOST_BUDGETS);
    let count = if total <= MOST_BUDGETS { total.max(1) } else { by_daps };
    (0..=count).map(|step| Target::Budget(total * step / count)).collect()
}

fn steps_for_each(targets: &[Target]) -> u64 {
    (STEPS[0] / targets.len() as u64).min(STEPS[1])
}

/// Every target gets a plan before any goes to the solver. Only a point of the whole curve may be
/// passed over for lack of time.
fn pursue(
    study: &mut Study,
    targets: &[Target],
    is_curve: bool,
    deadline: &Deadline,
) -> Result<()> {
    let mut attempts = Vec::new();
    for &target in targets {
        if !(study.is_settled(target) || is_curve && deadline.has_passed()) {
            attempts.push(study.attempt(target, steps_for_each(targets))?);
        }
    }
    // A cover that is cut down from a larger one often beats one that has grown from a smaller.
    for attempt in attempts.iter_mut().rev() {
        if study.is_worth_solving(attempt) && !deadline.has_passed() {
            study.retry(attempt, steps_for_each(targets))?;
        }
    }
    // The second pass has the time that the easy ones have left over.
    for _ in 0..2 {
        attempts.retain(|attempt| study.is_worth_solving(attempt));
        for (left, attempt) in (1..=attempts.len()).rev().zip(&mut attempts) {
            if study.is_worth_solving(attempt) && !deadline.has_passed() {
                study.solve(attempt, 1.0 / left as f64)?;
            }
        }
    }
    Ok(())
}

/// Of the plans that are best for a target, looks for one that is better in the other respect.
fn break_ties(study: &mut Study, targets: &[Target], deadline: &Deadline) -> Result<()> {
    let converse = |study: &Study, target| {
        study.plans.best_for(target).map(|best| match target {
            Target::Serve(_) => Target::Budget(best.cost),
            Target::Budget(_) => Target::Serve(best.served),
        })
    };
    let mut is_open = false;
    for &target in targets {
        if let Some(other) = converse(study, target).filter(|&it| !study.is_settled(it))
            && !deadline.has_passed()
        {
            study.attempt(other, steps_for_each(targets))?;
            is_open = true;
        }
        is_open |= !study.is_settled(target);
    }
    if is_open {
        study.enumerate();
    }
    Ok(())
}
