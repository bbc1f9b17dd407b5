//! The ways in which a plan can be wrong.

/// A broken rule, with the ids of the meter or pole that breaks it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The rule.
    pub rule: Rule,
    /// The id of the meter or pole to blame.
    pub site: String,
    /// A sentence that names the site and says what is wrong.
    pub message: String,
}

/// What a valid plan must keep to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// A meter or pole is not in the instance.
    UnknownId,
    /// A DAP is listed twice, or a meter has two routes.
    Duplicate,
    /// A meter that was set aside sends or relays.
    ExcludedMeter,
    /// A link is longer than the radio's range, or is not among the instance's usable links.
    LinkOutOfRange,
    /// A route ends at a pole with no DAP.
    UnchosenPole,
    /// A route ends at another pole than it says.
    WrongPole,
    /// Meters are each other's parents.
    Ring,
    /// A meter's parent has no route.
    BrokenRoute,
    /// A route is longer than `max_hops`.
    TooManyHops,
    /// A meter's chance of on-time delivery is below the target.
    Reliability,
    /// A DAP gets more traffic or more meters than it can take.
    Overload,
    /// A required meter has no route. A plan that breaks only this rule is short.
    MissingMeter,
    /// A DAP that stands already is not listed.
    MissingExistingDap,
    /// A meter has fewer DAPs in reach than `redundancy` asks for, and could have more.
    Redundancy,
    /// Under `routing = "self"`, a meter would take another parent than the plan says, or none.
    WrongParent,
}

impl Rule {
    /// The rule's name in the output of `verify`.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnknownId => "unknown-id",
            Self::Duplicate => "duplicate",
            Self::ExcludedMeter => "excluded-meter",
            Self::LinkOutOfRange => "link-out-of-range",
            Self::UnchosenPole => "unchosen-pole",
            Self::WrongPole => "wrong-pole",
            Self::Ring => "ring",
            Self::BrokenRoute => "broken-route",
            Self::TooManyHops => "too-many-hops",
            Self::Reliability => "reliability",
            Self::Overload => "overload",
            Self::MissingMeter => "missing-meter",
            Self::MissingExistingDap => "missing-existing-dap",
            Self::Redundancy => "redundancy",
            Self::WrongParent => "wrong-parent",
        }
    }

    pub(in crate::model::plan) fn broken_by_meter(
        self,
        id: &str,
        how: impl std::fmt::Display,
    ) -> Violation {
        Violation { rule: self, site: id.to_owned(), message: format!("meter {id:?} {how}") }
    }

    pub(in crate::model::plan) fn broken_by_pole(
        self,
        id: &str,
        how: impl std::fmt::Display,
    ) -> Violation {
        Violation { rule: self, site: id.to_owned(), message: format!("pole {id:?} {how}") }
    }
}

impl std::fmt::Display for Violation {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}: {}", self.rule.name(), self.message)
    }
}
