//! Works out what older records lack: the second look at their plan, and the limits that set
//! meters aside. The stored files stay as they are.

use super::cautions::Cautions;
use super::record::{Record, printable};
use super::store::Store;
use crate::error::Result;
use crate::model::problem::Problem;
use std::collections::BTreeMap;

/// The links are found in this process, which a larger problem would hold up for long.
const MOST_METERS: usize = 200_000;
/// The same, for a record that lacks only the check of its plan on the mesh's own routes.
const MOST_METERS_FOR_ROUTING: usize = 5000;

/// A record whose files cannot be read stays as it is, with a warning.
pub(super) fn catch_up<'a>(records: &mut [Record], store_of: impl Fn(&Record) -> &'a Store) {
    let lacks = |run: &&mut Record| run.load_warning.is_none() || run.routing_warning.is_none();
    let mut problems = BTreeMap::<_, Vec<&mut Record>>::new();
    for run in records.iter_mut().filter(lacks) {
        let most = if run.load_warning.is_none() { MOST_METERS } else { MOST_METERS_FOR_ROUTING };
        if run.valid_daps().is_some() && run.meters <= most {
            problems.entry(run.problem.clone()).or_default().push(run);
        }
    }
    for runs in problems.into_values() {
        let mut problem = None;
        for run in runs {
            if let Err(why) = complete(run, store_of(run), &mut problem) {
                let check = if run.load_warning.is_none() { "load" } else { "routing" };
                let line = format!("{} has had no {check} check: {why}", run.name);
                eprintln!("warning: {}", printable(&line));
            }
        }
    }
}

fn complete(run: &mut Record, store: &Store, problem: &mut Option<Problem>) -> Result<()> {
    let problem = match problem {
        Some(problem) => problem,
        None => problem.insert(Problem::new(store.instance(run)?, store.scenario(run)?)?),
    };
    run.set_aside_by_limit = problem.set_aside_by_limit();
    run.set_cautions(Some(Cautions::of(problem, &store.valid_plan(problem, run)?)));
    Ok(())
}
