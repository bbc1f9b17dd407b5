//! One way to cover a patch of rows.

use super::mask::Mask;
use super::trail::Trail;

#[derive(Clone, Copy)]
pub(super) struct State {
    pub covers: Mask,
    pub cost: u64,
    /// The cost less the prices of the rows in `covers`.
    pub net: f64,
    pub trail: Trail,
}
