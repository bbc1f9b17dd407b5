//! GeoJSON, whole or one feature a line, and Esri's JSON. Features are parsed one at a time.

use super::pages::Pages;
use super::{json_limits, osm};
use crate::error::{Error, Result};
use crate::formats::input::Input;
use crate::formats::intake::names::kind_of;
use crate::formats::intake::records::Intake;
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::formats::value::json_shape;
use crate::instance::crs::Crs;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// What a feature's own `id` member is called among its properties.
const FEATURE_ID: &str = "feature id";
/// It stands before each feature of a GeoJSON text sequence.
const RECORD_SEPARATOR: char = '\x1e';

/// A collection, or one feature.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Document<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    crs: Option<Value>,
    spatial_reference: Option<Value>,
    /// How servers say that an answer is not whole.
    #[serde(default)]
    exceeded_transfer_limit: Value,
    #[serde(default)]
    properties: Value,
    #[serde(default)]
    number_matched: Value,
    #[serde(default)]
    total_features: Value,
    #[serde(default)]
    links: Value,
    /// Overpass has these in place of features.
    #[serde(borrow)]
    elements: Option<&'a RawValue>,
    remark: Option<Value>,
    error: Option<Value>,
    /// Esri's coordinates are then steps on a coarse grid.
    transform: Option<Value>,
}

#[derive(Deserialize)]
struct Feature<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    #[serde(borrow, alias = "attributes")]
    properties: Option<BTreeMap<String, &'a RawValue>>,
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
}

pub(in crate::formats) fn read(intake: &mut Intake, input: Input) -> Result<()> {
    let mut text = intake.decode(input.into_bytes()?, None)?;
    if text.starts_with(RECORD_SEPARATOR) {
        text = text.replace(RECORD_SEPARATOR, " ");
    }
    json_limits::check(intake.file(), &text)?;
    let features = match list_features(intake, &text)? {
        Content::Features(features) => features,
        Content::OpenStreetMap(lists) => return osm::read_json(intake, &lists),
    };
    intake.unit = "feature";

    // Writers leave out null properties, so any feature may be the first with a column.
    let mut columns: BTreeMap<String, Option<bool>> = BTreeMap::new();
    for (place, feature) in (1..).zip(&features) {
        for (name, value) in parse(intake, place, feature)?.0 {
            let names_a_kind = columns.entry(name).or_default();
            if names_a_kind.is_none() && value.get() != "null" {
                *names_a_kind = Some(kind_of(&cell(value).spelled()).is_some());
            }
        }
    }
    let names = Vec::from_iter(columns.keys().cloned());
    intake.name_columns(&names, |at| columns[&names[at]] == Some(true))?;
    intake.labels.guess_ids(names.iter().position(|name| name == FEATURE_ID));

    let geographic = intake.crs().is_geographic();
    for (place, feature) in (1..).zip(&features) {
        let (properties, shape) = parse(intake, place, feature)?;
        let geometry = serde_json::from_str(shape).ok().and_then(|it| json_shape::parse(&it));
        let position = geometry
            .ok_or_else(|| format!("its geometry is wrong: {}", quoted(shape)))
            .and_then(|geometry| geometry.position(geographic));
        intake.add(place, position, |at| {
            properties.get(&names[at]).map_or(Cell::Empty, |it| cell(it))
        })?;
    }
    Ok(())
}

