//! Entry points for programs that hold the library, where the command line has a command.

mod instances;
mod methods;
mod simulation;

pub use methods::built_in_method;
pub use simulation::{Simulation, SimulationOptions};
