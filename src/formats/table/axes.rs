//! Which columns of a header hold the coordinates, and in what unit.

use crate::formats::intake::names::{self, listed, words};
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
    let grid_first = source.crs.as_ref().is_some_and(|crs| !crs.is_geographic());
    let families = if grid_first { [GRID_NAMES, DEGREE_NAMES] } else { [DEGREE_NAMES, GRID_NAMES] };
    let candidates = families.into_iter().find_map(|family| {
        let candidates = [0, 1].map(|axis| match asked[axis] {
            Some(wanted) => Vec::from_iter(names::find(header, wanted)),
            None => (0..header.len()).filter(|&at| is_named(&header[at], family[axis])).collect(),
        });
        candidates.iter().all(|columns| !columns.is_empty()).then_some(candidates)
    })?;
    Some(match (&candidates[0][..], &candidates[1][..]) {
        (&[x], &[y]) if x != y => {
            system([&header[x], &header[y]]).map(|crs| Axes { columns: [x, y], crs })
        }
        _ => {
            let names: Vec<String> =
                candidates.concat().iter().map(|&at| header[at].clone()).collect();
            Err(format!(
                "the coordinates could be any of {}; name two with `import --x-column` and \
                 `--y-column`",
                listed(&names)
            ))
        }
    })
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
        return Err(format!("the columns {} differ in unit", listed(&names.map(String::clone))));
    }
    Ok(x)
}
