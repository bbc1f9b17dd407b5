//! Which columns of a header hold the coordinates, and in what unit.

use crate::formats::intake::names::{self, listed, words};
use crate::formats::intake::records::Intake;
use crate::formats::intake::source::Source;
use crate::instance::crs::Crs;

/// For the eastward axis, then the northward one.
const DEGREE_NAMES: [&[&str]; 2] = [
    &["lon", "long", "lng", "longitude", "longitud", "longitudine", "längengrad"],
    &["lat", "latitude", "latitud", "latitudine", "breitengrad"],
];
const GRID_NAMES: [&[&str]; 2] = [
    &["x", "xcoord", "xcoordinate", "coordx", "xpos", "east", "easting", "eastings", "rechtswert"],
    &["y", "ycoord", "ycoordinate", "coordy", "ypos", "north", "northing", "northings", "hochwert"],
];
const UNITS_DIFFER: &str = "differ in unit";
const FEET: [&str; 5] = ["ft", "feet", "foot", "usft", "ftus"];
const DEGREES: [&str; 4] = ["deg", "degrees", "dd", "wgs84"];
/// Words that may stand beside an axis's name without changing what it means.
const FILLERS: [&str; 20] = [
    "m",
    "metres",
    "meters",
    "meter",
    "pole",
    "site",
    "point",
    "gps",
    "geo",
    "utm",
    "pos",
    "position",
    "location",
    "coord",
    "coordinate",
    "decimal",
    "in",
    "us",
    "survey",
    "centroid",
];

/// Whether a name is one for an axis.
type Family<'a> = &'a dyn Fn(&str, usize) -> bool;

/// The coordinate columns of a table.
#[derive(Debug)]
pub(super) struct Axes {
    pub columns: [usize; 2],
    /// What their names say, if more than "x and y".
    pub crs: Option<Crs>,
}

/// `None` if this row names no pair of axes, and an error if it names one twice.
pub(super) fn find(header: &[String], source: &Source) -> Option<Result<Axes, String>> {
    let asked = [&source.x_column, &source.y_column];
    let named = |spellings: [&[&str]; 2], name: &str, axis: usize| is_named(name, spellings[axis]);
    let degrees = |name: &str, axis| named(DEGREE_NAMES, name, axis);
    let grid = |name: &str, axis| named(GRID_NAMES, name, axis);
    // Once the user has named a map grid, `X_GRID` or `STATE_Y` is likelier than `lon` or `lat`.
    let loose = |name: &str, axis: usize| {
        words(name).iter().any(|word| GRID_NAMES[axis].contains(&word.as_str()))
    };
    let has_degrees = || (0..2).all(|axis| header.iter().any(|name| degrees(name, axis)));
    let beside_degrees = |name: &str, axis| loose(name, axis) && has_degrees();
    let families: &[Family] = if source.crs.as_ref().is_some_and(|crs| !crs.is_geographic()) {
        &[&grid, &beside_degrees, &degrees]
    } else {
        &[&degrees, &grid]
    };
    let candidates = families.iter().find_map(|fits| {
        let candidates = [0, 1].map(|axis| match asked[axis] {
            Some(wanted) => Vec::from_iter(names::find(header, wanted)),
            None => (0..header.len()).filter(|&at| fits(&header[at], axis)).collect(),
        });
        candidates.iter().all(|columns| !columns.is_empty()).then_some(candidates)
    })?;
    Some(match (&candidates[0][..], &candidates[1][..]) {
        (&[x], &[y]) if x != y => {
            // Names that differ in unit do no harm where the user has named the columns and the system.
            let settled = source.crs.is_some() && asked.iter().all(|it| it.is_some());
            let crs = system([&header[x], &header[y]])
                .or_else(|it| if settled { Ok(None) } else { Err(it) });
            crs.map(|crs| Axes { columns: [x, y], crs })
        }
        _ => {
            let names: Vec<String> =
                candidates.concat().iter().map(|&at| header[at].clone()).collect();
            Err(format!("the coordinates could be any of {}", listed(&names)))
        }
    })
}

/// A doubt about the columns, with the flags that settle it.
pub(super) fn advised(intake: &Intake, doubt: &str) -> String {
    let [x, y] = ["x-column", "y-column"].map(|name| intake.flag(name));
    let system = if doubt.ends_with(UNITS_DIFFER) {
        format!(", and their unit with `{}`", intake.flag("crs"))
    } else {
        String::new()
    };
    format!("{doubt}; name two columns with `import {x}` and `{y}`{system}")
}

fn is_named(name: &str, spellings: &[&str]) -> bool {
    let mut words = words(name);
    let extras = [&FEET[..], &DEGREES, &FILLERS];
    words.retain(|word| !extras.iter().any(|extra| extra.contains(&word.as_str())));
    spellings.contains(&words.concat().as_str())
}

fn system(names: [&String; 2]) -> Result<Option<Crs>, String> {
    let [x, y] = names.map(|name| {
        let has = |units: &[&str]| words(name).iter().any(|word| units.contains(&word.as_str()));
        if has(&DEGREES) || DEGREE_NAMES.iter().any(|axis| has(axis)) {
            Some(Crs::Degrees)
        } else {
            has(&FEET).then_some(Crs::Feet)
        }
    });
    if x != y {
        return Err(format!("the columns {} {UNITS_DIFFER}", listed(&names.map(String::clone))));
    }
    Ok(x)
}
