//! The ways of placing DAPs.

mod exact;
mod greedy;
mod grid;
mod ip;
mod kmeans;
mod search;

use crate::run::Method;
use crate::solver::Solver::{Cbc, Highs};
use std::time::Duration;

/// A proof can take forever, so methods that use a solver stop after this unless told otherwise.
const SOLVER_TIME_LIMIT: Duration = Duration::from_secs(60);

/// The methods that come with the crate.
pub fn built_in_methods() -> Vec<Box<dyn Method>> {
    vec![
        Box::new(greedy::Greedy),
        Box::new(search::Search),
        Box::new(exact::Exact(Highs)),
        Box::new(exact::Exact(Cbc)),
        Box::new(ip::IntegerProgram(Highs)),
        Box::new(ip::IntegerProgram(Cbc)),
        Box::new(ip::PaperProgram(Highs)),
        Box::new(ip::PaperProgram(Cbc)),
        Box::new(grid::Grid),
        Box::new(kmeans::KMeans),
    ]
}
