//! Works out what the records of earlier releases lack: the load check, and the limits that set
//! meters aside. The stored files stay as they are.

use super::record::{Record, printable};
use super::store::Store;
use crate::error::Result;
use crate::model::problem::Problem;
use std::collections::BTreeMap;

/// The links are found in this process, which a larger problem would hold up for long.
const MOST_METERS: usize = 200_000;

/// A record whose files cannot be read stays as it is, with a warning.
pub(super) fn catch_up<'a>(records: &mut [Record], store_of: impl Fn(&Record) -> &'a Store) {
    let mut problems = BTreeMap::<_, Vec<&mut Record>>::new();
    for run in records.iter_mut().filter(|run| run.load_warning.is_none()) {
        if run.valid_daps().is_some() && run.meters <= MOST_METERS {
            problems.entry(run.problem.clone()).or_default().push(run);
        }
    }
    for runs in problems.into_values() {
        let mut problem = None;
        for run in runs {
            if let Err(why) = complete(run, store_of(run), &mut problem) {
                let line = format!("{} has had no load check: {why}", run.name);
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
    run.load_warning = Some(problem.load_warning(&store.valid_plan(problem, run)?));
    Ok(())
}
