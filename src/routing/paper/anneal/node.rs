//! What the ledger holds for each meter and each DAP.

use super::hop::{ByDepth, DEPTHS, Heard, Hop, Load, MC};
use crate::model::mesh::forest::Parent;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub parent: Parent,
    pub error_rate: f32,
    pub depth: u32,
    pub size: u32,
    pub deepest: u32,
    /// How many of its sources lie at each depth.
    pub sources: [u16; DEPTHS],
    pub load: Load,
    /// The load as its neighbours know it.
    pub told: Load,
    /// The whole frames in its backlog.
    pub frames: u32,
    pub heard: Heard,
    pub hop: Hop,
    /// Whether `hop` is behind `heard` or the link.
    pub is_stale: bool,
    /// The penalty of its sources before its own hop, and after it.
    pub below: ByDepth,
    pub passed_on: ByDepth,
}

impl Node {
    /// The numbers of meters above its sources.
    pub fn span(&self) -> std::ops::Range<usize> {
        self.depth as usize - 1..self.deepest as usize
    }
}

/// A DAP's meters, and their mission-critical lambda.
#[derive(Clone, Copy, Default)]
pub(super) struct Fill {
    pub meters: f32,
    pub arrival: f32,
}

impl Fill {
    /// With a meter's branch added once, or taken away.
    pub fn with(self, node: &Node, times: f32) -> Self {
        let (size, arrival) = (node.size as f32, node.load.arrival[MC]);
        Self { meters: self.meters + times * size, arrival: self.arrival + times * arrival }
    }
}
