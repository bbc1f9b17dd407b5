//! The link graph. Meters and poles have numbers of their own here, in which near sites are near.

pub(crate) mod cutter;
pub(crate) mod forest;
pub(crate) mod links;
pub(crate) mod nearby;
pub(crate) mod parts;
pub(crate) mod radio;
pub(crate) mod ties;

use super::ids::{Id, Meter, Per, PerMeter, PerPole, Pole};
use crate::instance::Point;
use crate::model::bits::Dense;
use forest::{Forest, Parent};
use links::Links;
use rayon::prelude::*;
use ties::Ties;

/// The hop count of a meter that cannot be reached.
pub(crate) const UNREACHED: u32 = u32::MAX;
/// A hop limit that stops no search.
pub(crate) const ANY_HOPS: u32 = UNREACHED - 1;
/// Smaller jobs are not worth handing to another thread.
pub(crate) const METERS_PER_JOB: usize = 2048;

fn in_parallel<Site: Id, T: Send>(
    sites: usize,
    value: impl Fn(Site) -> T + Sync + Send,
) -> Per<Site, T> {
    if sites <= METERS_PER_JOB {
        return Site::all(sites).map(value).collect();
    }
    let indices = (0..sites).into_par_iter().with_min_len(METERS_PER_JOB);
    indices.map(|index| value(Site::new(index))).collect::<Vec<T>>().into()
}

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
    pub ties: Ties,
}

impl Mesh {
    /// A mesh of bare poles that cost one step each.
    pub fn of_links(
        meter_points: PerMeter<Point>,
        pole_points: PerPole<Point>,
        neighbours: Links<Meter, Meter>,
        uplinks: Links<Meter, Pole>,
    ) -> Self {
        let downlinks = uplinks.reversed(pole_points.len());
        let (costs, existing) = (pole_points.map(|_| 1), pole_points.map(|_| false));
        let ties = Ties::default();
        Self { meter_points, pole_points, costs, existing, neighbours, uplinks, downlinks, ties }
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
        in_parallel(self.meter_count(), value)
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

    /// These poles and all that have a DAP already, in rising order.
    pub fn with_existing(&self, poles: &[Pole]) -> Vec<Pole> {
        let mut chosen = self.existing.clone();
        poles.iter().for_each(|&pole| chosen[pole] = true);
        self.poles().filter(|&pole| chosen[pole]).collect()
    }

    /// The length of the link from a meter to its parent.
    #[inline]
    pub fn distance(&self, meter: Meter, parent: Parent) -> f64 {
        self.squared_distance(meter, parent).sqrt()
    }

    #[inline]
    pub fn squared_distance(&self, meter: Meter, parent: Parent) -> f64 {
        self.meter_points[meter].squared_distance(match parent {
            Parent::Pole(pole) => self.pole_points[pole],
            Parent::Meter(relay) => self.meter_points[relay],
        })
    }

    /// `None` where the radio decides. Otherwise the link's own rate, if there is such a link.
    pub(super) fn exact_rate(&self, meter: Meter, parent: Parent) -> Option<Option<f64>> {
        match parent {
            Parent::Pole(pole) => self.uplinks.exact_rate(meter, pole),
            Parent::Meter(relay) => self.neighbours.exact_rate(meter, relay),
        }
    }

    /// The stored error rate of the link to a parent, or 0 if there is no such link.
    pub fn error_rate(&self, meter: Meter, parent: Parent) -> f32 {
        let rate = match parent {
            Parent::Pole(pole) => self.uplinks.error_rate(meter, pole),
            Parent::Meter(relay) => self.neighbours.error_rate(meter, relay),
        };
        rate.unwrap_or(0.0)
    }

    /// The highest stored error rate of any link.
    pub fn worst_error_rate(&self) -> f32 {
        self.neighbours.worst_error_rate().max(self.uplinks.worst_error_rate())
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

    /// As [`Links::visit_within`], for the meters that have a link to a parent.
    #[inline]
    pub fn visit_children(
        &self,
        parent: Parent,
        among: &mut Dense<Meter>,
        visit: impl FnMut(Meter, f32) -> bool,
    ) {
        match parent {
            Parent::Pole(pole) => self.downlinks.visit_within(pole, among, visit),
            Parent::Meter(relay) => self.neighbours.visit_within(relay, among, visit),
        }
    }

    pub fn all_meters(&self) -> Dense<Meter> {
        Dense::new(self.meter_count(), self.meters())
    }

    /// The fewest hops from each meter to any of the poles, or [`UNREACHED`] past `limit`.
    pub fn hops_from(&self, poles: impl IntoIterator<Item = Pole>, limit: u32) -> PerMeter<u32> {
        let direct = poles.into_iter().flat_map(|pole| self.downlinks.targets(pole));
        self.breadth_first(direct, limit).0
    }

    /// The fewest hops that a route from any of the sources has once it leaves each meter.
    pub fn hops_to_meters(
        &self,
        sources: impl IntoIterator<Item = Meter>,
        limit: u32,
    ) -> PerMeter<u32> {
        self.breadth_first(sources.into_iter(), limit).0
    }

    /// The fewest hops from a meter to each pole, or [`UNREACHED`] past `limit`.
    pub fn hops_to_poles(&self, meter: Meter, limit: u32) -> PerPole<u32> {
        let (depths, order) = self.breadth_first([meter].into_iter(), limit);
        let mut hops = self.per_pole(UNREACHED);
        let mut unreached = Dense::new(self.pole_count(), self.poles());
        for relay in order {
            self.uplinks.visit_within(relay, &mut unreached, |pole, _| {
                hops[pole] = depths[relay];
                true
            });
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
        let (mut next, mut unreached) = (0, self.all_meters());
        order.iter().for_each(|&seed| unreached.toggle(seed));
        while let Some(&relay) = order.get(next).filter(|&&relay| depths[relay] < limit) {
            let depth = depths[relay] + 1;
            self.neighbours.visit_within(relay, &mut unreached, |meter, _| {
                depths[meter] = depth;
                order.push(meter);
                true
            });
            next += 1;
        }
        (depths, order)
    }
}
