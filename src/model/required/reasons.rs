//! Why meters are set aside.

use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::mesh::{ANY_HOPS, Mesh, UNREACHED};
use crate::model::reach::Reach;
use crate::model::rules::Rules;
use crate::model::scenario::Category;
use serde::{Deserialize, Serialize};

/// Why a meter was set aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Exclusion {
    /// No chain of links reaches any pole.
    NoRoute,
    /// No route meets the target and the hop limit, even on an idle network.
    TooFar,
    /// Dropped for load or capacity with a DAP on every pole. This is not a proof.
    Congested,
}

impl std::fmt::Display for Exclusion {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::NoRoute => "no-route",
            Self::TooFar => "too-far",
            Self::Congested => "congested",
        })
    }
}

/// The limit that set a meter aside, and so the one to relax if it should be served.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Limit {
    /// The radios' range, or the lack of a usable link among the instance's own.
    Range,
    /// The scenario's `max_hops`.
    MaxHops,
    /// The target, on an idle network.
    Reliability,
    /// The target for mission-critical traffic, under load.
    ReliabilityMc,
    /// The target for non-critical traffic, under load.
    ReliabilityNc,
    /// The scenario's `max_meters_per_dap`.
    MaxMetersPerDap,
    /// A DAP's share of the slots.
    DapCapacity,
}

impl std::fmt::Display for Limit {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Range => "range",
            Self::MaxHops => "max-hops",
            Self::Reliability => "reliability",
            Self::ReliabilityMc => "reliability-mc",
            Self::ReliabilityNc => "reliability-nc",
            Self::MaxMetersPerDap => "max-meters-per-dap",
            Self::DapCapacity => "dap-capacity",
        })
    }
}

impl Limit {
    /// The limit that a routed meter breaks, if any.
    pub(super) fn broken_by(meter: Meter, evaluation: &Evaluation, rules: &Rules) -> Option<Self> {
        let pole = evaluation.shape.pole[meter];
        if evaluation.is_overloaded(rules, pole) {
            let capped = evaluation.served[pole] > rules.max_meters_per_dap;
            return Some(if capped { Self::MaxMetersPerDap } else { Self::DapCapacity });
        }
        if evaluation.shape.depth[meter] > rules.max_hops {
            return Some(Self::MaxHops);
        }
        let missed = evaluation.traffic.iter().find(|it| it.reliability[meter] < rules.target)?;
        Some(match missed.channel.category {
            Category::MissionCritical => Self::ReliabilityMc,
            Category::NonCritical => Self::ReliabilityNc,
        })
    }
}

/// A plan in the making, and what last kept each meter out of it.
#[derive(Clone)]
pub(super) struct Draft {
    pub forest: Forest,
    pub limits: PerMeter<Limit>,
}

impl Draft {
    /// A meter that is never attached has found only full DAPs.
    pub fn new(forest: Forest) -> Self {
        Self { limits: forest.map(|_| Limit::MaxMetersPerDap), forest }
    }

    pub fn served(&self) -> usize {
        self.forest.iter().flatten().count()
    }

    /// Takes out each meter that is given a limit, with all those that it relays for.
    pub fn drop(&mut self, parents_first: &[Meter], blame: impl Fn(Meter) -> Option<Limit>) {
        for &meter in parents_first {
            let inherited = match self.forest[meter] {
                Some(Parent::Meter(relay)) if self.forest[relay].is_none() => {
                    Some(self.limits[relay])
                }
                _ => None,
            };
            if let Some(limit) = inherited.or_else(|| blame(meter)) {
                (self.forest[meter], self.limits[meter]) = (None, limit);
            }
        }
    }
}

/// For each meter outside the forest that no plan can serve, the reason.
pub(super) fn hopeless(
    mesh: &Mesh,
    rules: &Rules,
    forest: &Forest,
) -> PerMeter<Option<(Exclusion, Limit)>> {
    let mut reasons = mesh.per_meter(None);
    if forest.iter().all(Option::is_some) {
        return reasons;
    }
    let hops = mesh.hops_from(mesh.poles(), ANY_HOPS);
    for meter in Reach::when_idle(mesh, rules).missed_by(&Vec::from_iter(mesh.poles())) {
        reasons[meter] = Some(match hops[meter] {
            UNREACHED => (Exclusion::NoRoute, Limit::Range),
            hops if hops > rules.max_hops => (Exclusion::TooFar, Limit::MaxHops),
            _ => (Exclusion::TooFar, Limit::Reliability),
        });
    }
    reasons
}
