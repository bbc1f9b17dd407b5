//! A placement of DAPs with a route for each meter.

mod airtime;
pub(crate) mod caution;
pub(crate) mod file;
mod forests;
pub(crate) mod verifier;

use crate::instance::{MeterIndex, PoleIndex};
use serde::{Deserialize, Serialize};

/// A meter's next hop, and the DAP that its route ends at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Route {
    /// The sender.
    pub meter: MeterIndex,
    /// The meter that relays for it, or `None` for a direct link to the pole.
    pub parent: Option<MeterIndex>,
    /// The pole at the end of the route.
    pub pole: PoleIndex,
}

impl Route {
    /// A route from `meter` through `parent`, if it has one, to `pole`.
    pub fn new(meter: MeterIndex, parent: Option<MeterIndex>, pole: PoleIndex) -> Self {
        Self { meter, parent, pole }
    }
}

/// A claim about where DAPs go and how meters reach them. [`Problem::verify`](crate::Problem::verify)
/// judges it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The poles that get a DAP.
    pub daps: Vec<PoleIndex>,
    /// One route for each served meter.
    pub routes: Vec<Route>,
    /// Those of the DAPs that a method added after its first phase. It has no bearing on validity.
    pub added_later: Vec<PoleIndex>,
}

impl Plan {
    /// A plan of these DAPs and routes.
    pub fn new(daps: Vec<PoleIndex>, routes: Vec<Route>) -> Self {
        Self { daps, routes, added_later: Vec::new() }
    }
}
