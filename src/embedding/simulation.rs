//! The packet simulator.

use crate::budget::Stop;
use crate::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::simulation::comparison::{Comparison, Request, compare, stops_packets};

/// How to simulate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SimulationOptions {
    /// Simulated time. `None` is enough for 300 packets a meter in each category, within 20 million
    /// packets in all.
    pub hours: Option<f64>,
    /// The same seed gives the same result.
    pub seed: u64,
    /// Ends the simulation from another thread, with an error.
    pub stop: Stop,
}

/// What a plan delivered in the simulator, beside what the delay model expects.
#[derive(Debug)]
pub struct Simulation(Comparison);

impl Simulation {
    /// Every figure, as `dapbench simulate --format json` prints it.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.0).expect("plain data")
    }
}

impl Problem {
    /// Sends packets through a plan. It may miss a target or a limit, or leave meters out.
    ///
    /// # Errors
    /// If the plan breaks any other rule, there is nothing to simulate, or a stop is requested.
    pub fn simulate(&self, plan: &Plan, options: &SimulationOptions) -> Result<Simulation> {
        if let Some(fault) = self.verify(plan).violations().iter().find(|it| stops_packets(it)) {
            return Err(Error::Usage(format!("the plan's routes cannot be simulated: {fault}")));
        }
        let SimulationOptions { hours, seed, stop } = options.clone();
        compare(self, plan, &Request { hours, seed, stop, ..Request::default() }).map(Simulation)
    }
}
