//! The usual accidents with coordinates and ids, whatever the format.

use super::records::Intake;
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::instance::crs::Crs;
use crate::instance::plane::{chord_m, longitude_near};
use crate::instance::{Point, Site};
use std::collections::HashMap;
use std::path::Path;

/// Sites this far from all others are in another system, or misplaced.
const FAR_APART_M: f64 = 50e3;
/// This far from where it touches the earth, the plane shortens distances by 0.1%.
const EXACT_RADIUS_M: f64 = 280e3;
/// And here by 1%.
const MOST_RADIUS_M: f64 = 900e3;
/// No map grid reaches this far, and positions are hashed as whole micrometres.
const MOST_COORDINATE: f64 = 1e9;
const SWAP_FLAGS: &str = "`import --x-column` and `--y-column` name the right columns";

/// A disc that holds all sites of a file.
pub(in crate::formats) struct Spread {
    /// In metres on a local grid, and else in degrees.
    middle: Point,
    radius_m: f64,
    local: bool,
}

/// Refuses a file in the wrong system, and rejects its stray and repeated sites.
pub(in crate::formats) fn screen(intake: &mut Intake) -> Result<Option<Spread>> {
    check_system(intake)?;
    let crs = intake.crs().clone();
    let (converter, geographic) = (crs.converter(), crs.is_geographic());
    let standard = |site: &Site| converter.to_standard(site.position);
    let impossible = faults(&intake.sites, |_, site| {
        let Point { x, y } = site.position;
        let possible =
            if geographic { in_degree_range(site.position) } else { x.hypot(y) < MOST_COORDINATE };
        (!possible).then(|| format!("{x}, {y} is no position in {crs}"))
    });
    remove(intake, "no usable position", impossible)?;

    let Some(mut spread) = Spread::around(&intake.sites, &standard, crs.is_local()) else {
        return Ok(None);
    };
    let origin_is_far = origin_is_far(&intake.sites, geographic);
    let mut radius_m: f64 = 0.0;
    let stray = faults(&intake.sites, |_, site| {
        let (Point { x, y }, distance) = (site.position, spread.distance_to(standard(site)));
        if origin_is_far && (x, y) == (0.0, 0.0) {
            Some("0, 0 is far from every other site, and most likely a missing position".to_owned())
        } else if distance.is_nan() {
            Some(format!("{x}, {y} is no position in {crs}"))
        } else if distance > MOST_RADIUS_M && !spread.local {
            Some(format!(
                "{x}, {y} is {:.0} km from the middle of the other sites, and the limit is {:.0} \
                 km; are its coordinates swapped, or is a sign missing?",
                distance / 1e3,
                MOST_RADIUS_M / 1e3
            ))
        } else {
            radius_m = radius_m.max(distance);
            None
        }
    });
    remove(intake, "stray position", stray)?;
    if radius_m > EXACT_RADIUS_M && !spread.local {
        intake.warn(format!(
            "sites lie up to {:.0} km from the middle, where distances are off by more than 0.1%",
            radius_m / 1e3
        ));
    }
    spread.radius_m = radius_m;
    remove(intake, "repeated id", repeated_ids(intake))?;
    Ok((!intake.sites.is_empty()).then_some(spread))
}

fn check_system(intake: &Intake) -> Result<()> {
    let positions = || placed(&intake.sites);
    let Some(Point { x, y }) = positions().next() else { return Ok(()) };
    let crs = intake.crs();
    let said_metres = intake.source.crs == Some(Crs::Metres) && intake.claimed_crs.is_none();
    let cause = if !crs.is_geographic() {
        if said_metres || !look_like_degrees(positions()) {
            return Ok(());
        }
        format!(
            "is taken to be in {crs}, but positions such as {x}, {y} look like degrees; name the \
             columns lon and lat, or give `import --crs degrees` (or `--crs metres` if they are)"
        )
    } else if positions().any(in_degree_range) {
        return Ok(());
    } else if positions().all(|at| y.abs() <= 180.0 && in_degree_range(swapped(at))) {
        format!("has latitudes such as {y}, so latitude and longitude are swapped; {SWAP_FLAGS}")
    } else {
        format!(
            "claims degrees and holds none: {x}, {y} is no longitude and latitude; name its real \
             system with `import --crs` (metres, feet or EPSG:CODE)"
        )
    };
    Err(intake.error(cause))
}

/// Positions but for 0, 0, which often stands for a missing one.
fn placed(sites: &[Site]) -> impl Iterator<Item = Point> + Clone {
    sites.iter().map(|site| site.position).filter(|&at| at != Point::default())
}

fn in_degree_range(at: Point) -> bool {
    (-180.0..=360.0).contains(&at.x) && at.y.abs() <= 90.0
}

fn swapped(at: Point) -> Point {
    Point::new(at.y, at.x)
}

