//! A time limit that remembers whether it has cut anything short.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The moment to stop. Clones share the memory of having been hit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deadline {
    at: Option<Instant>,
    hit: Arc<AtomicBool>,
}

impl Deadline {
    pub fn after(limit: Option<Duration>) -> Self {
        Self { at: limit.and_then(|limit| Instant::now().checked_add(limit)), hit: Arc::default() }
    }

    /// An earlier deadline, after a share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        let at = self.remaining().map(|left| Instant::now() + left.mul_f64(share));
        Self { at, hit: Arc::clone(&self.hit) }
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.at.map(|at| at.saturating_duration_since(Instant::now()))
    }

    /// Ask only where a yes makes the caller stop, because a yes is remembered.
    pub fn has_passed(&self) -> bool {
        let passed = self.at.is_some_and(|at| Instant::now() >= at);
        if passed {
            self.note_hit();
        }
        passed
    }

    pub fn note_hit(&self) {
        self.hit.store(true, Ordering::Relaxed);
    }

    pub fn was_hit(&self) -> bool {
        self.hit.load(Ordering::Relaxed)
    }
}
