//! Routing forests over a mesh, and what follows from their shape.

use crate::model::ids::{Id, Meter, PerMeter, Pole};

/// The next hop of a meter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Parent {
    Pole(Pole),
    Meter(Meter),
}

/// Each meter's parent, or `None` for a meter outside the plan.
pub(crate) type Forest = PerMeter<Option<Parent>>;

/// The poles that some meter sends to, in rising order.
pub(crate) fn daps_of(forest: &Forest) -> Vec<Pole> {
    let pole = |parent: &Option<Parent>| match parent {
        Some(Parent::Pole(pole)) => Some(*pole),
        _ => None,
    };
    let mut daps: Vec<Pole> = forest.iter().filter_map(pole).collect();
    daps.sort_unstable();
    daps.dedup();
    daps
}

/// Depths and subtrees. A meter whose route reaches no pole has depth 0 and size 0.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// The routed meters, each directly followed by all those that it relays for.
    pub order: Vec<Meter>,
    /// Hops to the DAP, the paper's H.
    pub depth: PerMeter<u32>,
    /// 1 + the meters that a meter relays for, the paper's N_f + 1.
    pub size: PerMeter<u32>,
    /// The greatest depth among a meter and those that it relays for.
    pub deepest: PerMeter<u32>,
    /// The pole at the end of the route, or [`Id::ABSENT`].
    pub pole: PerMeter<Pole>,
}

impl Shape {
    pub fn of(forest: &Forest) -> Self {
        let count = forest.len();
        let mut first_child = PerMeter::filled(Meter::ABSENT, count);
        let mut next_sibling = first_child.clone();
        let (mut depth, mut pole) =
            (PerMeter::filled(0_u32, count), PerMeter::filled(Pole::ABSENT, count));
        let mut pending = Vec::new();
        for (meter, parent) in forest.pairs().rev() {
            match *parent {
                Some(Parent::Meter(relay)) => {
                    next_sibling[meter] = first_child[relay];
                    first_child[relay] = meter;
                }
                Some(Parent::Pole(dap)) => {
                    (depth[meter], pole[meter]) = (1, dap);
                    pending.push(meter);
                }
                None => {}
            }
        }
        let mut order = Vec::with_capacity(count);
        while let Some(relay) = pending.pop() {
            order.push(relay);
            let mut child = first_child[relay];
            while child != Meter::ABSENT {
                depth[child] = depth[relay] + 1;
                pole[child] = pole[relay];
                pending.push(child);
                child = next_sibling[child];
            }
        }
        let mut size: PerMeter<u32> = depth.map(|&depth| depth.min(1));
        let mut deepest = depth.clone();
        for &meter in order.iter().rev() {
            if let Some(Parent::Meter(relay)) = forest[meter] {
                size[relay] += size[meter];
                deepest[relay] = deepest[relay].max(deepest[meter]);
            }
        }
        Self { order, depth, size, deepest, pole }
    }

    pub fn is_routed(&self, meter: Meter) -> bool {
        self.depth[meter] > 0
    }

    pub fn max_hops(&self) -> u32 {
        self.depth.iter().copied().max().unwrap_or(0)
    }
}

/// A source and its relays, as far as they have parents. The forest must have no ring.
pub(crate) fn route_of(forest: &Forest, source: Meter) -> impl Iterator<Item = Meter> {
    std::iter::successors(Some(source), |&meter| match forest[meter] {
        Some(Parent::Meter(relay)) => Some(relay),
        _ => None,
    })
}
