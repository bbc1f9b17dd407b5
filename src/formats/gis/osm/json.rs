//! The JSON in which Overpass and OpenStreetMap's own API answer.

use super::element::{Element, Member, Shape, Tags, Visit, Way};
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::instance::Point;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::path::Path;

/// An element, or a member of a relation.
#[derive(Deserialize)]
struct Stored {
    #[serde(rename = "type")]
    kind: String,
    #[serde(alias = "ref")]
    id: i64,
    #[serde(default)]
    role: String,
    lon: Option<f64>,
    lat: Option<f64>,
    center: Option<Place>,
    #[serde(default)]
    tags: BTreeMap<String, serde_json::Value>,
    #[serde(default)]
    nodes: Vec<i64>,
    /// A node outside the box that was asked for is a null.
    #[serde(default)]
    geometry: Vec<Option<Place>>,
    #[serde(default)]
    members: Vec<Stored>,
}

#[derive(Clone, Copy, Deserialize)]
struct Place {
    lon: f64,
    lat: f64,
}

impl Place {
    fn point(self) -> Point {
        Point::new(self.lon, self.lat)
    }
}

impl Stored {
    fn way(&self) -> Way {
        let points = self.geometry.iter().map(|it| it.map(Place::point));
        Way { nodes: self.nodes.clone(), points: points.collect() }
    }

    /// `None` for a count, an area and the like.
    fn element(&self) -> Result<Option<Element>, &'static str> {
        let shape = match self.kind.as_str() {
            "node" => {
                let (lon, lat) = self.lon.zip(self.lat).ok_or("it has no `lon` and `lat`")?;
                Shape::Node(Point::new(lon, lat))
            }
            "way" => Shape::Way(self.way()),
            "relation" => {
                let ways = self.members.iter().filter(|it| it.kind == "way");
                let member =
                    |it: &Self| Some(Member { inline: it.way(), ..Member::new(it.id, &it.role)? });
                Shape::Relation(ways.filter_map(member).collect())
            }
            "area" | "count" | "timeline" => return Ok(None),
            _ => return Err("its `type` is not node, way or relation"),
        };
        let tags =
            self.tags.iter().map(|(key, it)| (key.as_str(), it.as_str().unwrap_or_default()));
        let centre = self.center.map(Place::point);
        Ok(Some(Element { id: self.id, tags: Tags::of(tags), shape, centre }))
    }
}

/// `lists` are the texts of lists of elements.
pub(super) fn scan(file: &Path, lists: &[&str], visit: Visit) -> Result<()> {
    for list in lists {
        let texts: Vec<&RawValue> = serde_json::from_str(list)
            .map_err(|_| Error::in_file(file, "its `elements` are no list"))?;
        for (place, text) in (1_u64..).zip(texts.into_iter().map(RawValue::get)) {
            let wrong = |cause: &str| Error::in_file(file, format!("element {place}: {cause}"));
            let stored: Stored = serde_json::from_str(text)
                .map_err(|_| wrong(&format!("{} is no node, way or relation", quoted(text))))?;
            stored.element().map_err(wrong)?.map_or(Ok(()), &mut *visit)?;
        }
    }
    Ok(())
}
