//! Parts of a mesh that share no link and no pole, and so can be solved one by one.

use crate::model::forest::{Forest, Parent};
use crate::model::mesh::{Cutter, Mesh};
use petgraph::unionfind::UnionFind;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// Some meters and poles of a larger mesh, with a mesh of their own.
pub(crate) struct Piece<'a> {
    pub mesh: Cow<'a, Mesh>,
    /// The numbers in the larger mesh, rising.
    pub meters: Vec<u32>,
    pub poles: Vec<u32>,
}

impl Piece<'_> {
    pub fn cut(cutter: &mut Cutter, meters: Vec<u32>, poles: Vec<u32>) -> Self {
        Self { mesh: Cow::Owned(cutter.cut(&meters, &poles)), meters, poles }
    }

    /// The piece's share of a forest. A meter whose parent lies outside is left unrouted.
    pub fn take(&self, whole: &[Option<Parent>]) -> Forest {
        let inside = |sites: &[u32], site| sites.binary_search(&site).ok().map(|at| at as u32);
        let renumber = |&meter: &u32| match whole[meter as usize]? {
            Parent::Pole(pole) => inside(&self.poles, pole).map(Parent::Pole),
            Parent::Meter(relay) => inside(&self.meters, relay).map(Parent::Meter),
        };
        self.meters.iter().map(renumber).collect()
    }

    /// Writes the piece's forest into the larger one.
    pub fn put(&self, forest: &[Option<Parent>], whole: &mut [Option<Parent>]) {
        for (&meter, parent) in self.meters.iter().zip(forest) {
            whole[meter as usize] = parent.map(|parent| match parent {
                Parent::Pole(pole) => Parent::Pole(self.poles[pole as usize]),
                Parent::Meter(relay) => Parent::Meter(self.meters[relay as usize]),
            });
        }
    }
}

/// The independent parts, smallest first. Poles with no link belong to none.
pub(crate) fn independent_parts(mesh: &Mesh) -> Vec<Piece<'_>> {
    let mut joined = UnionFind::<u32>::new(mesh.meter_count());
    for meter in mesh.meters() {
        for &other in mesh.neighbours.targets(meter).iter().take_while(|&&other| other < meter) {
            joined.union(other, meter);
        }
    }
    for pole in mesh.poles() {
        for pair in mesh.downlinks.targets(pole).windows(2) {
            joined.union(pair[0], pair[1]);
        }
    }
    let labels = joined.into_labeling();
    let mut sites: BTreeMap<u32, (Vec<u32>, Vec<u32>)> = BTreeMap::new();
    for meter in mesh.meters() {
        sites.entry(labels[meter as usize]).or_default().0.push(meter);
    }
    for pole in mesh.poles() {
        if let Some(&meter) = mesh.downlinks.targets(pole).first() {
            sites.entry(labels[meter as usize]).or_default().1.push(pole);
        }
    }
    let mut cutter = Cutter::new(mesh);
    let piece = |(meters, poles): (Vec<u32>, Vec<u32>)| {
        if meters.len() == mesh.meter_count() && poles.len() == mesh.pole_count() {
            Piece { mesh: Cow::Borrowed(mesh), meters, poles }
        } else {
            Piece::cut(&mut cutter, meters, poles)
        }
    };
    let mut parts: Vec<Piece> = sites.into_values().map(piece).collect();
    parts.sort_by_key(|part| part.meters.len());
    parts
}
