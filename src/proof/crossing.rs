//! Traffic that has to pass through a meter's neighbourhood, whatever the routing.
//!
//! Count, for each meter, the fewest neighbours of v on any of its routes, itself included. Along a
//! route that count falls by at most one at a time, and only at a neighbour of v. So a meter with a
//! count of k sends through a neighbour with the count k, one with the count k - 1, and so on.

use crate::graph::shortest::shortest_forest;
use crate::model::bits::ones;
use crate::model::ids::{Id, Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::mesh::links::Links;

/// A route seldom needs more hops to cross a neighbourhood, and leaving counts out is safe.
const MOST_COUNTS: usize = 4;

/// The neighbours of one meter that have the same count.
#[derive(Clone)]
pub(super) struct Crossing {
    pub relays: Vec<Meter>,
    /// Together they send for at least so many meters.
    pub sources: u32,
    /// Averaged over those meters, the relay that each uses is no deeper than this.
    pub mean_depth: f64,
}

impl Crossing {
    /// What the relays must send together beyond their own floors, at this rate for each source.
    pub fn unplaced(&self, rate: f64, sent: &PerMeter<f64>) -> f64 {
        let placed: f64 = self.relays.iter().map(|&relay| sent[relay]).sum();
        (rate * f64::from(self.sources) - placed).max(0.0)
    }
}

/// The crossings around each meter. Every meter has a route to the poles, which are in rising
/// order, and is no deeper than `deepest` says.
pub(super) fn crossings(
    mesh: &Mesh,
    poles: &[Pole],
    deepest: &PerMeter<u32>,
) -> PerMeter<Vec<Crossing>> {
    around(mesh, poles, deepest, &mesh.neighbours, &Vec::from_iter(mesh.meters())).into()
}

/// The same around each of the poles themselves. Other poles have none.
pub(super) fn crossings_at_poles(
    mesh: &Mesh,
    poles: &[Pole],
    deepest: &PerMeter<u32>,
) -> PerPole<Vec<Crossing>> {
    let mut at_poles = mesh.per_pole(Vec::new());
    let found = around(mesh, poles, deepest, &mesh.downlinks, poles);
    poles.iter().zip(found).for_each(|(&pole, crossings)| at_poles[pole] = crossings);
    at_poles
}

/// The crossings around each listener, whose neighbours `hears` gives.
fn around<Site: Id>(
    mesh: &Mesh,
    poles: &[Pole],
    deepest: &PerMeter<u32>,
    hears: &Links<Site, Meter>,
    listeners: &[Site],
) -> Vec<Vec<Crossing>> {
    let forest = shortest_forest(mesh, poles, None);
    let Shape { order, depth: fewest_hops, .. } = Shape::of(&forest);
    // A relay lies no farther past its fewest hops than its source does.
    let detour = |meter: Meter| f64::from(deepest[meter] - fewest_hops[meter]);
    let mut found = vec![Vec::new(); listeners.len()];
    // Each bit of a word stands for one v.
    for (listeners, around) in listeners.chunks(64).zip(found.chunks_mut(64)) {
        let mut is_neighbour = mesh.per_meter(0_u64);
        for (bit, &listener) in listeners.iter().enumerate() {
            hears.targets(listener).for_each(|it| is_neighbour[it] |= 1 << bit);
        }
        let mut counts = Counts {
            mesh,
            forest: &forest,
            is_neighbour,
            within: PerMeter::filled(0, forest.len()),
            beyond: order.clone(),
        };
        counts.raise(true);
        for _ in 0..MOST_COUNTS {
            let (mut sources, mut detours) = ([0; 64], [0.0; 64]);
            for &meter in &counts.beyond {
                for bit in ones(!counts.within[meter]) {
                    sources[bit as usize] += 1;
                    detours[bit as usize] += detour(meter);
                }
            }
            let below = counts.raise(false);
            for (bit, around) in around.iter_mut().enumerate() {
                let at_count = |&it: &Meter| (counts.within[it] & !below[it]) >> bit & 1 == 1;
                let neighbours = hears.targets(listeners[bit]);
                let relays: Vec<Meter> = neighbours.filter(at_count).collect();
                let Some(farthest) = relays.iter().map(|&it| fewest_hops[it]).max() else {
                    continue;
                };
                let mean_depth = f64::from(farthest) + detours[bit] / f64::from(sources[bit]);
                around.push(Crossing { relays, sources: sources[bit], mean_depth });
            }
        }
    }
    found
}

/// Which meters have a count of at most k, for rising k.
struct Counts<'a> {
    mesh: &'a Mesh,
    forest: &'a Forest,
    is_neighbour: PerMeter<u64>,
    within: PerMeter<u64>,
    /// The meters whose count is above k for some v, parents first.
    beyond: Vec<Meter>,
}

impl Counts<'_> {
    /// Goes on to the next k, which is 0 the `first` time, and returns the words as they were.
    fn raise(&mut self, first: bool) -> PerMeter<u64> {
        let below = self.within.clone();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            self.beyond.retain(|&meter| {
                let counted = self.is_neighbour[meter];
                let through = |next: Meter| self.within[next] & !counted | below[next];
                let mut word = match self.forest[meter] {
                    Some(Parent::Meter(relay)) => through(relay),
                    _ if first => !counted,
                    _ => u64::MAX,
                };
                if word != u64::MAX {
                    word = self
                        .mesh
                        .neighbours
                        .targets(meter)
                        .fold(word, |word, it| word | through(it));
                }
                changed |= word != self.within[meter];
                self.within[meter] = word;
                word != u64::MAX
            });
        }
        below
    }
}
