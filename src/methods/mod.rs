//! The ways of placing DAPs.

mod exact;
mod greedy;
mod grid;
mod ip;
mod kmeans;
mod search;
#[cfg(test)]
mod tests;

use crate::run::Method;
use crate::solver::Solver::{self, Cbc, Highs};
use std::time::Duration;

/// A proof can take forever, so methods that use a solver stop after this unless told otherwise.
const SOLVER_TIME_LIMIT: Duration = Duration::from_secs(60);

/// The methods that come with the crate, but for those whose solver this build leaves out.
pub fn built_in_methods() -> Vec<Box<dyn Method>> {
    let is_built = |(_, solver): &(_, Option<Solver>)| solver.is_none_or(Solver::is_built);
    every_method().into_iter().filter(is_built).map(|(method, _)| method).collect()
}

/// The name of each method that this build leaves out, and the solver that it needs.
pub(crate) fn left_out() -> impl Iterator<Item = (String, Solver)> {
    every_method().into_iter().filter_map(|(method, solver)| {
        solver.filter(|it| !it.is_built()).map(|solver| (method.name().to_owned(), solver))
    })
}

/// Each method, and the solver that it cannot do without.
fn every_method() -> Vec<(Box<dyn Method>, Option<Solver>)> {
    vec![
        (Box::new(greedy::Greedy), None),
        (Box::new(search::Search), None),
        (Box::new(exact::Exact(Highs)), Some(Highs)),
        (Box::new(exact::Exact(Cbc)), Some(Cbc)),
        (Box::new(ip::IntegerProgram(Highs)), Some(Highs)),
        (Box::new(ip::IntegerProgram(Cbc)), Some(Cbc)),
        (Box::new(ip::PaperProgram(Highs)), Some(Highs)),
        (Box::new(ip::PaperProgram(Cbc)), Some(Cbc)),
        (Box::new(grid::Grid), None),
        (Box::new(kmeans::KMeans), None),
    ]
}
