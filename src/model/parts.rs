//! Parts of a mesh that share no link and no pole, and so can be solved one by one.

use super::forest::{Forest, Parent};
use super::ids::{Id, Meter, PerMeter, PerPole, Pole};
use super::mesh::{Cutter, Mesh};
use petgraph::unionfind::UnionFind;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// Some meters and poles of a larger mesh, with a mesh of their own.
pub(crate) struct Piece<'a> {
    pub mesh: Cow<'a, Mesh>,
    /// The numbers in the larger mesh, rising.
    pub meters: PerMeter<Meter>,
    pub poles: PerPole<Pole>,
}

impl Piece<'_> {
    pub fn cut(cutter: &mut Cutter, meters: Vec<Meter>, poles: Vec<Pole>) -> Self {
        Self {
            mesh: Cow::Owned(cutter.cut(&meters, &poles)),
            meters: meters.into(),
            poles: poles.into(),
        }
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
pub(crate) fn independent_parts(mesh: &Mesh) -> Vec<Piece<'_>> {
    let mut joined = UnionFind::<u32>::new(mesh.meter_count());
    for meter in mesh.meters() {
        for &other in mesh.neighbours.targets(meter).iter().take_while(|&&other| other < meter) {
            joined.union(other.index() as u32, meter.index() as u32);
        }
    }
    for pole in mesh.poles() {
        for pair in mesh.downlinks.targets(pole).windows(2) {
            joined.union(pair[0].index() as u32, pair[1].index() as u32);
        }
    }
    let labels = PerMeter::from(joined.into_labeling());
    let mut sites: BTreeMap<u32, (Vec<Meter>, Vec<Pole>)> = BTreeMap::new();
    for meter in mesh.meters() {
        sites.entry(labels[meter]).or_default().0.push(meter);
    }
    for pole in mesh.poles() {
        if let Some(&meter) = mesh.downlinks.targets(pole).first() {
            sites.entry(labels[meter]).or_default().1.push(pole);
        }
    }
    let mut cutter = Cutter::new(mesh);
    let piece = |(meters, poles): (Vec<Meter>, Vec<Pole>)| {
        if meters.len() == mesh.meter_count() && poles.len() == mesh.pole_count() {
            Piece { mesh: Cow::Borrowed(mesh), meters: meters.into(), poles: poles.into() }
        } else {
            Piece::cut(&mut cutter, meters, poles)
        }
    };
    let mut parts: Vec<Piece> = sites.into_values().map(piece).collect();
    parts.sort_by_key(|part| part.meters.len());
    parts
}
