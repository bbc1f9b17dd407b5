//! Compare heuristics with proven optima for placing data collectors (DAPs) in smart-meter meshes.
//!
//! An [`Instance`] under a [`Scenario`] is a [`Problem`]. A [`Method`] offers plans for it, and the
//! verifier judges each one.
//!
//! ```
//! use dapbench::{Instance, Options, Problem, Scenario, Status, built_in_method};
//!
//! let problem = Problem::new(Instance::load("kotka")?, Scenario::load("four-hop")?)?;
//! let exact = built_in_method("exact-highs")?;
//! let outcome = problem.solve(exact.as_ref(), &Options::default())?;
//! assert_eq!((outcome.status(), outcome.daps()), (Status::Optimal, Some(6)));
//! assert!(problem.verify(outcome.plan().unwrap()).is_valid());
//! # Ok::<(), dapbench::Error>(())
//! ```
//!
//! To measure a method of your own beside the built-in ones, hand it to [`run_cli`].

#[cfg(not(any(feature = "cbc", feature = "highs")))]
compile_error!("dapbench needs a solver: build it with `--features cbc` or `--features highs`");

mod budget;
mod certificate;
mod cli;
mod cover;
mod embedding;
mod error;
mod formats;
mod formulations;
mod graph;
mod harness;
mod instance;
mod methods;
mod model;
mod model_export;
mod outage;
mod planner;
mod proof;
mod report;
mod routing;
mod run;
mod simulation;
mod solver;
#[cfg(feature = "micro-benchmarks")]
#[doc(hidden)]
pub mod steps;
mod tradeoff;

pub use budget::Stop;
pub use cli::run_cli;
pub use embedding::{Simulation, SimulationOptions, built_in_method};
pub use error::{Error, Result};
pub use instance::{Instance, Link, LinkEnd, MeterIndex, Point, PoleDetails, PoleIndex, Site};
pub use methods::built_in_methods;
pub use model::plan::caution::{LoadWarning, RoutingWarning};
pub use model::plan::verifier::violation::{Rule, Violation};
pub use model::plan::verifier::{Service, Verification};
pub use model::plan::{Plan, Route};
pub use model::problem::Problem;
pub use model::required::{Exclusion, Limit};
pub use model::scenario::Scenario;
pub use outage::Outage;
pub use routing::{RouteEffort, RouteOptions};
pub use run::outcome::{Outcome, Status};
pub use run::{Method, Options, Run};
pub use tradeoff::{Goal, TradeoffPoint};
