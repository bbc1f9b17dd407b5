//! The second look at a small problem's plan. The harness makes it itself, since two more processes
//! would take longer than the check.

use super::journal::Journal;
use super::order::Order;
use crate::error::Result;
use crate::harness::cautions::Cautions;
use crate::harness::job::Job;
use crate::model::problem::Problem;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// So few sites have few links even if each hears all the others.
const MOST_SITES: usize = 3000;

/// Keeps the last problem, which the next run most often shares.
#[derive(Default)]
pub(super) struct SecondLook(Mutex<Option<([PathBuf; 2], Arc<Problem>)>>);

impl SecondLook {
    pub fn takes(job: &Job) -> bool {
        job.meters + job.poles <= MOST_SITES
    }

    /// For the plan that a worker left in its scratch folder.
    pub fn cautions(&self, order: &Order, scratch: &Path) -> Result<Option<Cautions>> {
        let (plan, problem) = (Journal::open(scratch)?.stashed_plan()?, self.problem(order)?);
        Ok(plan.map(|plan| Cautions::of(&problem, &plan)))
    }

    fn problem(&self, order: &Order) -> Result<Arc<Problem>> {
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let files = [order.instance_file.clone(), order.scenario_file.clone()];
        if let Some((_, problem)) = last().as_ref().filter(|(known, _)| *known == files) {
            return Ok(problem.clone());
        }
        let problem = Arc::new(order.load()?);
        *last() = Some((files, problem.clone()));
        Ok(problem)
    }
}
