//! An instance under a scenario, and all that can be asked of it.

use crate::arrays::{Array, Rows, floats, indices, place};
use crate::calls::{ALL_THREADS, InputError, brief, long};
use crate::instance::Instance;
use crate::plan::Plan;
use crate::scenario::Scenario;
use dapbench::{Goal, MeterIndex, Options, PoleIndex, Route, RouteEffort, RouteOptions, Stop};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// Up to this size a quick routing is too short to be worth a thread.
const BRIEF_METERS: usize = 10_000;

/// Status, plan, bound on the cost, bound on the count, whether it was cut, and why it was declined.
type Outcome = (String, Option<Plan>, Option<f64>, Option<usize>, bool, Option<String>);

/// Plan, meters served and their bound, bound on the cost, and status.
type Point = (Plan, usize, usize, f64, String);

#[pyclass(frozen, module = "dapbench._core")]
pub struct Problem(Arc<dapbench::Problem>);

#[pymethods]
impl Problem {
    #[staticmethod]
    fn of(py: Python<'_>, instance: &Instance, scenario: &Scenario) -> PyResult<Self> {
        let (instance, scenario) = (Arc::clone(&instance.0), scenario.0.clone());
        let build = move |_| dapbench::Problem::new(Arc::unwrap_or_clone(instance), scenario);
        long(py, ALL_THREADS, build).map(Arc::new).map(Self)
    }

