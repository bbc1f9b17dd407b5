//! An instance's sites on its plane, and back in the user's own coordinates.

use super::crs::Crs;
use super::layer::{Kind, Layer, check_compatible};
use super::plane::TangentPlane;
use super::{Instance, Point, Site};
use crate::error::Result;

impl Instance {
    /// Puts two layers on one plane, and remembers their own coordinates.
    pub(crate) fn from_layers(name: &str, mut meters: Layer, mut poles: Layer) -> Result<Self> {
        check_compatible(&meters.crs, &poles.crs)?;
        let own = [meters.standardise(), poles.standardise()];
        let plane = (!meters.crs.is_local()).then(|| {
            let anchor = if meters.sites.is_empty() { &poles } else { &meters };
            TangentPlane::at_mean_of(anchor.sites.iter().map(|site| site.position))
        });
        if let Some(plane) = &plane {
            for site in meters.sites.iter_mut().chain(&mut poles.sites) {
                site.position = plane.project(site.position);
            }
        }
        Ok(Self { own, plane, ..Self::new(name, meters.sites, poles.sites)? })
    }

    pub(crate) fn sites(&self, kind: Kind) -> &[Site] {
        match kind {
            Kind::Meter => &self.meters,
            Kind::Pole => &self.poles,
        }
    }

    /// The system that the user's file was in.
    pub(crate) fn crs(&self, kind: Kind) -> &Crs {
        &self.own[kind as usize].crs
    }

    /// The position of a site as the user's file gave it.
    pub(crate) fn own_position(&self, kind: Kind, place: usize) -> Point {
        let own = self.own[kind as usize].points.get(place);
        own.copied().unwrap_or(self.sites(kind)[place].position)
    }

    /// The positions of one kind of site in another system, which is local if theirs is.
    pub(crate) fn positions_in(&self, crs: &Crs, kind: Kind) -> Vec<Point> {
        let own = (0..self.sites(kind).len()).map(|place| self.own_position(kind, place));
        if self.crs(kind) == crs {
            return own.collect();
        }
        let (from, to) = (self.crs(kind).converter(), crs.converter());
        own.map(|at| to.to_own(from.to_standard(at))).collect()
    }

    /// Where a position in the meters' own system lies on the plane.
    pub(super) fn on_plane(&self, own: Point) -> Point {
        let standard = self.crs(Kind::Meter).converter().to_standard(own);
        self.plane.as_ref().map_or(standard, |plane| plane.project(standard))
    }
}
