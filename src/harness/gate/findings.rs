//! What a check finds.

use crate::harness::record::RunName;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Same,
    Improved,
    /// Worse, within the tolerance.
    Tolerated,
    Worse,
    Failed,
    /// The problem is not the baseline's.
    Changed,
    New,
    Missing,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The verdict on one run or problem, or on all those of one method.
#[derive(Serialize)]
pub(crate) struct Finding {
    pub method: String,
    pub subject: String,
    pub kind: Kind,
    pub passes: bool,
    pub detail: String,
    /// Only of a paired test.
    pub p_value: Option<f64>,
    #[serde(skip)]
    pub seconds: f64,
}

impl Finding {
    pub(super) fn on_runs(name: &RunName, kind: Kind, detail: String) -> Self {
        Self { subject: name.to_string(), ..Self::on_method("", &name.method, kind, detail) }
    }

    pub(super) fn on_method(what: &str, method: &str, kind: Kind, detail: String) -> Self {
        let (subject, passes) = (format!("{what} of {method}"), kind < Kind::Worse);
        let method = method.to_owned();
        Self { method, subject, kind, passes, detail, p_value: None, seconds: 0.0 }
    }
}

#[derive(Default)]
pub(crate) struct Judgement {
    pub findings: Vec<Finding>,
    /// A sentence for each method whose paired test cannot fail, for want of problems.
    pub too_small: Vec<String>,
}
