//! The waypoints of a GPX file.

use super::features::{Columns, Feature};
use crate::error::Result;
use crate::formats::intake::records::Intake;
use crate::formats::text::quoted;
use crate::formats::xml::{self, Attributes, Step};
use crate::instance::Point;

/// Deeper within a waypoint, these say something of a link, an owner or the like.
const OWN_NAMES: [&str; 8] = ["name", "id", "type", "desc", "cmt", "sym", "ele", "time"];

pub(in crate::formats) fn read(intake: &mut Intake, text: &str) -> Result<()> {
    intake.note("GPX waypoints");
    let (mut columns, mut features) = (Columns::default(), Vec::new());
    let (mut open, mut value) = (None, String::new());
    // The elements that are open within the waypoint.
    let mut path: Vec<String> = Vec::new();
    xml::check_count(intake.file(), text, "wpt")?;
    xml::walk(intake.file(), text, |step, place| {
        match (step, &mut open) {
            (Step::Start("wpt", attributes), None) => {
                open = Some(Feature {
                    line: place.line,
                    position: position(&attributes),
                    fields: Vec::new(),
                });
            }
            (Step::Start("wpt", _), Some(_)) => {
                return Err("a waypoint is within another".to_owned());
            }
            (Step::Start("trk" | "rte", _), None) => intake.skip_at(place.line, "track or route"),
            (Step::End("wpt"), open) => features.extend(open.take()),
            (Step::Start(name, _), Some(_)) => {
                path.push(name.to_owned());
                value.clear();
            }
            (Step::Text(piece), Some(_)) => value += piece,
            // Extensions nest, and each innermost element is a column.
            (Step::End(name), Some(feature)) => {
                path.pop();
                let value = std::mem::take(&mut value);
                if !value.trim().is_empty() {
                    feature.fields.push((columns.named(&column_name(&path, name)), value));
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    columns.hand_in(intake, features, &["name"])
}

fn column_name(around: &[String], name: &str) -> String {
    // GDAL puts a layer's own columns straight into the extensions.
    let is_id_column = around.len() == 1 && name.eq_ignore_ascii_case("id");
    match around.last() {
        Some(parent) if OWN_NAMES.contains(&&*name.to_lowercase()) && !is_id_column => {
            format!("{parent} {name}")
        }
        _ => name.to_owned(),
    }
}

fn position(attributes: &Attributes) -> Result<Point, String> {
    let degrees = |key| {
        let value = attributes.get(key);
        let number = value.trim().parse().ok().filter(|it: &f64| it.is_finite());
        number.ok_or_else(|| format!("`{key}` is {}, which is not a number", quoted(&value)))
    };
    Ok(Point::new(degrees("lon")?, degrees("lat")?))
}
