//! The link graph. Meters and poles have numbers of their own here, in which near sites are near.

use super::forest::Parent;
use super::links::{ABSENT, Links};
use super::rules::Rules;
use crate::error::Result;
use crate::instance::Point;
use std::ops::Range;

/// The hop count of a meter that cannot be reached.
pub(crate) const UNREACHED: u32 = u32::MAX;
/// A hop limit that stops no search.
pub(crate) const ANY_HOPS: u32 = UNREACHED - 1;

#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub meter_points: Vec<Point>,
    pub pole_points: Vec<Point>,
    /// From meters to meters.
    pub neighbours: Links,
    /// From meters to poles.
    pub uplinks: Links,
    /// From poles to meters.
    pub downlinks: Links,
}

impl Mesh {
    pub fn new(meter_points: Vec<Point>, pole_points: Vec<Point>, rules: &Rules) -> Result<Self> {
        let neighbours = Links::among(&meter_points, &rules.meter_radio)?;
        let uplinks = Links::between(&meter_points, &pole_points, &rules.pole_radio)?;
        let downlinks = uplinks.reversed(pole_points.len());
        Ok(Self { meter_points, pole_points, neighbours, uplinks, downlinks })
    }

    pub fn meter_count(&self) -> usize {
        self.meter_points.len()
    }

    pub fn pole_count(&self) -> usize {
        self.pole_points.len()
    }

    pub fn meters(&self) -> Range<u32> {
        0..self.meter_count() as u32
    }

    pub fn poles(&self) -> Range<u32> {
        0..self.pole_count() as u32
    }

    /// No valid route here is longer: the rules' limit, or one through every meter.
    pub fn depth_limit(&self, rules: &Rules) -> u32 {
        rules.depth_limit().min(self.meter_count() as u32)
    }

    /// The length of the link from a meter to its parent.
    pub fn distance(&self, meter: u32, parent: Parent) -> f64 {
        self.meter_points[meter as usize].distance(match parent {
            Parent::Pole(pole) => self.pole_points[pole as usize],
            Parent::Meter(relay) => self.meter_points[relay as usize],
        })
    }

    /// The packet error rate to a parent, at full precision.
    pub fn packet_error_rate(&self, rules: &Rules, meter: u32, parent: Parent) -> f64 {
        rules.radio_to(parent).packet_error_rate(self.distance(meter, parent))
    }

    /// The stored error rate of the link to a parent, or 0 if there is no such link.
    pub fn error_rate(&self, meter: u32, parent: Parent) -> f32 {
        let rate = match parent {
            Parent::Pole(pole) => self.uplinks.error_rate(meter, pole),
            Parent::Meter(relay) => self.neighbours.error_rate(meter, relay),
        };
        rate.unwrap_or(0.0)
    }

    /// Each meter's stored error rate to its parent, or 0 if it has none.
    pub fn error_rates(&self, forest: &[Option<Parent>]) -> Vec<f32> {
        let rate = |(meter, parent): (u32, &Option<Parent>)| {
            parent.map_or(0.0, |it| self.error_rate(meter, it))
        };
        self.meters().zip(forest).map(rate).collect()
    }

