//! The network model. Each module uses only those before it in this list:
//!
//! - [`ids`], [`bits`]: typed numbers for meters and poles, and sets of them.
//! - [`scenario`]: the user's settings.
//! - [`mesh`]: the link graph, and routing forests over it.
//! - [`hop`], [`rules`]: the formulas for one hop, and the scenario in their terms.
//! - [`delay`]: the two delay models on a whole forest.
//! - [`self_routing`]: the routes that a mesh takes by itself.
//! - [`reach`]: which poles could serve which meters.
//! - [`required`]: which meters must be served.
//! - [`problem`]: an instance under a scenario.
//! - [`plan`]: plans, their files and the verifier.

pub(crate) mod bits;
pub(crate) mod delay;
pub(crate) mod hop;
pub(crate) mod ids;
pub(crate) mod mesh;
pub(crate) mod plan;
pub(crate) mod problem;
pub(crate) mod reach;
pub(crate) mod required;
pub(crate) mod rules;
pub(crate) mod scenario;
mod self_routing;
