//! A plan with the verifier's verdict on it.

use crate::arrays::{Array, floats, indices};
use crate::calls::{ALL_THREADS, brief, exception, long};
use dapbench::{MeterIndex, Problem, Route, Service, SimulationOptions, Verification};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

#[pyclass(frozen, module = "dapbench._core")]
pub struct Plan {
    problem: Arc<Problem>,
    pub plan: Arc<dapbench::Plan>,
    verification: Verification,
}

#[pymethods]
impl Plan {
    fn is_valid(&self) -> bool {
        self.verification.is_valid()
    }

    fn is_short(&self) -> bool {
        self.verification.is_short()
    }

    fn is_better_than(&self, other: &Self) -> bool {
        self.verification.is_better_than(&other.verification)
    }

    fn cost(&self) -> f64 {
        self.verification.cost()
    }

    fn daps<'py>(&self, py: Python<'py>) -> Array<'py> {
        indices(py, self.plan.daps.iter().map(|pole| pole.get()))
    }

    fn unserved<'py>(&self, py: Python<'py>) -> Array<'py> {
        let routes = self.routes();
        indices(py, self.problem.required().map(MeterIndex::get).filter(|&it| routes[it].is_none()))
    }

    fn parent<'py>(&self, py: Python<'py>) -> Array<'py> {
        indices(py, self.routes().into_iter().map(|route| Some(route?.parent?.get())))
    }

    fn pole<'py>(&self, py: Python<'py>) -> Array<'py> {
        indices(py, self.routes().into_iter().map(|route| Some(route?.pole.get())))
    }

    fn hops<'py>(&self, py: Python<'py>) -> Array<'py> {
        indices(py, self.services().map(|service| service.map_or(0, |it| it.hops as usize)))
    }

    fn reliability<'py>(&self, py: Python<'py>, critical: bool) -> Array<'py> {
        let of = |it: Service| if critical { it.reliability_mc } else { it.reliability_nc };
        floats(py, self.services().map(|service| service.and_then(of).unwrap_or(f64::NAN)))
    }

    fn violations(&self) -> Vec<(&str, &str, &str)> {
        let all = self.verification.violations().iter();
        all.map(|it| (it.rule.name(), it.site.as_str(), it.message.as_str())).collect()
    }

    fn load_warning(&self, py: Python<'_>) -> PyResult<Option<(usize, f64)>> {
        let warning = brief(py, || self.problem.load_warning(&self.plan))?;
        Ok(warning.map(|it| (it.failing, it.worst_reliability)))
    }

    fn routing_warning(&self, py: Python<'_>) -> PyResult<Option<(usize, f64)>> {
        let warning = brief(py, || self.problem.routing_warning(&self.plan))?;
        Ok(warning.map(|it| (it.failing, it.worst_reliability)))
    }

    fn write(&self, py: Python<'_>, file: PathBuf) -> PyResult<()> {
        brief(py, || self.problem.write_plan(&self.plan, &self.verification, file))?
            .map_err(exception)
    }

    /// For each DAP: its pole, its meters, and those lost for each of the two reasons.
    fn outages(&self, py: Python<'_>) -> PyResult<Vec<[usize; 4]>> {
        let (problem, plan) = (Arc::clone(&self.problem), Arc::clone(&self.plan));
        let counts = |it: dapbench::Outage| {
            [it.pole.get(), it.meters, it.out_of_reach.len(), it.no_routing_found.len()]
        };
        long(py, ALL_THREADS, move |_| Ok(problem.outages(&plan).into_iter().map(counts).collect()))
    }

    fn simulate(&self, py: Python<'_>, hours: Option<f64>, seed: u64) -> PyResult<String> {
        let (problem, plan) = (Arc::clone(&self.problem), Arc::clone(&self.plan));
        long(py, ALL_THREADS, move |stop| {
            let mut options = SimulationOptions::default();
            (options.hours, options.seed, options.stop) = (hours, seed, stop);
            Ok(problem.simulate(&plan, &options)?.to_json())
        })
    }
}

impl Plan {
    pub fn new(
        problem: &Arc<Problem>,
        (plan, verification): (dapbench::Plan, Verification),
    ) -> Self {
        Self { problem: Arc::clone(problem), plan: Arc::new(plan), verification }
    }

    /// For each meter of the instance.
    fn routes(&self) -> Vec<Option<&Route>> {
        let mut routes = vec![None; self.problem.instance().meters().len()];
        self.plan.routes.iter().for_each(|route| routes[route.meter.get()] = Some(route));
        routes
    }

    fn services(&self) -> impl Iterator<Item = Option<Service>> {
        let meters = (0..self.problem.instance().meters().len()).map(MeterIndex::new);
        meters.map(|meter| self.verification.service(&self.problem, meter))
    }
}
