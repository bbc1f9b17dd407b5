//! A plan for a GIS or a spreadsheet, in the user's own ids and coordinates.

mod antimeridian;
pub(crate) mod kml;

use super::formula;
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind, Point};
use serde::Serialize;
use serde_json::{Map, Value, json};
use std::borrow::Cow;
use std::io::Write;

const FORMAT: u32 = 1;

/// A DAP, a served meter or a meter that was set aside.
pub(crate) struct Entry<'a> {
    /// The site, by its kind and its place in the instance.
    pub site: (Kind, usize),
    /// Where a served meter's first hop ends.
    pub next_hop: Option<(Kind, usize)>,
    pub facts: Facts<'a>,
}

/// An entry's columns and properties.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Facts<'a> {
    pub role: &'static str,
    pub id: Cow<'a, str>,
    pub pole: Option<Cow<'a, str>>,
    pub parent: Option<Cow<'a, str>>,
    pub hops: Option<u32>,
    pub reliability_mc: Option<f64>,
    pub reliability_nc: Option<f64>,
    pub meters_served: Option<usize>,
    pub reason: Option<String>,
    #[serde(skip)]
    pub more: MoreFacts,
}

/// The facts that stand after the position in a table, so that the columns before keep their places.
#[derive(Clone, Default, Serialize)]
pub(crate) struct MoreFacts {
    pub limit: Option<String>,
    pub cost: Option<f64>,
    pub existing: Option<bool>,
    pub height_m: Option<f64>,
    pub packet_error_rate: Option<f64>,
    pub poles_in_reach: Option<u32>,
}

impl Facts<'_> {
    /// Those that have a value.
    fn properties(&self) -> serde_json::Result<Map<String, Value>> {
        let groups = [serde_json::to_value(self)?, serde_json::to_value(&self.more)?];
        let members = groups.into_iter().filter_map(|group| match group {
            Value::Object(members) => Some(members),
            _ => None,
        });
        Ok(members.flatten().filter(|(_, value)| !value.is_null()).collect())
    }
}

const COLUMNS: [&str; 18] = [
    "role",
    "id",
    "pole",
    "parent",
    "hops",
    "reliability_mc",
    "reliability_nc",
    "meters_served",
    "reason",
    "x",
    "y",
    "crs",
    "limit",
    "cost",
    "existing",
    "height_m",
    "packet_error_rate",
    "poles_in_reach",
];

/// One row for each entry, in `crs` or else in the system of the file that the site came from.
pub(crate) fn write_csv<'a>(
    instance: &Instance,
    entries: impl Iterator<Item = Entry<'a>>,
    crs: Option<&Crs>,
    out: impl Write,
) -> std::io::Result<()> {
    let layers = [Kind::Meter, Kind::Pole].map(|kind| {
        let own = instance.crs(kind);
        let positions = match crs {
            Some(crs) => antimeridian::positions_in(instance, crs, kind),
            None => instance.positions_in(own, kind),
        };
        (positions, formula::cell(&crs.unwrap_or(own).to_string()).into_owned())
    });
    let mut table = formula::table(out);
    let owned_cell = |text: &Option<String>| Some(formula::cell(text.as_ref()?).into_owned());
    table.write_record(COLUMNS)?;
    for Entry { site: (kind, place), facts, .. } in entries {
        let (positions, crs) = &layers[kind as usize];
        let safe = Facts {
            id: formula::cell(&facts.id),
            pole: facts.pole.as_deref().map(formula::cell),
            parent: facts.parent.as_deref().map(formula::cell),
            reason: owned_cell(&facts.reason),
            ..facts.clone()
        };
        let more = MoreFacts { limit: owned_cell(&facts.more.limit), ..facts.more.clone() };
        table.serialize((safe, positions[place].x, positions[place].y, crs, more))?;
    }
    table.flush()
}

/// A point for each entry and a line for each link, all in `crs` or else in the meters' system.
pub(crate) fn write_geojson<'a>(
    instance: &Instance,
    entries: impl Iterator<Item = Entry<'a>>,
    crs: Option<&Crs>,
    mut out: impl Write,
) -> std::io::Result<()> {
    let crs = crs.unwrap_or(instance.crs(Kind::Meter));
    let positions =
        [Kind::Meter, Kind::Pole].map(|kind| antimeridian::positions_in(instance, crs, kind));
    let at = |(kind, place): (Kind, usize)| {
        let Point { x, y } = positions[kind as usize][place];
        [x, y]
    };
    write!(out, "{{\"type\": \"FeatureCollection\", \"format\": {FORMAT}")?;
    if let Some(name) = crs_name(crs) {
        write!(out, ", \"crs\": {}", json!({"type": "name", "properties": {"name": name}}))?;
    }
    if let Some(credit) = instance.credit() {
        write!(out, ", \"attribution\": {}", Value::from(credit))?;
    }
    write!(out, ", \"features\": [")?;
    let mut gap = "\n";
    let mut feature = |shape: &str, coordinates: Value, facts: &Facts| {
        let properties = Value::Object(facts.properties()?);
        let geometry = json!({"type": shape, "coordinates": coordinates});
        let gap = std::mem::replace(&mut gap, ",\n");
        write!(
            out,
            "{gap}{{\"type\":\"Feature\",\"properties\":{properties},\"geometry\":{geometry}}}"
        )
    };
    for Entry { site, next_hop, facts } in entries {
        feature("Point", json!(at(site)), &facts)?;
        if let Some(next_hop) = next_hop {
            let (ends, facts) = ([at(site), at(next_hop)], Facts { role: "link", ..facts });
            match &if crs.is_geographic() { antimeridian::cut(ends) } else { vec![ends] }[..] {
                [whole] => feature("LineString", json!(whole), &facts)?,
                pieces => feature("MultiLineString", json!(pieces), &facts)?,
            }
        }
    }
    writeln!(out, "\n]}}")?;
    out.flush()
}

/// GeoJSON is in degrees unless it says otherwise, so a local grid must be named too.
fn crs_name(crs: &Crs) -> Option<String> {
    let local = |unit| format!("LOCAL_CS[\"local grid\",UNIT[{unit}]]");
    match crs {
        Crs::Degrees => None,
        Crs::Metres => Some(local("\"metre\",1")),
        Crs::Feet => Some(local("\"foot\",0.3048")),
        #[cfg(feature = "gis")]
        Crs::Defined(system) => Some(system.code.map_or_else(
            || system.definition.clone(),
            |code| format!("urn:ogc:def:crs:EPSG::{code}"),
        )),
    }
}
