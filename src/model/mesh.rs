//! The link graph. Meters and poles have numbers of their own here, in which near sites are near.

use super::forest::{Forest, Parent};
use super::ids::{Id, Meter, Per, PerMeter, PerPole, Pole};
use super::links::Links;
use super::rules::Rules;
use crate::instance::Point;
use rayon::prelude::*;

/// The hop count of a meter that cannot be reached.
pub(crate) const UNREACHED: u32 = u32::MAX;
/// A hop limit that stops no search.
pub(crate) const ANY_HOPS: u32 = UNREACHED - 1;
/// Smaller jobs are not worth handing to another thread.
pub(crate) const METERS_PER_JOB: usize = 2048;

#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub meter_points: PerMeter<Point>,
    pub pole_points: PerPole<Point>,
    /// What a plan pays for a DAP on each pole, in whole steps. It is 0 where one stands already.
    pub costs: PerPole<u64>,
    /// Where a DAP stands already, and so is in every plan.
    pub existing: PerPole<bool>,
    /// From meters to meters.
    pub neighbours: Links<Meter, Meter>,
    /// From meters to poles.
    pub uplinks: Links<Meter, Pole>,
    /// From poles to meters.
    pub downlinks: Links<Pole, Meter>,
}

impl Mesh {
    /// The mesh that the rules' two radios give.
    #[cfg(any(test, feature = "micro-benchmarks"))]
    pub fn new(
        meter_points: PerMeter<Point>,
        pole_points: PerPole<Point>,
        rules: &Rules,
    ) -> crate::error::Result<Self> {
        let neighbours = Links::among(&meter_points, &rules.meter_radio)?;
        let uplinks = Links::between(&meter_points, &pole_points, &rules.pole_radio)?;
        Ok(Self::of_links(meter_points, pole_points, neighbours, uplinks))
    }

    /// A mesh of bare poles that cost one step each.
    pub fn of_links(
        meter_points: PerMeter<Point>,
        pole_points: PerPole<Point>,
        neighbours: Links<Meter, Meter>,
        uplinks: Links<Meter, Pole>,
    ) -> Self {
        let downlinks = uplinks.reversed(pole_points.len());
        let (costs, existing) = (pole_points.map(|_| 1), pole_points.map(|_| false));
        Self { meter_points, pole_points, costs, existing, neighbours, uplinks, downlinks }
    }

    pub fn meter_count(&self) -> usize {
        self.meter_points.len()
    }

    pub fn pole_count(&self) -> usize {
        self.pole_points.len()
    }

    pub fn meters(&self) -> impl DoubleEndedIterator<Item = Meter> + Clone + use<> {
        Meter::all(self.meter_count())
    }

    pub fn poles(&self) -> impl DoubleEndedIterator<Item = Pole> + Clone + use<> {
        Pole::all(self.pole_count())
    }

    pub fn per_meter<T: Clone>(&self, value: T) -> PerMeter<T> {
        Per::filled(value, self.meter_count())
    }

    pub fn per_pole<T: Clone>(&self, value: T) -> PerPole<T> {
        Per::filled(value, self.pole_count())
    }

    /// A value for each meter, the same whatever the number of threads.
    pub fn in_parallel<T: Send>(&self, value: impl Fn(Meter) -> T + Sync + Send) -> PerMeter<T> {
        if self.meter_count() <= METERS_PER_JOB {
            return self.meters().map(value).collect();
        }
        let meters = (0..self.meter_count()).into_par_iter().with_min_len(METERS_PER_JOB);
        meters.map(|index| value(Meter::new(index))).collect::<Vec<T>>().into()
    }

    pub fn cost_of(&self, poles: &[Pole]) -> u64 {
        poles.iter().map(|&pole| self.costs[pole]).sum()
    }

    /// What a pole costs in the mean. It is at least 1.
    pub fn mean_cost(&self) -> u64 {
        (self.costs.iter().sum::<u64>() / self.pole_count().max(1) as u64).max(1)
    }

    /// These poles and all that cost nothing, in rising order.
    pub fn with_free_poles(&self, mut poles: Vec<Pole>) -> Vec<Pole> {
        poles.extend(self.poles().filter(|&pole| self.costs[pole] == 0));
        poles.sort_unstable();
        poles.dedup();
        poles
    }

    /// Whether a plan's cost is its number of DAPs, and any routing to them will do.
    pub fn is_plain(&self, rules: &Rules) -> bool {
        rules.redundancy == 1 && self.costs.iter().all(|&cost| cost == 1)
    }

    /// No valid route here is longer: the rules' limit, or one through every meter.
    pub fn depth_limit(&self, rules: &Rules) -> u32 {
        rules.depth_limit().min(self.meter_count() as u32)
    }

    /// The length of the link from a meter to its parent.
    pub fn distance(&self, meter: Meter, parent: Parent) -> f64 {
        self.meter_points[meter].distance(match parent {
            Parent::Pole(pole) => self.pole_points[pole],
            Parent::Meter(relay) => self.meter_points[relay],
        })
    }

    /// The packet error rate to a parent, at full precision.
    pub fn packet_error_rate(&self, rules: &Rules, meter: Meter, parent: Parent) -> f64 {
        match self.exact_rate(meter, parent) {
            Some(rate) => rate.unwrap_or(1.0),
            None => rules.radio_to(parent).packet_error_rate(self.distance(meter, parent)),
        }
    }

    /// Whether a meter can send to a parent.
    pub fn has_link(&self, rules: &Rules, meter: Meter, parent: Parent) -> bool {
        match self.exact_rate(meter, parent) {
            Some(rate) => rate.is_some(),
            None => rules.radio_to(parent).reaches(self.distance(meter, parent)),
        }
    }

