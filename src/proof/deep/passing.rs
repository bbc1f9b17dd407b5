//! The traffic that must be relayed within a meter's hearing, given how long routes may be.
//!
//! For a listener and a source, count the fewest of the listener's neighbours among the source's
//! relays. A source can often lower its count by a detour, but a long one makes it deep, and only so
//! many meters can be.

use super::DeepRoutes;
use crate::budget::Effort;
use crate::model::bits::ones;
use crate::model::ids::{Id, Meter, PerMeter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Parent;
use std::array::from_fn;

/// A route seldom needs more hops to cross a neighbourhood, and leaving counts out is safe.
const MOST_COUNTS: usize = 4;

/// For k = 0, 1, ..., the listeners for which a count is above k. Each bit stands for one of a block.
type Above = [u64; MOST_COUNTS];

/// A source with a count above 0 for some listener of a block.
struct Source {
    meter: Meter,
    /// Over routes that are not deep, if it has any, and over all routes.
    if_shallow: Option<Above>,
    in_any_case: Above,
}

/// The needs of the meters that are deep, and do not have to be, add up to no more than what is spare.
pub(super) struct Ration {
    pub needs: PerMeter<f64>,
    pub spare: f64,
}

impl Ration {
    pub fn none(mesh: &Mesh) -> Self {
        Self { needs: mesh.per_meter(0.0), spare: 0.0 }
    }
}

/// Floors on the counts at one listener, summed over some sources.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Counts {
    /// Those that have to be deep, and all others.
    pub deep: u32,
    pub others: u32,
    /// Those that are not deep in the plan at hand.
    pub shallow: u32,
}

impl Counts {
    pub fn raise(&mut self, to: Self) {
        (self.others, self.shallow) = (self.others.max(to.others), self.shallow.max(to.shallow));
    }
}

pub(super) struct Passing<'a> {
    mesh: &'a Mesh,
    /// The first listener of each block of 64 that is wanted, with its sources.
    blocks: Vec<(usize, Vec<Source>)>,
}

impl<'a> Passing<'a> {
    /// `hops` are the fewest from each meter to the poles. Listeners that are not wanted may get no counts.
    pub fn new(
        routes: &DeepRoutes<'a>,
        poles: &[Pole],
        hops: &PerMeter<u32>,
        is_wanted: impl Fn(Meter) -> bool,
        effort: &mut Effort,
    ) -> Self {
        let (mesh, mut blocks) = (routes.mesh, Vec::new());
        for listeners in Vec::from_iter(mesh.meters()).chunks(64) {
            if listeners.iter().any(|&it| is_wanted(it)) && !effort.is_late() {
                let sources = sources(routes, poles, hops, listeners);
                effort.spend(mesh.neighbours.len() + 200 * (mesh.meter_count() + sources.len()));
                blocks.push((listeners[0].index(), sources));
            }
        }
        Self { mesh, blocks }
    }

    /// At each listener and for each k, as many sources as the ration allows are taken to be deep.
    pub fn counts(&self, ration: &Ration, effort: &mut Effort) -> PerMeter<Counts> {
        let mut counts = self.mesh.per_meter(Counts::default());
        for (first, sources) in &self.blocks {
            let mut sources = Vec::from_iter(sources);
            sources.sort_by(|a, b| ration.needs[a.meter].total_cmp(&ration.needs[b.meter]));
            effort.spend(400 * sources.len());
            let mut spare = [[[ration.spare; 2]; 64]; MOST_COUNTS];
            for Source { meter, if_shallow, in_any_case } in sources {
                let is_refused = |spare: &mut f64| {
                    *spare -= ration.needs[*meter];
                    *spare < 0.0
                };
                for (level, words) in if_shallow.unwrap_or(*in_any_case).into_iter().enumerate() {
                    for bit in ones(words) {
                        let counts = &mut counts[Meter::new(first + bit as usize)];
                        if if_shallow.is_none() {
                            counts.deep += 1;
                            continue;
                        }
                        let [to_avoid, to_be_deep] = &mut spare[level][bit as usize];
                        let has_no_detour = in_any_case[level] >> bit & 1 == 1;
                        counts.others += u32::from(has_no_detour || is_refused(to_avoid));
                        counts.shallow += u32::from(is_refused(to_be_deep));
                    }
                }
            }
        }
        counts
    }

    /// By how much each source can lower its counts by being deep, summed with the listeners' weights.
    pub fn relief(&self, weights: &PerMeter<f64>) -> PerMeter<f64> {
        let mut relief = self.mesh.per_meter(0.0);
        for (first, sources) in &self.blocks {
            for Source { meter, if_shallow, in_any_case } in sources {
                for (shallow, any) in if_shallow.iter().flatten().zip(in_any_case) {
                    let listeners =
                        ones(shallow & !any).map(|bit| Meter::new(first + bit as usize));
                    relief[*meter] += listeners.map(|it| weights[it]).sum::<f64>();
                }
            }
        }
        relief
    }
}

/// Spreads from the poles one hop at a time, with the counts for all these listeners at once.
fn sources(
    routes: &DeepRoutes,
    poles: &[Pole],
    hops: &PerMeter<u32>,
    listeners: &[Meter],
) -> Vec<Source> {
    let DeepRoutes { mesh, roomy, limit, .. } = *routes;
    let mut heard_by = mesh.per_meter(0_u64);
    for (bit, &listener) in listeners.iter().enumerate() {
        mesh.neighbours.targets(listener).for_each(|it| heard_by[it] |= 1 << bit);
    }
    // A meter is open while some count of it is above 0.
    let (mut above, mut open) = (mesh.per_meter([u64::MAX; MOST_COUNTS]), mesh.all_meters());
    let (mut changed_at, mut changed, mut found) = (mesh.per_meter(0), Vec::new(), Vec::new());
    let mut parents = Vec::from_iter(poles.iter().map(|&it| (Parent::Pole(it), [0; MOST_COUNTS])));
    for depth in 1..=limit {
        for (parent, through) in parents.drain(..) {
            mesh.visit_children(parent, &mut open, |meter, _| {
                let least: Above = from_fn(|level| above[meter][level] & through[level]);
                if std::mem::replace(&mut above[meter], least) != least
                    && std::mem::replace(&mut changed_at[meter], depth) != depth
                {
                    changed.push(meter);
                }
                least[0] == 0
            });
        }
        parents.extend(changed.drain(..).map(|relay| {
            let one_less =
                |level: usize| level.checked_sub(1).map_or(u64::MAX, |it| above[relay][it]);
            let through = from_fn(|level| above[relay][level] | heard_by[relay] & one_less(level));
            (Parent::Meter(relay), through)
        }));
        if depth == roomy {
            let source = |meter: Meter| {
                let if_shallow = (hops[meter] <= roomy).then_some(above[meter]);
                Source { meter, if_shallow, in_any_case: above[meter] }
            };
            found.extend(mesh.meters().filter(|&it| open.contains(it)).map(source));
        }
    }
    found.iter_mut().for_each(|source| source.in_any_case = above[source.meter]);
    found
}
