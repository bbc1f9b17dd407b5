//! The verifier. It works everything out from the problem and the plan, and knows no method.
//!
//! [`checks`] holds the plan to each rule in turn, and [`violation`] names the rules. Reliabilities
//! come from [`Evaluation`].

mod checks;
pub(crate) mod violation;

use super::Plan;
use crate::instance::MeterIndex;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::Meter;
use crate::model::mesh::forest::Forest;
use crate::model::problem::{Numbering, Problem};
use crate::model::scenario::Category;
use checks::{Findings, audit};
use std::sync::Arc;
use violation::{Rule, Violation};

/// What the full model says of a plan.
#[derive(Clone, Debug)]
pub struct Verification {
    pub(in crate::model::plan) violations: Vec<Violation>,
    daps: usize,
    cost_steps: u64,
    cost: f64,
    /// By the mesh's numbers.
    pub(crate) evaluation: Evaluation,
    meters: Arc<Numbering<Meter>>,
}

/// How a routed meter fares. A category with no traffic has no figures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// Hops to the DAP.
    pub hops: u32,
    /// The chance that a mission-critical packet arrives on time.
    pub reliability_mc: Option<f64>,
    /// The chance that a non-critical packet arrives on time.
    pub reliability_nc: Option<f64>,
    /// The mean wait in the meter's mission-critical queue, in slots.
    pub queue_wait_mc: Option<f64>,
    /// The mean wait in the meter's non-critical queue, in slots.
    pub queue_wait_nc: Option<f64>,
}

impl Verification {
    /// Whether the plan serves every required meter and breaks no rule.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }

    /// Whether the plan leaves required meters out, and the rest is valid.
    pub fn is_short(&self) -> bool {
        !self.is_valid() && self.unserved() == self.violations.len()
    }

    /// Every broken rule, those that can cause others first.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The number of DAPs, used or not.
    pub fn daps(&self) -> usize {
        self.daps
    }

    /// What the new DAPs cost, used or not.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// That cost in the mesh's steps.
    pub(crate) fn cost_steps(&self) -> u64 {
        self.cost_steps
    }

    /// The number of required meters that have no route.
    pub fn unserved(&self) -> usize {
        self.violations.iter().filter(|violation| violation.rule == Rule::MissingMeter).count()
    }

    /// The hops of the longest route.
    pub fn max_hops(&self) -> u32 {
        self.evaluation.shape.max_hops()
    }

    /// How a meter fares, if its route reaches a pole. The problem is the one that gave this result.
    pub fn service(&self, _problem: &Problem, meter: MeterIndex) -> Option<Service> {
        let meter = self.meters.in_mesh(meter.get())?;
        let hops = *self.evaluation.shape.depth.get(meter).filter(|&&hops| hops > 0)?;
        let critical = self.evaluation.of(Category::MissionCritical);
        let other = self.evaluation.of(Category::NonCritical);
        Some(Service {
            hops,
            reliability_mc: critical.map(|traffic| traffic.reliability[meter]),
            reliability_nc: other.map(|traffic| traffic.reliability[meter]),
            queue_wait_mc: critical.map(|traffic| traffic.wait[meter]),
            queue_wait_nc: other.map(|traffic| traffic.wait[meter]),
        })
    }
}

impl Problem {
    /// Judges a plan by the full model.
    pub fn verify(&self, plan: &Plan) -> Verification {
        self.verify_knowing(plan, None)
    }

    /// The same, without evaluating a forest a second time.
    pub(crate) fn verify_knowing(
        &self,
        plan: &Plan,
        known: Option<(Forest, Evaluation)>,
    ) -> Verification {
        let Findings { violations, daps, evaluation } = audit(self, plan, known);
        let cost_steps = daps.iter().map(|&pole| self.mesh.costs[pole]).sum();
        Verification {
            violations,
            daps: plan.daps.len(),
            cost_steps,
            cost: self.cost_of_steps(cost_steps),
            evaluation,
            meters: Arc::clone(&self.meters),
        }
    }
}
