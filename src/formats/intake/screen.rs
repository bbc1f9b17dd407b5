//! The usual accidents with coordinates and ids, whatever the format.

use super::ids;
use super::poles::read_details;
use super::records::Intake;
use super::spread::{FAR_APART_M, Spread, in_degree_range, median, placed, swapped};
use crate::error::Result;
use crate::instance::crs::{Crs, Shift};
use crate::instance::plane::longitude_near;
use crate::instance::{Point, Site};

/// This far from where it touches the earth, the plane shortens distances by 0.1%.
const EXACT_RADIUS_M: f64 = 280e3;
/// And here by 1%.
const MOST_RADIUS_M: f64 = 900e3;
/// No map grid reaches this far, and positions are hashed as whole micrometres.
const MOST_COORDINATE: f64 = 1e9;

/// Refuses a file in the wrong system, rejects its stray sites, and settles the ids of the rest.
pub(in crate::formats) fn screen(intake: &mut Intake) -> Result<Option<Spread>> {
    stop_at_bad_rows(intake)?;
    check_system(intake)?;
    let details = read_details(intake)?;
    let spread = remove_strays(intake);
    stop_at_bad_rows(intake)?;
    ids::settle(intake)?;
    let origins = std::mem::take(&mut intake.origins).into_iter();
    intake.details = origins.filter_map(|origin| details.get(origin.number - 1).copied()).collect();
    if intake.sites.is_empty() {
        intake.warn(format!("has no rows of {}s", intake.kind));
        return Ok(None);
    }
    if intake.crs().shift() == Shift::Assumed {
        intake.warn(format!(
            "the shift from its datum to WGS 84 is assumed to be zero, which can be wrong by \
             hundreds of metres; `import` the original files again, or give `{}` a PROJ string \
             with +towgs84",
            intake.flag("crs")
        ));
    }
    Ok(spread)
}

pub(in crate::formats) fn stop_at_bad_rows(intake: &Intake) -> Result<()> {
    let Some((place, fault)) = &intake.bad_rows.first else { return Ok(()) };
    // Skipping would drop the sites with faulty ids too, so those are mended first.
    ids::check_certain(intake)?;
    let more = intake.bad_rows.count - 1;
    let others = if more > 0 { format!(" and {more} more with faults") } else { String::new() };
    let has_links = intake.links.as_ref().is_some_and(|list| !list.is_empty());
    let skipping = if intake.sites.is_empty() && !has_links || intake.has_mendable_rows {
        String::new()
    } else {
        format!(
            ", or leave {} out with `import --skip-bad-rows`",
            if more > 0 { "them" } else { "it" }
        )
    };
    Err(intake.error_at(*place, format!("{fault}; mend it{others}{skipping}")))
}

fn remove_strays(intake: &mut Intake) -> Option<Spread> {
    let crs = intake.crs().clone();
    let (converter, geographic) = (crs.converter(), crs.is_geographic());
    let impossible = faults(&intake.sites, |site| {
        let Point { x, y } = site.position;
        let possible =
            if geographic { in_degree_range(site.position) } else { x.hypot(y) < MOST_COORDINATE };
        (!possible).then(|| format!("{x}, {y} is no position in {crs}"))
    });
    intake.remove("no usable position", impossible);

    let mut spread = Spread::around(&intake.sites, &crs)?;
    let origin_is_far = origin_is_far(&intake.sites, geographic);
    let mut radius_m: f64 = 0.0;
    let stray = faults(&intake.sites, |site| {
        let Point { x, y } = site.position;
        let distance = spread.distance_to(converter.to_standard(site.position));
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
    intake.remove("stray position", stray);
    if radius_m > EXACT_RADIUS_M && !spread.local {
        intake.warn(format!(
            "sites lie up to {:.0} km from the middle, where distances are off by more than 0.1%",
            radius_m / 1e3
        ));
    }
    spread.radius_m = radius_m;
    Some(spread)
}

fn check_system(intake: &Intake) -> Result<()> {
    let positions = || placed(&intake.sites);
    let Some(Point { x, y }) = positions().next() else { return Ok(()) };
    let (crs, flag) = (intake.crs(), intake.flag("crs"));
    let claims_nothing = intake.claimed_crs.is_none();
    let cause = if !crs.is_geographic() {
        let said_metres = intake.source.crs == Some(Crs::Metres) && claims_nothing;
        if said_metres || !look_like_degrees(positions()) {
            return Ok(());
        }
        let other_way = if claims_nothing {
            format!(", or `{flag} metres` if they are metres")
        } else if intake.axis_columns.is_some() {
            let [x, y] = ["x-column", "y-column"].map(|name| intake.flag(name));
            format!(", or name other columns with `{x}` and `{y}`")
        } else {
            String::new()
        };
        format!(
            "is taken to be in {crs}, but positions such as {x}, {y} look like degrees; give \
             `import {flag} degrees`{other_way}"
        )
    } else if positions().any(in_degree_range) {
        return Ok(());
    } else if positions().all(|at| y.abs() <= 180.0 && in_degree_range(swapped(at))) {
        let flags = swap_flags(intake, |name| intake.flag(name));
        format!("has latitudes such as {y}, so latitude and longitude are swapped; {flags}")
    } else {
        format!(
            "claims degrees and holds none: {x}, {y} is no longitude and latitude; name its real \
             system with `import {flag}` (metres, feet or EPSG:CODE)"
        )
    };
    Err(intake.error(cause))
}

/// How to have a file's x and y change places. `flag` spells a flag's name.
pub(super) fn swap_flags(intake: &Intake, flag: impl Fn(&str) -> String) -> String {
    match &intake.axis_columns {
        _ if intake.options().swap_axes => "leave out the flag that swaps its axes".to_owned(),
        Some([x, y]) => format!("give `import {} {y} {} {x}`", flag("x-column"), flag("y-column")),
        None => format!("give `import {}`", flag("swap-axes")),
    }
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

/// The index of each site that has a fault, with the fault.
fn faults(sites: &[Site], mut fault: impl FnMut(&Site) -> Option<String>) -> Vec<(usize, String)> {
    sites.iter().enumerate().filter_map(|(index, site)| Some((index, fault(site)?))).collect()
}
