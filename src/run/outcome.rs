//! What a method leaves behind.

use crate::model::plan::Plan;
use crate::model::plan::verifier::Verification;
pub(crate) use crate::solver::ModelSize;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// A valid plan, equal to the method's own proven bound.
    Optimal,
    /// A valid plan.
    Feasible,
    /// The plan leaves required meters out; the rest is valid.
    Short,
    /// No plan within the time limit.
    Timeout,
    /// No plan within the memory limit.
    OutOfMemory,
    /// The method failed, or ended with no plan.
    Crashed,
    /// The method declined the problem.
    TooLarge,
    /// The plan breaks a rule.
    Invalid,
}

impl Status {
    /// The status of a verified plan, given the method's own proven bound.
    pub(crate) fn of_plan(verification: &Verification, cost_bound: Option<f64>) -> Self {
        match (verification.is_valid(), verification.is_short()) {
            (true, _) if cost_bound == Some(verification.cost()) => Self::Optimal,
            (true, _) => Self::Feasible,
            (false, true) => Self::Short,
            (false, false) => Self::Invalid,
        }
    }
}

impl Verification {
    /// Whether a run would keep this plan in place of the other, of the same problem. A plan that
    /// is not invalid comes first, then fewer meters unserved, less cost and fewer DAPs.
    pub fn is_better_than(&self, other: &Self) -> bool {
        let rank = |it: &Self| {
            (!it.is_valid() && !it.is_short(), it.unserved(), it.cost_steps(), it.daps())
        };
        rank(self) < rank(other)
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Short => "short",
            Self::Timeout => "timeout",
            Self::OutOfMemory => "out-of-memory",
            Self::Crashed => "crashed",
            Self::TooLarge => "too-large",
            Self::Invalid => "invalid",
        })
    }
}

/// The best valid plan and proven bound at a moment when one of them improved.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Improvement {
    /// Since the method started.
    pub seconds: f64,
    pub daps: Option<usize>,
    pub lower_bound: Option<usize>,
    /// These two are given only where the problem has costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost_bound: Option<f64>,
}

/// All that a run has to tell, apart from its plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Findings {
    /// On the number of DAPs, where a bound on the cost gives one.
    pub lower_bound: Option<usize>,
    pub cost_bound: Option<f64>,
    /// The method's own rounds: see each method for what it counts.
    pub iterations: Option<u64>,
    /// Seconds spent in each named phase. [`BUILD_PHASE`] and [`VERIFY_PHASE`] are common to all.
    pub phases: BTreeMap<String, f64>,
    /// Of a method whose name does not tell it.
    pub solver: Option<String>,
    pub model_size: Option<ModelSize>,
    pub improvements: Vec<Improvement>,
    /// The time limit cut the run, so another run may end differently.
    pub stopped_by_limit: bool,
    /// Why the method declined the problem, if it did.
    pub declined: Option<String>,
}

/// The phase in which a method builds its integer program or covering problem.
pub(crate) const BUILD_PHASE: &str = "build";
/// The phase in which the verifier judges what a method offers.
pub(crate) const VERIFY_PHASE: &str = "verify";

/// The best plan and bound of a run.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub(crate) best: Option<(Plan, Verification)>,
    pub(crate) findings: Findings,
}

impl Outcome {
    /// How the run ended.
    pub fn status(&self) -> Status {
        match &self.best {
            Some((_, verification)) => Status::of_plan(verification, self.findings.cost_bound),
            None if self.findings.declined.is_some() => Status::TooLarge,
            None if self.findings.stopped_by_limit => Status::Timeout,
            None => Status::Crashed,
        }
    }

    /// The best plan that the method offered, valid or not.
    pub fn plan(&self) -> Option<&Plan> {
        self.best.as_ref().map(|(plan, _)| plan)
    }

    /// What the verifier says of that plan.
    pub fn verification(&self) -> Option<&Verification> {
        self.best.as_ref().map(|(_, verification)| verification)
    }

    /// The number of DAPs, if the plan is valid.
    pub fn daps(&self) -> Option<usize> {
        self.verification().filter(|it| it.is_valid()).map(Verification::daps)
    }

    /// The cost of the new DAPs, if the plan is valid.
    pub fn cost(&self) -> Option<f64> {
        self.verification().filter(|it| it.is_valid()).map(Verification::cost)
    }

    /// The method has proven that no valid plan costs less.
    pub fn cost_bound(&self) -> Option<f64> {
        self.findings.cost_bound
    }

    /// The method has proven that no valid plan has fewer DAPs. It is `None` where poles differ in cost.
    pub fn lower_bound(&self) -> Option<usize> {
        self.findings.lower_bound
    }

    /// Why the method declined the problem, if it did.
    pub fn declined(&self) -> Option<&str> {
        self.findings.declined.as_deref()
    }

    /// Whether the time limit or a [`Stop`](crate::Stop) cut the run.
    pub fn stopped_by_limit(&self) -> bool {
        self.findings.stopped_by_limit
    }
}
