//! What a run may use.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Limits {
    /// Wall time, from the start of the process. Writing a program's input does not count.
    pub time_limit_s: Option<f64>,
    pub memory_limit_mb: Option<f64>,
    pub threads: usize,
}
