//! Routing forests over a mesh, and what follows from their shape.

use super::links::ABSENT;

/// The next hop of a meter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Parent {
    Pole(u32),
    Meter(u32),
}

/// Each meter's parent, or `None` for a meter outside the plan.
pub(crate) type Forest = Vec<Option<Parent>>;

/// The poles that some meter sends to, in rising order.
pub(crate) fn daps_of(forest: &[Option<Parent>]) -> Vec<u32> {
    let pole = |parent: &Option<Parent>| match parent {
        Some(Parent::Pole(pole)) => Some(*pole),
        _ => None,
    };
    let mut daps: Vec<u32> = forest.iter().filter_map(pole).collect();
    daps.sort_unstable();
    daps.dedup();
    daps
}

/// Depths and subtrees. A meter whose route reaches no pole has depth 0 and size 0.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// The routed meters, each directly followed by all those that it relays for.
    pub order: Vec<u32>,
    /// Hops to the DAP, the paper's H.
    pub depth: Vec<u32>,
    /// 1 + the meters that a meter relays for, the paper's N_f + 1.
    pub size: Vec<u32>,
    /// The greatest depth among a meter and those that it relays for.
    pub deepest: Vec<u32>,
    /// The pole at the end of the route, or [`ABSENT`].
    pub pole: Vec<u32>,
}

impl Shape {
    pub fn of(forest: &[Option<Parent>]) -> Self {
        let count = forest.len();
        let (mut first_child, mut next_sibling) = (vec![ABSENT; count], vec![ABSENT; count]);
        let (mut depth, mut pole) = (vec![0; count], vec![ABSENT; count]);
        let mut pending = Vec::new();
        for (meter, parent) in forest.iter().enumerate().rev() {
            match *parent {
                Some(Parent::Meter(relay)) => {
                    next_sibling[meter] = first_child[relay as usize];
                    first_child[relay as usize] = meter as u32;
                }
                Some(Parent::Pole(dap)) => {
                    (depth[meter], pole[meter]) = (1, dap);
                    pending.push(meter as u32);
                }
                None => {}
            }
        }
        let mut order = Vec::with_capacity(count);
        while let Some(relay) = pending.pop() {
            order.push(relay);
            let mut child = first_child[relay as usize];
            while child != ABSENT {
                depth[child as usize] = depth[relay as usize] + 1;
                pole[child as usize] = pole[relay as usize];
                pending.push(child);
                child = next_sibling[child as usize];
            }
        }
        let mut size: Vec<u32> = depth.iter().map(|&depth| depth.min(1)).collect();
        let mut deepest = depth.clone();
        for &meter in order.iter().rev() {
            if let Some(Parent::Meter(relay)) = forest[meter as usize] {
                size[relay as usize] += size[meter as usize];
                deepest[relay as usize] = deepest[relay as usize].max(deepest[meter as usize]);
            }
        }
        Self { order, depth, size, deepest, pole }
    }

    pub fn is_routed(&self, meter: u32) -> bool {
        self.depth[meter as usize] > 0
    }

    pub fn max_hops(&self) -> u32 {
        self.depth.iter().copied().max().unwrap_or(0)
    }
}

/// Takes the chosen meters out of the plan, with all those that they relay for.
pub(crate) fn prune(forest: &mut Forest, shape: &Shape, chosen: impl Fn(u32) -> bool) {
    for &meter in &shape.order {
        let orphaned = matches!(
            forest[meter as usize],
            Some(Parent::Meter(relay)) if forest[relay as usize].is_none()
        );
        if orphaned || chosen(meter) {
            forest[meter as usize] = None;
        }
    }
}