/// As metres, most of these would stand within a few steps of each other, placed to the millimetre.
pub(in crate::formats) fn look_like_degrees(positions: impl Iterator<Item = Point>) -> bool {
    const SAMPLE: usize = 1_000;
    const FEW_STEPS: f64 = 3.0;
    let sample: Vec<Point> = positions.take(SAMPLE).collect();
    let Some(middle) = median(&sample) else { return false };
    let near =
        |at: &&Point| Point::new(longitude_near(at.x, middle.x), at.y).distance(middle) < FEW_STEPS;
    let finer_than_centimetres =
        |value: f64| (value * 100.0 - (value * 100.0).round()).abs() > 1e-6;
    let close: Vec<Point> = sample.iter().filter(near).copied().collect();
    let within_one_unit = Point::extent(close.iter().copied())
        .is_some_and(|(low, high)| low != high && low.distance(high) < 1.0);
    (in_degree_range(middle) || in_degree_range(swapped(middle)))
        && 4 * close.len() >= 3 * sample.len()
        && (within_one_unit
            || close.iter().any(|at| finer_than_centimetres(at.x) || finer_than_centimetres(at.y)))
}

fn origin_is_far(sites: &[Site], geographic: bool) -> bool {
    const METRES_PER_DEGREE: f64 = 111e3;
    let far = FAR_APART_M / if geographic { METRES_PER_DEGREE } else { 1.0 };
    let mut others = placed(sites).peekable();
    others.peek().is_some() && others.all(|at| at.distance(Point::default()) > far)
}

fn median(points: &[Point]) -> Option<Point> {
    let along = |axis: fn(&Point) -> f64| {
        let mut values: Vec<f64> = points.iter().map(axis).collect();
        let half = values.len().checked_sub(1)? / 2;
        Some(*values.select_nth_unstable_by(half, f64::total_cmp).1)
    };
    Some(Point::new(along(|at| at.x)?, along(|at| at.y)?))
}

fn repeated_ids(intake: &Intake) -> Vec<(usize, String)> {
    let mut first_use = HashMap::with_capacity(intake.sites.len());
    faults(&intake.sites, |index, site| {
        let first = *first_use.entry(site.id.as_str()).or_insert(index);
        (first != index).then(|| {
            format!(
                "duplicate id: {} is also at {} {} (`import --id-column` or `--number-ids` gives \
                 other ids)",
                quoted(&site.id),
                intake.unit,
                intake.places[first]
            )
        })
    })
}

/// The index of each site that has a fault, with the fault.
fn faults<'a>(
    sites: &'a [Site],
    mut fault: impl FnMut(usize, &'a Site) -> Option<String>,
) -> Vec<(usize, String)> {
    sites
        .iter()
        .enumerate()
        .filter_map(|(index, site)| Some((index, fault(index, site)?)))
        .collect()
}

fn remove(intake: &mut Intake, reason: &'static str, faults: Vec<(usize, String)>) -> Result<()> {
    let mut kept = vec![true; intake.sites.len()];
    for (index, cause) in faults {
        intake.reject(intake.places[index], reason, cause)?;
        kept[index] = false;
    }
    let (mut for_sites, mut for_places) = (kept.iter(), kept.iter());
    intake.sites.retain(|_| for_sites.next() == Some(&true));
    intake.places.retain(|_| for_places.next() == Some(&true));
    Ok(())
}

impl Spread {
    /// A disc of no size at the median of a sample, which stray sites do not move.
    fn around(sites: &[Site], standard: &impl Fn(&Site) -> Point, local: bool) -> Option<Self> {
        const SAMPLE: usize = 10_000;
        let all_at_origin = placed(sites).next().is_none();
        let usable = sites.iter().filter(|site| all_at_origin || site.position != Point::default());
        let sample: Vec<Point> = usable.step_by(sites.len() / SAMPLE + 1).map(standard).collect();
        Some(Self { middle: median(&sample)?, radius_m: 0.0, local })
    }

    fn distance_to(&self, at: Point) -> f64 {
        if self.local { self.middle.distance(at) } else { chord_m(self.middle, at) }
    }

    /// Refuses poles that are nowhere near these meters.
    pub fn check_near(&self, poles: &Self, files: [&Path; 2]) -> Result<()> {
        let gap_m = |middle| self.distance_to(middle) - self.radius_m - poles.radius_m;
        if gap_m(poles.middle) <= FAR_APART_M {
            return Ok(());
        }
        let advice = match (gap_m(swapped(poles.middle)) <= FAR_APART_M, self.local) {
            (true, true) => format!("x and y are swapped for one of them; {SWAP_FLAGS}"),
            (true, false) => {
                format!("latitude and longitude are swapped for one of them; {SWAP_FLAGS}")
            }
            (false, _) => "if their systems or units differ, give `import --meters-crs` and \
                           `--poles-crs`"
                .to_owned(),
        };
        Err(Error::Usage(format!(
            "the meters in {} and the poles in {} lie far apart, by {:.0} km: {advice}",
            files[0].display(),
            files[1].display(),
            gap_m(poles.middle) / 1e3
        )))
    }
}
