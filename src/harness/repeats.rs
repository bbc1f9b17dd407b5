//! The repeats of one run, and the one that stands for them.

use super::job::Job;
use super::process::Attempt;
use super::record::{Record, Repeat, standard_deviation};
use crate::run::outcome::Status;

#[derive(Default)]
pub(super) struct Repeats(Vec<Attempt>);

impl Repeats {
    pub fn push(&mut self, attempt: Attempt) {
        self.0.push(attempt);
    }

    /// One that goes wrong is the last.
    pub fn are_complete(&self, job: &Job) -> bool {
        self.0.len() >= job.repeat || self.0.last().is_some_and(went_wrong)
    }

    /// The one that went wrong, or else that with the median time, with the measures of all.
    pub fn kept(self) -> Attempt {
        let Self(mut attempts) = self;
        let measures = |attempt: &Attempt| {
            let Record { wall_s, method_s, cpu_s, peak_memory_mb, daps, cost, .. } = attempt.record;
            Repeat { wall_s, method_s, cpu_s, peak_memory_mb, daps, cost }
        };
        let repeats = Vec::from_iter(attempts.iter().map(measures));
        let time = |it: &Attempt| it.record.method_s.unwrap_or(it.record.wall_s);
        attempts.sort_by(|a, b| time(a).total_cmp(&time(b)));
        let kept = attempts.iter().position(went_wrong).unwrap_or((attempts.len() - 1) / 2);
        let mut attempt = attempts.swap_remove(kept);
        if repeats.len() > 1 {
            let spread = |time: fn(&Repeat) -> Option<f64>| {
                standard_deviation(&Vec::from_iter(repeats.iter().filter_map(time)))
            };
            attempt.record.wall_stddev_s = spread(|it| Some(it.wall_s));
            attempt.record.method_stddev_s = spread(|it| it.method_s);
            attempt.record.repeats = repeats;
        }
        attempt
    }
}

fn went_wrong(attempt: &Attempt) -> bool {
    attempt.record.crashed() || attempt.record.status == Status::Invalid
}
