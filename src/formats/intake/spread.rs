//! Where a file's sites lie, roughly.

use crate::instance::crs::Crs;
use crate::instance::plane::chord_m;
use crate::instance::{Point, Site};

/// Sites this far from all others are in another system, or misplaced.
pub(super) const FAR_APART_M: f64 = 50e3;

/// A disc that holds all sites of a file.
pub(in crate::formats) struct Spread {
    /// In metres on a local grid, and else in degrees.
    pub middle: Point,
    /// Where the middle would be if the file's x and y changed places.
    pub swapped_middle: Point,
    pub radius_m: f64,
    pub local: bool,
}

impl Spread {
    /// A disc of no size at the median of a sample, which stray sites do not move.
    pub(super) fn around(sites: &[Site], crs: &Crs) -> Option<Self> {
        const SAMPLE: usize = 10_000;
        let all_at_origin = placed(sites).next().is_none();
        let usable = sites.iter().filter(|site| all_at_origin || site.position != Point::default());
        let sample = usable.step_by(sites.len() / SAMPLE + 1).map(|site| site.position);
        let converter = crs.converter();
        let middle = |turn: fn(Point) -> Point| {
            median(&Vec::from_iter(sample.clone().map(|at| converter.to_standard(turn(at)))))
        };
        let (middle, swapped_middle) = (middle(|at| at)?, middle(swapped)?);
        Some(Self { middle, swapped_middle, radius_m: 0.0, local: crs.is_local() })
    }

    /// From the middle.
    pub(super) fn distance_to(&self, at: Point) -> f64 {
        if self.local { self.middle.distance(at) } else { chord_m(self.middle, at) }
    }

    /// Whether a disc of this radius, there, would belong to the same region.
    pub(super) fn is_near(&self, at: Point, radius_m: f64) -> bool {
        (self.local || in_degree_range(at))
            && self.distance_to(at) - self.radius_m - radius_m <= FAR_APART_M
    }
}

/// Positions but for 0, 0, which often stands for a missing one.
pub(super) fn placed(sites: &[Site]) -> impl Iterator<Item = Point> + Clone {
    sites.iter().map(|site| site.position).filter(|&at| at != Point::default())
}

pub(super) fn in_degree_range(at: Point) -> bool {
    (-180.0..=360.0).contains(&at.x) && at.y.abs() <= 90.0
}

pub(super) fn swapped(at: Point) -> Point {
    Point::new(at.y, at.x)
}

pub(super) fn median(points: &[Point]) -> Option<Point> {
    let along = |axis: fn(&Point) -> f64| {
        let mut values: Vec<f64> = points.iter().map(axis).collect();
        let half = values.len().checked_sub(1)? / 2;
        Some(*values.select_nth_unstable_by(half, f64::total_cmp).1)
    };
    Some(Point::new(along(|at| at.x)?, along(|at| at.y)?))
}
