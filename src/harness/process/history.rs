//! Finds which of a program's earlier answers were valid, without routing them all.
//!
//! An answer's cost is known without routing, so only one that beats every valid answer before it
//! is worth judging. Those that would add most to the area under the progress curve go first, with
//! quick routing, unless dearer ones have failed. Those that fail then get the strongest routing,
//! while time lasts.

use super::sightings::Sighting;
use crate::harness::answer::Answer;
use crate::model::plan::Plan;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use crate::routing::{RouteEffort, RouteOptions};
use std::time::{Duration, Instant};

/// A valid answer.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// Since 1970.
    pub at_s: f64,
    pub daps: usize,
    pub cost: f64,
}

impl Step {
    pub fn of(at_s: f64, verification: &Verification) -> Self {
        Self { at_s, daps: verification.daps(), cost: verification.cost() }
    }
}

#[derive(Default)]
pub(super) struct History {
    /// In order of time, each cheaper than the one before.
    pub steps: Vec<Step>,
    /// The plan of the last step, if that is of an earlier answer.
    pub best: Option<(Plan, Verification)>,
    /// Answers that might be steps too, and for which there was no time.
    pub unjudged: usize,
    /// Of the answers that quick routing has failed on, in rising order.
    failed_costs: Vec<f64>,
}

struct Candidate<'a> {
    sighting: &'a Sighting,
    cost: f64,
    /// The effort that it gets next.
    effort: RouteEffort,
}

impl History {
    /// `last` is the program's last answer, if valid. `end_s` is when the program ended.
    pub fn of(
        problem: &Problem,
        earlier: &[Sighting],
        last: Option<Step>,
        end_s: f64,
        time: Duration,
    ) -> Self {
        let mut history = Self { steps: Vec::from_iter(last), ..Self::default() };
        let read = |it: &Sighting| Answer::read(&it.file, problem.instance()).ok();
        let candidate = |sighting| {
            let cost = cost_of(&read(sighting)?, problem)?;
            Some(Candidate { sighting, cost, effort: RouteEffort::Quick })
        };
        let mut open = Vec::from_iter(earlier.iter().filter_map(candidate));
        let started = Instant::now();
        loop {
            open.retain(|it| history.would_gain(it, end_s).is_some());
            let worth = |&place: &usize| {
                let candidate = &open[place];
                let gain = history.would_gain(candidate, end_s).unwrap_or(0.0);
                (candidate.effort == RouteEffort::Quick, gain * history.promise(candidate.cost))
            };
            let by_worth = |a: &usize, b: &usize| {
                worth(a).partial_cmp(&worth(b)).unwrap_or(std::cmp::Ordering::Equal)
            };
            let next = (0..open.len()).max_by(by_worth).filter(|_| started.elapsed() < time);
            let Some(place) = next else { return Self { unjudged: open.len(), ..history } };
            let candidate = open.swap_remove(place);
            let Some(answer) = read(candidate.sighting) else { continue };
            let routing = RouteOptions::default().with_effort(candidate.effort);
            let (plan, verification) = answer.judge(problem, &routing);
            if verification.is_valid() {
                history.take(candidate.sighting.at_s, plan, verification);
            } else if candidate.effort == RouteEffort::Quick {
                let place = history.failed_costs.partition_point(|&cost| cost < candidate.cost);
                history.failed_costs.insert(place, candidate.cost);
                if verification.is_short() && answer.file.routes.is_none() {
                    open.push(Candidate { effort: RouteEffort::Best, ..candidate });
                }
            }
        }
    }

    /// Falls with each failure at this cost or above, so that many answers that are too cheap to
    /// work cannot take all the time.
    fn promise(&self, cost: f64) -> f64 {
        let cheaper = self.failed_costs.partition_point(|&failed| failed < cost);
        (1.0 + (self.failed_costs.len() - cheaper) as f64).powi(-2)
    }

    /// About the area by which a valid candidate would lower the curve of the gap to the best
    /// plan. `None` if it would be no step.
    fn would_gain(&self, &Candidate { sighting, cost, .. }: &Candidate, end_s: f64) -> Option<f64> {
        let (before, after) =
            self.steps.split_at(self.steps.partition_point(|step| step.at_s <= sighting.at_s));
        let fall = match before.last() {
            Some(standing) if standing.cost <= cost => return None,
            Some(standing) => 1.0 - cost / standing.cost,
            None => 1.0,
        };
        let matched_s = after.iter().find(|step| step.cost <= cost).map_or(end_s, |it| it.at_s);
        Some(fall * (matched_s - sighting.at_s))
    }

    fn take(&mut self, at_s: f64, plan: Plan, verification: Verification) {
        let step = Step::of(at_s, &verification);
        self.steps.retain(|other| other.at_s < at_s || other.cost < step.cost);
        let place = self.steps.partition_point(|other| other.at_s < at_s);
        self.steps.insert(place, step);
        if place + 1 == self.steps.len() {
            self.best = Some((plan, verification));
        }
    }
}

/// What the answer costs if it is valid. `None` if it names an unknown site.
fn cost_of(answer: &Answer, problem: &Problem) -> Option<f64> {
    let (named, unknown) = answer.file.resolve(problem);
    let poles = Plan::new(problem.with_existing(&named.daps), Vec::new());
    unknown.is_empty().then(|| problem.verify(&poles).cost())
}
