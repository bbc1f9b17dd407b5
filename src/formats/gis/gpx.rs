//! The waypoints of a GPX file.

use super::features::{Columns, Feature};
use crate::error::Result;
use crate::formats::intake::records::Intake;
use crate::formats::limits::MOST_SITES;
use crate::formats::text::quoted;
use crate::formats::xml::{self, Attributes, Step};
use crate::instance::Point;

pub(in crate::formats) fn read(intake: &mut Intake, text: &str) -> Result<()> {
    intake.note("GPX waypoints");
    let (mut columns, mut features) = (Columns::default(), Vec::new());
    let (mut open, mut value) = (None, String::new());
    xml::walk(intake.file(), text, |step, place| {
        match (step, &mut open) {
            (Step::Start("wpt", _), _) if features.len() == MOST_SITES => {
                return Err(format!("the limit is {MOST_SITES} sites in a file"));
            }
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
            (Step::Start(..), _) => value.clear(),
            (Step::Text(piece), Some(_)) => value += piece,
            // Extensions nest, and each innermost element is a column.
            (Step::End(name), Some(feature)) if !value.trim().is_empty() => {
                feature.fields.push((columns.named(name), std::mem::take(&mut value)));
            }
            _ => {}
        }
        Ok(())
    })?;
    columns.hand_in(intake, features, &["name"])
}

fn position(attributes: &Attributes) -> Result<Point, String> {
    let degrees = |key| {
        let value = attributes.get(key);
        let number = value.trim().parse().ok().filter(|it: &f64| it.is_finite());
        number.ok_or_else(|| format!("`{key}` is {}, which is not a number", quoted(&value)))
    };
    Ok(Point::new(degrees("lon")?, degrees("lat")?))
}
