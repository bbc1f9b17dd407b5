//! From well-known text to a system: EPSG's own where one matches.

use super::datum::{self, Datum, built_in, geographic_name, key, name_after};
use super::system::{System, UNKNOWN_SHIFT};
use super::wkt::Node;
use crate::instance::site::Point;

/// Far longer than any real definition.
const MOST_BYTES: usize = 100_000;
const WEB_MERCATOR_NAMES: [&str; 4] =
    ["webmercator", "pseudomercator", "popularvisualisation", "googlemaps"];

pub(super) fn from_wkt(text: &str) -> Result<System, String> {
    if text.len() > MOST_BYTES {
        return Err("the WKT is too long to be a coordinate system".to_owned());
    }
    let root = Node::parse(text).ok_or("the brackets of the WKT are unbalanced or too deep")?;
    let node = root.horizontal().ok_or("the WKT holds no horizontal coordinate system")?;
    // Many writers describe it as a plain Mercator, which it is not.
    if WEB_MERCATOR_NAMES.iter().any(|name| key(node.value(0)).contains(name))
        && node.is_projected()
        && node.children("UNIT").all(|unit| unit.value(1).parse() == Ok(1.0))
    {
        return System::from_code(3857);
    }
    let (written, stated) = (as_written(node), stated_shift(&root, node));
    if let Some(coded) = node.epsg_code().and_then(|code| System::from_code(code).ok()) {
        // An editor that changes a unit or a parameter may leave the old code in place.
        return match written {
            // The older WKT cannot say which way the axes of a Krovak grid run.
            Ok(written)
                if written.term("+proj=krovak").is_none() && !same_grid(&written, &coded, 1.0) =>
            {
                Err(format!(
                    "the WKT of {:?} differs from the EPSG system whose code it gives",
                    node.value(0)
                ))
            }
            written => with_own_shift(coded, written.ok(), node, stated),
        };
    }
    let written = written?;
    let with = |term: &str| System::new(&format!("{} {term}", written.definition));
    let datum = node.geographic().and_then(Datum::of);
    if let Some(stated) =
        stated.filter(|it| datum.as_ref().is_none_or(|known| known.shift.as_ref() != Some(it)))
    {
        return with(&format!("+towgs84={stated}"));
    }
    let Some(datum) = datum else { return with(UNKNOWN_SHIFT) };
    match (matching(node, &written, &datum), datum.shift) {
        (Some(known), _) => Ok(known),
        (None, Some(shift)) => with(&format!("+towgs84={shift}")),
        (None, None) => with(UNKNOWN_SHIFT),
    }
}

/// The shift to WGS 84 that the text gives itself, as `+towgs84` takes it.
fn stated_shift(root: &Node, node: &Node) -> Option<String> {
    let bound = || {
        root.find(&["TARGETCRS"])?.geographic().filter(|it| key(it.value(0)) == "wgs84")?;
        let step = root.find(&["ABRIDGEDTRANSFORMATION"])?;
        let values = step.children("PARAMETER").map(|it| it.value(1).parse::<f64>().ok());
        let turns_frame = key(step.find(&["METHOD"])?.value(0)).contains("coordinateframe");
        let sign = if turns_frame { -1.0 } else { 1.0 };
        match values.collect::<Option<Vec<_>>>()?[..] {
            [x, y, z] | [x, y, z, 0.0, 0.0, 0.0, 1.0] => Some(format!("{x},{y},{z}")),
            [x, y, z, a, b, c, scale] => {
                let ([a, b, c], ppm) =
                    ([a, b, c].map(|it| sign * it), ((scale - 1.0) * 1e12).round() / 1e6);
                Some(format!("{x},{y},{z},{a},{b},{c},{ppm}"))
            }
            _ => None,
        }
    };
    node.find(&["TOWGS84"]).map(datum::shift_of).or_else(bound)
}