    fn exact_rate(&self, meter: Meter, parent: Parent) -> Option<Option<f64>> {
        match parent {
            Parent::Pole(pole) => self.uplinks.exact_rate(meter, pole),
            Parent::Meter(relay) => self.neighbours.exact_rate(meter, relay),
        }
    }

    /// That rate for each meter, or 0 if it has no parent.
    pub fn packet_error_rates(&self, rules: &Rules, forest: &Forest) -> PerMeter<f64> {
        self.in_parallel(|meter| {
            forest[meter].map_or(0.0, |parent| self.packet_error_rate(rules, meter, parent))
        })
    }

    /// The stored error rate of the link to a parent, or 0 if there is no such link.
    pub fn error_rate(&self, meter: Meter, parent: Parent) -> f32 {
        let rate = match parent {
            Parent::Pole(pole) => self.uplinks.error_rate(meter, pole),
            Parent::Meter(relay) => self.neighbours.error_rate(meter, relay),
        };
        rate.unwrap_or(0.0)
    }

    /// Each meter's stored error rate to its parent, or 0 if it has none.
    pub fn error_rates(&self, forest: &Forest) -> PerMeter<f32> {
        let rate = |(meter, parent): (Meter, &Option<Parent>)| {
            parent.map_or(0.0, |it| self.error_rate(meter, it))
        };
        self.meters().zip(forest).map(rate).collect()
    }

    /// Every parent that a meter has a link to, poles first, with the link's error rate.
    pub fn parents_of(&self, meter: Meter) -> impl Iterator<Item = (Parent, f32)> + '_ {
        let poles = self.uplinks.of(meter).map(|(pole, rate)| (Parent::Pole(pole), rate));
        poles.chain(self.neighbours.of(meter).map(|(relay, rate)| (Parent::Meter(relay), rate)))
    }

    /// As [`Self::parents_of`], with only these poles, which are in rising order.
    pub fn parents_among(
        &self,
        meter: Meter,
        poles: &[Pole],
    ) -> impl Iterator<Item = (Parent, f32)> {
        self.parents_of(meter).filter(|(parent, _)| match parent {
            Parent::Pole(pole) => poles.binary_search(pole).is_ok(),
            Parent::Meter(_) => true,
        })
    }

    /// The meters that have a link to a parent, with the link's error rate.
    pub fn children_of(&self, parent: Parent) -> impl Iterator<Item = (Meter, f32)> + '_ {
        match parent {
            Parent::Pole(pole) => self.downlinks.of(pole),
            Parent::Meter(relay) => self.neighbours.of(relay),
        }
    }

    /// The fewest hops from each meter to any of the poles, or [`UNREACHED`] past `limit`.
    pub fn hops_from(&self, poles: impl IntoIterator<Item = Pole>, limit: u32) -> PerMeter<u32> {
        let direct = poles.into_iter().flat_map(|pole| self.downlinks.targets(pole));
        self.breadth_first(direct.copied(), limit).0
    }

    /// The fewest hops that a route from a meter has once it leaves each other meter.
    pub fn hops_to_meters(&self, meter: Meter, limit: u32) -> PerMeter<u32> {
        self.breadth_first([meter].into_iter(), limit).0
    }

    /// The fewest hops from a meter to each pole, or [`UNREACHED`] past `limit`.
    pub fn hops_to_poles(&self, meter: Meter, limit: u32) -> PerPole<u32> {
        let (depths, order) = self.breadth_first([meter].into_iter(), limit);
        let mut hops = self.per_pole(UNREACHED);
        for &relay in order.iter().rev() {
            for &pole in self.uplinks.targets(relay) {
                hops[pole] = depths[relay];
            }
        }
        hops
    }

    /// Each meter's depth, with the seeds at depth 1, and the meters in the order of reaching them.
    fn breadth_first(
        &self,
        seeds: impl Iterator<Item = Meter>,
        limit: u32,
    ) -> (PerMeter<u32>, Vec<Meter>) {
        let mut depths = self.per_meter(UNREACHED);
        let mut order: Vec<Meter> = seeds
            .filter(|&seed| limit > 0 && std::mem::replace(&mut depths[seed], 1) != 1)
            .collect();
        let mut next = 0;
        while let Some(&relay) = order.get(next).filter(|&&relay| depths[relay] < limit) {
            let depth = depths[relay] + 1;
            for &meter in self.neighbours.targets(relay) {
                if depths[meter] == UNREACHED {
                    depths[meter] = depth;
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
            meter_points: meters.iter().map(|&meter| mesh.meter_points[meter]).collect(),
            pole_points: poles.iter().map(|&pole| mesh.pole_points[pole]).collect(),
            costs: poles.iter().map(|&pole| mesh.costs[pole]).collect(),
            existing: poles.iter().map(|&pole| mesh.existing[pole]).collect(),
            neighbours: mesh.neighbours.restricted(meters, &self.meter_numbers),
            uplinks: mesh.uplinks.restricted(meters, &self.pole_numbers),
            downlinks: mesh.downlinks.restricted(poles, &self.meter_numbers),
        };
        number(&mut self.meter_numbers, meters, false);
        number(&mut self.pole_numbers, poles, false);
        piece
    }
}

fn number<Site: Id>(numbers: &mut Per<Site, Site>, sites: &[Site], present: bool) {
    for (new, &site) in sites.iter().enumerate() {
        numbers[site] = if present { Site::new(new) } else { Site::ABSENT };
    }
}
