//! Compare heuristics with proven optima for placing data collectors (DAPs) in smart-meter meshes.

mod cli;
mod error;
mod formats;
mod harness;
mod instance;
mod methods;
mod model;
mod report;
mod simulation;
mod solver;

pub use cli::run_cli;
pub use error::{Error, Result};
pub use instance::{Instance, MeterIndex, Point, PoleIndex, Site};
pub use methods::outcome::{Outcome, Status};
pub use methods::run::{Options, Run};
pub use methods::{Method, built_in_methods};
pub use model::plan::{Plan, Route};
pub use model::problem::Problem;
pub use model::required::Exclusion;
pub use model::scenario::Scenario;
pub use model::verify::{Service, Verification};
pub use model::violation::{Rule, Violation};