    /// Every parent that a meter has a link to, poles first, with the link's error rate.
    pub fn parents_of(&self, meter: u32) -> impl Iterator<Item = (Parent, f32)> + '_ {
        let poles = self.uplinks.of(meter).map(|(pole, rate)| (Parent::Pole(pole), rate));
        poles.chain(self.neighbours.of(meter).map(|(relay, rate)| (Parent::Meter(relay), rate)))
    }

    /// As [`Self::parents_of`], with only these poles, which are in rising order.
    pub fn parents_among(&self, meter: u32, poles: &[u32]) -> impl Iterator<Item = (Parent, f32)> {
        self.parents_of(meter).filter(|(parent, _)| match parent {
            Parent::Pole(pole) => poles.binary_search(pole).is_ok(),
            Parent::Meter(_) => true,
        })
    }

    /// The meters that have a link to a parent, with the link's error rate.
    pub fn children_of(&self, parent: Parent) -> impl Iterator<Item = (u32, f32)> + '_ {
        match parent {
            Parent::Pole(pole) => self.downlinks.of(pole),
            Parent::Meter(relay) => self.neighbours.of(relay),
        }
    }

    /// The fewest hops from each meter to any of the poles, or [`UNREACHED`] past `limit`.
    pub fn hops_from(&self, poles: impl IntoIterator<Item = u32>, limit: u32) -> Vec<u32> {
        let direct = poles.into_iter().flat_map(|pole| self.downlinks.targets(pole));
        self.breadth_first(direct.copied(), limit).0
    }

    /// The fewest hops that a route from a meter has once it leaves each other meter.
    pub fn hops_to_meters(&self, meter: u32, limit: u32) -> Vec<u32> {
        self.breadth_first([meter].into_iter(), limit).0
    }

    /// The fewest hops from a meter to each pole, or [`UNREACHED`] past `limit`.
    pub fn hops_to_poles(&self, meter: u32, limit: u32) -> Vec<u32> {
        let (depths, order) = self.breadth_first([meter].into_iter(), limit);
        let mut hops = vec![UNREACHED; self.pole_count()];
        for &relay in order.iter().rev() {
            for &pole in self.uplinks.targets(relay) {
                hops[pole as usize] = depths[relay as usize];
            }
        }
        hops
    }

    /// Each meter's depth, with the seeds at depth 1, and the meters in the order of reaching them.
    fn breadth_first(&self, seeds: impl Iterator<Item = u32>, limit: u32) -> (Vec<u32>, Vec<u32>) {
        let mut depths = vec![UNREACHED; self.meter_count()];
        let mut order: Vec<u32> = seeds
            .filter(|&seed| limit > 0 && std::mem::replace(&mut depths[seed as usize], 1) != 1)
            .collect();
        let mut next = 0;
        while let Some(&relay) = order.get(next).filter(|&&relay| depths[relay as usize] < limit) {
            let depth = depths[relay as usize] + 1;
            for &meter in self.neighbours.targets(relay) {
                if depths[meter as usize] == UNREACHED {
                    depths[meter as usize] = depth;
                    order.push(meter);
                }
            }
            next += 1;
        }
        (depths, order)
    }
}

/// Cuts smaller meshes out of one, each in time that follows its own size.
pub(crate) struct Cutter<'a> {
    mesh: &'a Mesh,
    meter_numbers: Vec<u32>,
    pole_numbers: Vec<u32>,
}

impl<'a> Cutter<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let (meter_numbers, pole_numbers) =
            (vec![ABSENT; mesh.meter_count()], vec![ABSENT; mesh.pole_count()]);
        Self { mesh, meter_numbers, pole_numbers }
    }

    /// The mesh of these meters and poles, both in rising order and renumbered from 0.
    pub fn cut(&mut self, meters: &[u32], poles: &[u32]) -> Mesh {
        let mesh = self.mesh;
        let number = |numbers: &mut [u32], sites: &[u32], present: bool| {
            for (&site, new) in sites.iter().zip(0..) {
                numbers[site as usize] = if present { new } else { ABSENT };
            }
        };
        number(&mut self.meter_numbers, meters, true);
        number(&mut self.pole_numbers, poles, true);
        let piece = Mesh {
            meter_points: meters.iter().map(|&meter| mesh.meter_points[meter as usize]).collect(),
            pole_points: poles.iter().map(|&pole| mesh.pole_points[pole as usize]).collect(),
            neighbours: mesh.neighbours.restricted(meters, &self.meter_numbers),
            uplinks: mesh.uplinks.restricted(meters, &self.pole_numbers),
            downlinks: mesh.downlinks.restricted(poles, &self.meter_numbers),
        };
        number(&mut self.meter_numbers, meters, false);
        number(&mut self.pole_numbers, poles, false);
        piece
    }
}
