//! Parts of a mesh that share no link and no pole, and so can be solved one by one.

use super::Mesh;
use super::cutter::Cutter;
use super::forest::{Forest, Parent};
use super::links::Run;
use crate::model::bits::ones;
use crate::model::ids::{Id, Meter, PerMeter, PerPole, Pole};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// Some meters and poles of a larger mesh, with a mesh of their own.
pub(crate) struct Piece {
    pub mesh: Mesh,
    /// The numbers in the larger mesh, rising.
    pub meters: PerMeter<Meter>,
    pub poles: PerPole<Pole>,
}

impl Piece {
    pub fn cut(cutter: &mut Cutter, meters: Vec<Meter>, poles: Vec<Pole>) -> Self {
        Self { mesh: cutter.cut(&meters, &poles), meters: meters.into(), poles: poles.into() }
    }

    /// The piece's share of a forest. A meter whose parent lies outside is left unrouted.
    pub fn take(&self, whole: &Forest) -> Forest {
        fn inside<Site: Id>(sites: &[Site], site: Site) -> Option<Site> {
            sites.binary_search(&site).ok().map(Site::new)
        }
        let renumber = |&meter: &Meter| match whole[meter]? {
            Parent::Pole(pole) => inside(&self.poles, pole).map(Parent::Pole),
            Parent::Meter(relay) => inside(&self.meters, relay).map(Parent::Meter),
        };
        self.meters.iter().map(renumber).collect()
    }

    /// Writes the piece's forest into the larger one.
    pub fn put(&self, forest: &Forest, whole: &mut Forest) {
        for (&meter, parent) in self.meters.iter().zip(forest) {
            whole[meter] = parent.map(|parent| match parent {
                Parent::Pole(pole) => Parent::Pole(self.poles[pole]),
                Parent::Meter(relay) => Parent::Meter(self.meters[relay]),
            });
        }
    }
}

/// The independent parts, smallest first. Poles with no link belong to none.
pub(crate) fn independent_parts(mesh: &Mesh) -> Vec<Piece> {
    let mut cutter = Cutter::new(mesh);
    fn leads<Site: Id>(sites: &[Site]) -> bool {
        sites.last().is_none_or(|last| last.index() + 1 == sites.len())
    }
    let piece = |(meters, poles): (Vec<Meter>, Vec<Pole>)| {
        if leads(&meters) && leads(&poles) {
            Piece {
                mesh: mesh.leading(&meters, &poles),
                meters: meters.into(),
                poles: poles.into(),
            }
        } else {
            Piece::cut(&mut cutter, meters, poles)
        }
    };
    sites_of_parts(mesh).into_iter().map(piece).collect()
}

/// The meters and poles of each independent part, smallest first.
pub(crate) fn sites_of_parts(mesh: &Mesh) -> Vec<(Vec<Meter>, Vec<Pole>)> {
    let mut joined = UnionFind::<u32>::new(mesh.meter_count());
    // The meters that are in one run with the next, as words.
    let mut chained = vec![0; mesh.meter_count().div_ceil(64)];
    let mut join = |meter: usize, runs: &[Run]| {
        for run in runs {
            joined.union(run.first() as u32, meter as u32);
            chained[run.block()] |= run.word() & run.word() >> 1;
        }
    };
    for meter in mesh.meters() {
        let runs = mesh.neighbours.runs(meter);
        join(meter.index(), &runs[..runs.partition_point(|run| run.first() < meter.index())]);
    }
    for runs in mesh.poles().map(|pole| mesh.downlinks.runs(pole)) {
        join(runs.first().map_or(0, |run| run.first()), runs);
    }
    for (word, first) in chained.into_iter().zip((0..).step_by(64)) {
        ones(word).for_each(|bit| _ = joined.union(first + bit, first + bit + 1));
    }
    let labels = PerMeter::from(joined.into_labeling());
    let mut sites: BTreeMap<u32, (Vec<Meter>, Vec<Pole>)> = BTreeMap::new();
    for meter in mesh.meters() {
        sites.entry(labels[meter]).or_default().0.push(meter);
    }
    for pole in mesh.poles() {
        if let Some(meter) = mesh.downlinks.targets(pole).next() {
            sites.entry(labels[meter]).or_default().1.push(pole);
        }
    }
    let mut parts = Vec::from_iter(sites.into_values());
    parts.sort_by_key(|(meters, _)| (meters.len(), meters[0]));
    parts
}
