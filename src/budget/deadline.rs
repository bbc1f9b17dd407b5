//! A time limit that remembers whether it has cut anything short.

use super::stop::Stop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The moment to stop. Clones share the memory of having been hit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deadline {
    at: Option<Instant>,
    hit: Arc<AtomicBool>,
    stop: Stop,
}

impl Deadline {
    pub fn after(limit: Option<Duration>) -> Self {
        Self { at: limit.and_then(|limit| Instant::now().checked_add(limit)), ..Self::default() }
    }

    /// The same deadline, which also passes once a stop is requested.
    pub fn or_on(self, stop: &Stop) -> Self {
        Self { stop: stop.clone(), ..self }
    }

    /// For a solver's callback, which must not count as a hit by itself.
    pub fn is_stopped(&self) -> bool {
        self.stop.is_requested()
    }

    /// An earlier deadline, after a share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        let at = self.remaining().map(|left| Instant::now() + left.mul_f64(share));
        Self { at, ..self.clone() }
    }

    pub fn remaining(&self) -> Option<Duration> {
        if self.is_stopped() {
            return Some(Duration::ZERO);
        }
        self.at.map(|at| at.saturating_duration_since(Instant::now()))
    }

    /// Ask only where a yes makes the caller stop, because a yes is remembered.
    pub fn has_passed(&self) -> bool {
        let passed = self.is_stopped() || self.at.is_some_and(|at| Instant::now() >= at);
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