    fn hash(&self, py: Python<'_>) -> PyResult<String> {
        brief(py, || self.0.hash())
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn required<'py>(&self, py: Python<'py>) -> Array<'py> {
        indices(py, self.0.required().map(MeterIndex::get))
    }

    fn set_aside(&self) -> Vec<(usize, String, Option<String>)> {
        let limit = |meter| self.0.limit_on(meter).map(|limit| limit.to_string());
        self.0.excluded().iter().map(|&(it, why)| (it.get(), why.to_string(), limit(it))).collect()
    }

    /// A row for each meter, with packet error rates.
    fn links<'py>(&self, py: Python<'py>, to_poles: bool) -> PyResult<[Array<'py>; 3]> {
        let problem = Arc::clone(&self.0);
        let rows: Rows<f64> = long(py, 1, move |_| {
            let meters = (0..problem.instance().meters().len()).map(MeterIndex::new);
            let poles = |from| problem.poles_in_range(from).map(|(to, rate)| (to.get(), rate));
            let others = |from| problem.neighbours(from).map(|(to, rate)| (to.get(), rate));
            Ok(if to_poles { meters.map(poles).collect() } else { meters.map(others).collect() })
        })?;
        Ok([floats(py, rows.values), indices(py, rows.columns), indices(py, rows.starts)])
    }

    /// A row for each pole.
    fn reach<'py>(&self, py: Python<'py>) -> PyResult<[Array<'py>; 2]> {
        let problem = Arc::clone(&self.0);
        let row = |meters: Vec<MeterIndex>| meters.into_iter().map(|meter| (meter.get(), ()));
        let rows: Rows<()> =
            long(py, ALL_THREADS, move |_| Ok(problem.reach().into_iter().map(row).collect()))?;
        Ok([indices(py, rows.columns), indices(py, rows.starts)])
    }

    fn route(
        &self,
        py: Python<'_>,
        poles: Vec<i64>,
        best: bool,
        start: Option<&Plan>,
    ) -> PyResult<Plan> {
        let (problem, poles) = (Arc::clone(&self.0), self.poles(poles)?);
        let start = start.map(|start| Arc::clone(&start.plan));
        let route = move |stop: Stop| {
            let effort = if best { RouteEffort::Best } else { RouteEffort::Quick };
            let mut options = RouteOptions::default().with_effort(effort).with_stop(stop);
            options.start = start.as_deref();
            Plan::new(&problem, problem.route_with(&poles, &options))
        };
        if best || self.0.required_count() > BRIEF_METERS {
            long(py, ALL_THREADS, move |stop| Ok(route(stop)))
        } else {
            brief(py, || route(Stop::default()))
        }
    }

    /// `parent` and `pole` have an entry for each meter, which is -1 for none.
    fn verify(
        &self,
        py: Python<'_>,
        daps: Vec<i64>,
        parent: Vec<i64>,
        pole: Vec<i64>,
    ) -> PyResult<Plan> {
        let (meters, poles) = (self.0.instance().meters().len(), self.0.instance().poles().len());
        if parent.len() != meters || pole.len() != meters {
            let cause = format!("`parent` and `pole` need an entry for each of {meters} meters");
            return Err(InputError::new_err(cause));
        }
        let route = |(meter, (parent, pole)): (usize, (i64, i64))| {
            let parent = (parent != -1).then(|| place(parent, meters, "meter")).transpose()?;
            let pole = PoleIndex::new(place(pole, poles, "pole")?);
            Ok(Route::new(MeterIndex::new(meter), parent.map(MeterIndex::new), pole))
        };
        let routed = parent.into_iter().zip(pole).enumerate().filter(|(_, it)| *it != (-1, -1));
        let routes = routed.map(route).collect::<PyResult<_>>()?;
        let plan = dapbench::Plan::new(self.poles(daps)?, routes);
        let verification = brief(py, || self.0.verify(&plan))?;
        Ok(Plan::new(&self.0, (plan, verification)))
    }

    fn read_plan(&self, py: Python<'_>, file: PathBuf) -> PyResult<Plan> {
        let problem = Arc::clone(&self.0);
        long(py, ALL_THREADS, move |_| Ok(Plan::new(&problem, problem.read_plan(file)?)))
    }

    fn solve(
        &self,
        py: Python<'_>,
        method: String,
        seed: u64,
        time_limit: Option<f64>,
        threads: usize,
    ) -> PyResult<Outcome> {
        let problem = Arc::clone(&self.0);
        long(py, threads, move |stop| {
            let method = dapbench::built_in_method(&method)?;
            let outcome = problem.solve(method.as_ref(), &options(seed, time_limit, stop))?;
            let best = outcome.plan().cloned().zip(outcome.verification().cloned());
            Ok((
                outcome.status().to_string(),
                best.map(|best| Plan::new(&problem, best)),
                outcome.cost_bound(),
                outcome.lower_bound(),
                outcome.stopped_by_limit(),
                outcome.declined().map(str::to_owned),
            ))
        })
    }

    fn tradeoff(
        &self,
        py: Python<'_>,
        shares: Vec<f64>,
        budgets: Vec<f64>,
        seed: u64,
        time_limit: Option<f64>,
    ) -> PyResult<Vec<Point>> {
        let problem = Arc::clone(&self.0);
        let goals =
            shares.into_iter().map(Goal::Serve).chain(budgets.into_iter().map(Goal::Budget));
        long(py, ALL_THREADS, move |stop| {
            let points =
                problem.tradeoff(&Vec::from_iter(goals), &options(seed, time_limit, stop))?;
            let point = |it: dapbench::TradeoffPoint| {
                let verification = problem.verify(&it.plan);
                let plan = Plan::new(&problem, (it.plan, verification));
                (plan, it.served, it.served_bound, it.cost_bound, it.status.to_string())
            };
            Ok(points.into_iter().map(point).collect())
        })
    }
}

impl Problem {
    fn poles(&self, indices: Vec<i64>) -> PyResult<Vec<PoleIndex>> {
        let count = self.0.instance().poles().len();
        indices.into_iter().map(|index| place(index, count, "pole").map(PoleIndex::new)).collect()
    }
}

fn options(seed: u64, time_limit: Option<f64>, stop: Stop) -> Options {
    let mut options = Options::default().with_seed(seed).with_stop(stop);
    options.time_limit =
        time_limit.map(|it| Duration::try_from_secs_f64(it).unwrap_or(Duration::MAX));
    options
}
