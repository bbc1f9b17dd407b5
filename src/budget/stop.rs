//! A request, from another thread, to stop early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Ends a long call from another thread, as its time limit would. Clones share one request.
///
/// ```
/// use dapbench::{Instance, Options, Problem, Scenario, Stop, built_in_method};
///
/// let problem = Problem::new(Instance::load("urban-161")?, Scenario::default())?;
/// let stop = Stop::default();
/// let options = Options::default().with_stop(stop.clone());
/// stop.request();
/// let outcome = problem.solve(built_in_method("search")?.as_ref(), &options)?;
/// assert!(outcome.stopped_by_limit());
/// # Ok::<(), dapbench::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Asks every call that holds this to return with the best that it has.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::request`] has been called.
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
