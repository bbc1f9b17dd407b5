//! GeoJSON, read one feature at a time.

use super::geometry::{Geometry, outline_then_holes};
use crate::error::{Error, Result};
use crate::formats::intake::labels::Labels;
use crate::formats::intake::names::kind_of;
use crate::formats::intake::records::{Intake, Record};
use crate::formats::limits;
use crate::instance::Point;
use crate::instance::crs::Crs;
use geojson::{GeometryValue, PolygonType, Position};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use std::borrow::Cow;

/// What a feature's own `id` member is called among its properties.
const FEATURE_ID: &str = "feature id";

/// What must be known before the features are read, wherever in the file it stands.
#[derive(Deserialize)]
struct Outline {
    #[serde(rename = "type")]
    kind: String,
    crs: Option<Value>,
    features: Option<Vec<IgnoredAny>>,
}

#[derive(Deserialize)]
struct Feature {
    id: Option<Value>,
    properties: Option<Map<String, Value>>,
    geometry: Option<Value>,
}

pub(in crate::formats) fn read(intake: &mut Intake) -> Result<()> {
    let file = intake.file();
    let text = intake.decode(limits::read(file)?, None)?;
    let wrong = |error: serde_json::Error| {
        Error::at_line(file, error.line().max(1) as u64, format!("not GeoJSON: {error}"))
    };
    let outline: Outline = serde_json::from_str(&text).map_err(wrong)?;
    intake.note("GeoJSON");
    intake.unit = "feature";
    intake.claim_crs(outline.crs.as_ref().map_or(Ok(Crs::Degrees), named_crs))?;
    let mut reader = FeatureReader { intake, columns: None, count: 0, failure: None };
    match (outline.kind.as_str(), outline.features) {
        ("Feature", _) => reader.add(serde_json::from_str(&text).map_err(wrong)?),
        ("FeatureCollection", Some(features)) => {
            limits::check_sites(file, features.len())?;
            let streamed =
                (&mut reader).deserialize(&mut serde_json::Deserializer::from_str(&text));
            reader.failure.map_or(streamed.map_err(wrong), Err)
        }
        _ => Err(Error::in_file(file, "holds no GeoJSON features")),
    }
}

/// The `crs` member of GeoJSON before RFC 7946, which GIS programs still write.
fn named_crs(member: &Value) -> Result<Crs, String> {
    let properties = &member["properties"];
    spelled(properties.get("name").or(properties.get("code"))).parse()
}

fn spelled(value: Option<&Value>) -> Cow<'_, str> {
    match value {
        None | Some(Value::Null) => "".into(),
        Some(Value::String(text)) => text.into(),
        Some(other) => other.to_string().into(),
    }
}

struct FeatureReader<'a, 'b> {
    intake: &'a mut Intake<'b>,
    /// The first feature's properties, and which of them are the labels.
    columns: Option<(Vec<String>, Labels)>,
    count: u64,
    /// Serde's error type cannot carry ours.
    failure: Option<Error>,
}

impl FeatureReader<'_, '_> {
    fn add(&mut self, feature: Feature) -> Result<()> {
        let mut properties = feature.properties.unwrap_or_default();
        properties.extend(feature.id.map(|id| (FEATURE_ID.to_owned(), id)));
        let (names, labels) = match &self.columns {
            Some(columns) => columns,
            None => {
                let names: Vec<String> = properties.keys().cloned().collect();
                let names_a_kind =
                    |at: usize| kind_of(&spelled(properties.get(&names[at]))).is_some();
                let mut labels = Labels::find(self.intake, &names, names_a_kind)?;
                labels.id = labels.id.or(names.iter().position(|name| name == FEATURE_ID));
                labels.describe(self.intake, &names);
                self.columns.insert((names, labels))
            }
        };
        let label = |column: Option<usize>| column.map(|at| spelled(properties.get(&names[at])));
        let (kind, id) = (label(labels.kind), label(labels.id));
        let position = geometry(feature.geometry)
            .and_then(|geometry| geometry.position(self.intake.crs().is_geographic()));
        self.count += 1;
        self.intake.add(self.count, Record { kind: kind.as_deref(), id: id.as_deref(), position })
    }
}

fn geometry(value: Option<Value>) -> Result<Geometry, String> {
    let Some(value) = value else { return Ok(Geometry::Missing) };
    let parsed: geojson::Geometry =
        serde_json::from_value(value).map_err(|error| format!("its geometry is wrong: {error}"))?;
    let points = |positions: &[Position]| -> Vec<Point> {
        let point = |position: &Position| match *position.as_slice() {
            [x, y, ..] => Point::new(x, y),
            _ => Point::new(f64::NAN, f64::NAN),
        };
        positions.iter().map(point).collect()
    };
    let area = |polygons: &[PolygonType]| {
        let rings =
            polygons.iter().flat_map(|rings| outline_then_holes(rings.iter().map(|it| points(it))));
        Geometry::Area(rings.collect())
    };
    Ok(match parsed.value {
        GeometryValue::Point { coordinates } => Geometry::Points(points(&[coordinates])),
        GeometryValue::MultiPoint { coordinates } => Geometry::Points(points(&coordinates)),
        GeometryValue::Polygon { coordinates } => area(&[coordinates]),
        GeometryValue::MultiPolygon { coordinates } => area(&coordinates),
        _ => Geometry::Other,
    })
}

impl<'de> DeserializeSeed<'de> for &mut FeatureReader<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

/// Visits the collection, and within it the list of features.
impl<'de> Visitor<'de> for &mut FeatureReader<'_, '_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a list of features")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some(key) = members.next_key::<String>()? {
            if key == "features" {
                members.next_value_seed(&mut *self)?;
            } else {
                members.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut features: A) -> Result<(), A::Error> {
        while let Some(feature) = features.next_element()? {
            if let Err(failure) = self.add(feature) {
                self.failure = Some(failure);
                return Err(serde::de::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}
