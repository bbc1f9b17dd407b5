//! A request, from another thread, to stop early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Ends a long call from another thread, as its time limit would. Clones share one request.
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
