//! Programs that lead towards a valid plan. Valid plans may break their rows, so they are solved
//! only by [`crate::solver::Solver::steer`], which gives no bound.

mod pressure;
mod routes;
mod siting;

pub(crate) use pressure::Pressure;
pub(crate) use routes::Routes;
pub(crate) use siting::Siting;