enum Content<'a> {
    /// The text of each.
    Features(Vec<&'a str>),
    /// The text of each list of elements.
    OpenStreetMap(Vec<&'a str>),
}

/// It also takes the coordinate system.
fn list_features<'a>(intake: &mut Intake, text: &'a str) -> Result<Content<'a>> {
    let file = intake.file();
    let mut documents = serde_json::Deserializer::from_str(text).into_iter::<Document>();
    let (mut features, mut start, mut system) = (Vec::new(), 0, None);
    let (mut pages, mut elements) = (Pages::default(), Vec::new());
    while let Some(document) = documents.next() {
        let document = document.map_err(|error| {
            let cause =
                format!("not GeoJSON: {}", error.to_string().replace(char::is_control, " "));
            Error::at_line(file, error.line().max(1) as u64, cause)
        })?;
        check_sound(intake, &document)?;
        if let Some(list) = document.elements.filter(|_| document.kind.is_none()) {
            elements.push(list.get());
            continue;
        }
        let own_text = &text[start..documents.byte_offset()];
        start = documents.byte_offset();
        let before = features.len();
        match (document.kind.as_deref(), &document.features) {
            (Some("Feature"), _) => features.push(own_text),
            (Some("FeatureCollection") | None, Some(listed)) => {
                features.extend(listed.iter().map(|feature| feature.get()));
                let is_cut_off = document.exceeded_transfer_limit == true
                    || document.properties["exceededTransferLimit"] == true;
                let totals = [&document.number_matched, &document.total_features];
                pages.add(listed.len(), totals, &document.links, is_cut_off);
            }
            _ => {
                return Err(intake.error(
                    "holds no features of GeoJSON or of Esri's JSON, nor elements of Overpass",
                ));
            }
        }
        let named = system_name(&document, features.get(before).copied());
        if *system.get_or_insert_with(|| named.clone()) != named {
            return Err(intake.error("its parts are in different coordinate systems"));
        }
    }
    match (&elements[..], &system) {
        ([], _) => pages.check(intake)?,
        (_, None) => return Ok(Content::OpenStreetMap(elements)),
        _ => return Err(intake.error("holds both features and OpenStreetMap elements")),
    }
    let (format, name) = system.unwrap_or_default();
    intake.note(format);
    intake.claim_crs(
        name.ok_or("has no spatialReference".to_owned()).and_then(|it| it.parse::<Crs>()),
    )?;
    Ok(Content::Features(features))
}

fn check_sound(intake: &Intake, document: &Document) -> Result<()> {
    if document.features.is_none() && document.elements.is_none() && document.error.is_none() {
        return Ok(());
    }
    let remark = document.remark.as_ref().and_then(Value::as_str).filter(|it| it.contains("error"));
    let cause = if let Some(error) = &document.error {
        format!("is a server's error, not data: {}", quoted(&error.to_string()))
    } else if let Some(remark) = remark {
        format!("is incomplete, as its remark says: {}", quoted(remark))
    } else if document.transform.is_some() && document.kind.is_none() {
        "holds quantized coordinates; download it without quantization".to_owned()
    } else {
        return Ok(());
    };
    Err(intake.error(cause))
}

/// The format, and the name of the system where there is one.
fn system_name(document: &Document, first_feature: Option<&str>) -> (&'static str, Option<String>) {
    let spelled = |value: &Value| match value.as_f64() {
        Some(code) => code.to_string(),
        None => value.as_str().unwrap_or_default().to_owned(),
    };
    if document.kind.is_some() {
        // The `crs` member is from before RFC 7946, and GIS programs still write it.
        let named = |crs: &Value| {
            spelled(crs["properties"].get("name").unwrap_or(&crs["properties"]["code"]))
        };
        return ("GeoJSON", Some(document.crs.as_ref().map_or("degrees".to_owned(), named)));
    }
    let feature: Value =
        first_feature.and_then(|it| serde_json::from_str(it).ok()).unwrap_or_default();
    let reference =
        document.spatial_reference.as_ref().unwrap_or(&feature["geometry"]["spatialReference"]);
    let given = |key: &&str| reference.get(key).filter(|value| !value.is_null());
    ("Esri JSON", ["latestWkid", "wkid", "wkt"].iter().find_map(given).map(spelled))
}

/// A feature's properties, and the text of its geometry.
fn parse<'a>(
    intake: &Intake,
    place: u64,
    text: &'a str,
) -> Result<(BTreeMap<String, &'a RawValue>, &'a str)> {
    let feature: Feature = serde_json::from_str(text)
        .map_err(|_| intake.error_at(place, format!("{} is no feature", quoted(text))))?;
    let mut properties = feature.properties.unwrap_or_default();
    properties.extend(feature.id.map(|id| (FEATURE_ID.to_owned(), id)));
    Ok((properties, feature.geometry.map_or("null", RawValue::get)))
}

fn cell(value: &RawValue) -> Cell<'_> {
    let text = value.get();
    match text.as_bytes()[0] {
        b'"' => serde_json::from_str(text).map_or(Cell::Empty, |it: String| Cell::Text(it.into())),
        b't' | b'f' => Cell::Truth(text == "true"),
        b'[' | b'{' => Cell::Text(text.into()),
        _ => Cell::stored_number(text),
    }
}
