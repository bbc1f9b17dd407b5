//! Smaller meshes from a larger one.

use super::Mesh;
use super::forest::{Forest, Parent};
use super::links::Links;
use crate::model::ids::{Id, Meter, Per, PerMeter, PerPole, Pole};

/// Cuts smaller meshes out of one, each in time that follows its own size.
pub(crate) struct Cutter<'a> {
    mesh: &'a Mesh,
    meter_numbers: PerMeter<Meter>,
    pole_numbers: PerPole<Pole>,
}

impl<'a> Cutter<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let (meter_numbers, pole_numbers) =
            (mesh.per_meter(Meter::ABSENT), mesh.per_pole(Pole::ABSENT));
        Self { mesh, meter_numbers, pole_numbers }
    }

    /// The mesh of these meters and poles, both in rising order and renumbered from 0.
    pub fn cut(&mut self, meters: &[Meter], poles: &[Pole]) -> Mesh {
        let mesh = self.mesh;
        number(&mut self.meter_numbers, meters, true);
        number(&mut self.pole_numbers, poles, true);
        let piece = Mesh {
            neighbours: mesh.neighbours.restricted(meters, &self.meter_numbers),
            uplinks: mesh.uplinks.restricted(meters, &self.pole_numbers),
            downlinks: mesh.downlinks.restricted(poles, &self.meter_numbers),
            ..mesh.unlinked(meters, poles)
        };
        number(&mut self.meter_numbers, meters, false);
        number(&mut self.pole_numbers, poles, false);
        piece
    }
}

impl Mesh {
    fn unlinked(&self, meters: &[Meter], poles: &[Pole]) -> Self {
        Self {
            meter_points: meters.iter().map(|&meter| self.meter_points[meter]).collect(),
            pole_points: poles.iter().map(|&pole| self.pole_points[pole]).collect(),
            costs: poles.iter().map(|&pole| self.costs[pole]).collect(),
            existing: poles.iter().map(|&pole| self.existing[pole]).collect(),
            neighbours: Links::default(),
            uplinks: Links::default(),
            downlinks: Links::default(),
            ties: self.ties.restricted(meters, poles),
        }
    }

    /// The mesh of the first meters and poles, which have no link to the rest. It shares their links.
    pub(super) fn leading(&self, meters: &[Meter], poles: &[Pole]) -> Self {
        Self {
            neighbours: self.neighbours.leading(meters.len()),
            uplinks: self.uplinks.leading(meters.len()),
            downlinks: self.downlinks.leading(poles.len()),
            ..self.unlinked(meters, poles)
        }
    }

    /// The mesh of two groups of sites with no link between them, one after the other. The first
    /// group's links are not copied. Each list is in rising order. A forest on those sites is
    /// renumbered to match.
    pub fn rearranged(
        self,
        meters: [&[Meter]; 2],
        poles: [&[Pole]; 2],
        forest: &mut Forest,
    ) -> Self {
        let Cutter { mut meter_numbers, mut pole_numbers, .. } = Cutter::new(&self);
        number(&mut meter_numbers, &meters.concat(), true);
        number(&mut pole_numbers, &poles.concat(), true);
        let renumbered = |parent| match parent {
            Parent::Meter(relay) => Parent::Meter(meter_numbers[relay]),
            Parent::Pole(pole) => Parent::Pole(pole_numbers[pole]),
        };
        *forest = meters.concat().iter().map(|&meter| forest[meter].map(renumbered)).collect();
        let sites = self.unlinked(&meters.concat(), &poles.concat());
        Self {
            neighbours: self.neighbours.rearranged(meters[0], meters[1], &meter_numbers),
            uplinks: self.uplinks.rearranged(meters[0], meters[1], &pole_numbers),
            downlinks: self.downlinks.rearranged(poles[0], poles[1], &meter_numbers),
            ..sites
        }
    }
}

fn number<Site: Id>(numbers: &mut Per<Site, Site>, sites: &[Site], present: bool) {
    for (new, &site) in sites.iter().enumerate() {
        numbers[site] = if present { Site::new(new) } else { Site::ABSENT };
    }
}
