//! Simulates stored plans. It comes after all runs, so that it disturbs the measures of none.

use super::files::hash_of;
use super::record::{Record, Simulated, printable};
use super::store::Store;
use crate::error::Result;
use crate::instance::MeterIndex;
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::simulation::delivered::{Delivered, delivered};
use std::collections::HashMap;
use std::io::Write;

/// Gives each record of a valid plan its simulated figures, and stores them one by one.
pub(crate) fn simulate(store: &Store, records: &mut [Record], quiet: bool) -> Result<()> {
    let mut problems: Vec<Vec<&mut Record>> = Vec::new();
    let mut places = HashMap::new();
    for record in records.iter_mut().filter(|record| record.valid_daps().is_some()) {
        let inputs = (record.instance_id.clone(), record.problem.clone());
        let place = *places.entry(inputs).or_insert(problems.len());
        problems.resize_with(places.len(), Vec::new);
        problems[place].push(record);
    }
    problems.retain(|runs| runs.iter().any(|run| is_pending(run)));
    problems.into_iter().try_for_each(|runs| simulate_problem(store, runs, quiet))
}

fn is_pending(record: &Record) -> bool {
    record.simulated.misses.is_none()
}

fn simulate_problem(store: &Store, mut runs: Vec<&mut Record>, quiet: bool) -> Result<()> {
    // A closed standard error must not end a night's work.
    let say = |line: String| drop(writeln!(std::io::stderr(), "{}", printable(&line)));
    let problem = Problem::new(store.instance(runs[0])?, store.scenario(runs[0])?)?;
    // Those that have their figures go first, so that a plan equal to theirs needs no simulation.
    runs.sort_by_key(|run| is_pending(run));
    let mut known: HashMap<String, Simulated> = HashMap::new();
    for run in runs {
        let plan = match store.valid_plan(&problem, run) {
            Ok(plan) => plan,
            Err(why) => {
                say(format!("warning: {} cannot be simulated: {why}", run.name));
                continue;
            }
        };
        let routes = hash_of_routes(&plan);
        if !is_pending(run) {
            known.insert(routes, run.simulated);
            continue;
        }
        run.simulated = *known.entry(routes).or_insert_with(|| {
            if !quiet {
                say(format!("simulating {}", run.name));
            }
            let Delivered { mc, nc, misses } = delivered(&problem, &plan);
            Simulated { mc, nc, misses: Some(misses) }
        });
        store.save_simulated(run)?;
    }
    Ok(())
}

/// The routes are all that the simulator sees of a plan.
fn hash_of_routes(plan: &Plan) -> String {
    let routes = plan.routes.iter();
    let mut routes = Vec::from_iter(
        routes.map(|it| (it.meter.get(), it.parent.map(MeterIndex::get), it.pole.get())),
    );
    routes.sort_unstable();
    hash_of(&routes)
}