/// A shift that the text states goes before the one that its code implies, as it does in PROJ.
fn with_own_shift(
    coded: System,
    written: Option<System>,
    node: &Node,
    stated: Option<String>,
) -> Result<System, String> {
    let Some(stated) = stated else { return Ok(coded) };
    let numbers = |shift: &str| {
        let values = shift.split(',').map(|it| it.parse::<f64>().ok());
        Vec::from_iter(values.chain(std::iter::repeat(Some(0.0))).take(7))
    };
    let implied = match coded.term("+towgs84=") {
        Some(term) => term.split_once('=').map(|(_, shift)| shift.to_owned()),
        None => node.geographic().and_then(Datum::of).and_then(|datum| datum.shift),
    };
    if implied.is_some_and(|it| numbers(&it) == numbers(&stated)) {
        return Ok(coded);
    }
    // `+datum` would bring its own shift back.
    let grid = written.filter(|_| coded.term("+datum=").is_some()).unwrap_or(coded);
    let terms = grid.definition.split(' ').filter(|term| !term.starts_with("+towgs84="));
    System::new(&format!("{} +towgs84={stated}", Vec::from_iter(terms).join(" ")))
}

/// The projection and the ellipsoid, with no datum shift.
fn as_written(node: &Node) -> Result<System, String> {
    let not_understood = || format!("the WKT of {:?} is not understood", node.value(0));
    let degree = 1_f64.to_radians();
    let other_angle = |unit: &Node| {
        unit.value(1).parse().is_ok_and(|size: f64| (size / degree - 1.0).abs() > 1e-6)
    };
    if !node.is_projected()
        && node.children("UNIT").chain(node.children("ANGLEUNIT")).any(other_angle)
    {
        return Err(format!("the angles of {:?} are not degrees", node.value(0)));
    }
    // GDAL adds a PROJ string where the WKT cannot describe the projection.
    let definition = match node.children("EXTENSION").find(|it| it.value(0) == "PROJ4") {
        Some(extension) => extension.value(1).to_owned(),
        None => proj4wkt::wkt_to_projstring(&node.to_string()).map_err(|_| not_understood())?,
    };
    let terms = definition.split(' ').filter(|term| !term.starts_with("+towgs84="));
    System::new(&Vec::from_iter(terms).join(" "))
}

/// The built-in system on this datum with the same grid. Among equals, the name decides.
fn matching(node: &Node, written: &System, datum: &Datum) -> Option<System> {
    let keyword = if node.is_projected() { "PROJCS[" } else { "GEOGCS[" };
    let name = key(node.value(0));
    let mut candidates: Vec<_> = built_in()
        .filter(|it| it.wkt.starts_with(keyword) && datum.systems.contains(&geographic_name(it)))
        .collect();
    candidates.sort_by_cached_key(|known| key(name_after(known.wkt, keyword)) != name);
    let mut systems = candidates.iter().flat_map(|known| System::from_code(known.code.into()));
    systems.find(|known| same_grid(written, known, 0.02))
}

/// Whether points far around the origin of the first fall on the same places in both. Comparing
/// places sees through the many ways to write one projection.
fn same_grid(first: &System, second: &System, within_m: f64) -> bool {
    const METRES_PER_DEGREE: f64 = 111e3;
    if first.is_geographic() || second.is_geographic() {
        return first.is_geographic() == second.is_geographic();
    }
    let number = |start: &str| first.term(start).and_then(|it| it[start.len()..].parse().ok());
    let origin = [number("+x_0="), number("+y_0=")].map(|it| it.unwrap_or(0.0));
    let unit: f64 = number("+to_meter=").unwrap_or(1.0);
    let [first, second] = [first, second].map(System::unshifted_projection);
    let mut compared = 0;
    for [east, north] in [[1e5, 2e5], [-2e5, -1e5], [-1e5, 3e5], [2e5, -9e5]] {
        let at = Point::new((origin[0] + east) / unit, (origin[1] + north) / unit);
        let (one, other) = (first.to_degrees(at), second.to_degrees(at));
        if one.x.is_nan() && other.x.is_nan() {
            continue;
        }
        let east = (one.x - other.x) * one.y.to_radians().cos();
        let apart_m = east.hypot(one.y - other.y) * METRES_PER_DEGREE;
        if apart_m.is_nan() || apart_m > within_m {
            return false;
        }
        compared += 1;
    }
    compared >= 2
}
