//! A budget of work, counted in steps and not in seconds, so that runs repeat exactly.

use super::deadline::Deadline;

/// Work that may still be done. A step is about one link or matrix entry looked at.
#[derive(Debug)]
pub(crate) struct Effort {
    left: i64,
    spent: u64,
    deadline: Deadline,
}

impl Effort {
    pub fn new(steps: u64, deadline: Deadline) -> Self {
        Self { left: steps.try_into().unwrap_or(i64::MAX), spent: 0, deadline }
    }

    /// So many steps with the same deadline, for another thread. The caller spends what it has used.
    pub fn apart(&self, steps: u64) -> Self {
        Self::new(steps, self.deadline.clone())
    }

    pub fn spend(&mut self, steps: usize) {
        self.left -= steps as i64;
        self.spent += steps as u64;
    }

    /// The steps so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.left.max(0) as u64
    }

    pub fn is_spent(&self) -> bool {
        self.left <= 0 || self.is_late()
    }

    /// Work that must be finished whatever it costs still stops at the deadline.
    pub fn is_late(&self) -> bool {
        self.deadline.has_passed()
    }

    /// Lends a share of the steps that are left, and takes back what is not used.
    pub fn lend<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        self.lend_for((self.left() as f64 * share) as usize, work)
    }

    /// Lends up to so many steps, and takes back what is not used.
    pub fn lend_for<T>(&mut self, steps: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.left - self.left.min(steps.try_into().unwrap_or(i64::MAX));
        self.left -= kept;
        let result = work(self);
        self.left += kept;
        result
    }
}
