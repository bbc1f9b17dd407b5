//! OpenStreetMap's XML encoding, with what Overpass adds to it.

use super::element::{Element, Member, Shape, Tags, Visit, Way};
use crate::error::Result;
use crate::formats::text::quoted;
use crate::formats::xml::{self, Attributes, Step};
use crate::instance::Point;
use std::path::Path;

pub(super) fn scan(file: &Path, text: &str, visit: Visit) -> Result<()> {
    let mut scanner = Scanner { open: None, in_member: false, remark: None };
    let mut visited = Ok(());
    let walked = xml::walk(file, text, |step, place| match step {
        Step::Start(name, attributes) => scanner.start(place.depth, name, &attributes),
        Step::Text(piece) => {
            scanner.remark.iter_mut().for_each(|remark| *remark += piece);
            Ok(())
        }
        Step::End(_) if place.depth == 2 => {
            visited = scanner.open.take().map_or(Ok(()), &mut *visit);
            if visited.is_ok() { scanner.check_remark() } else { Err(String::new()) }
        }
        Step::End(_) => Ok(()),
    });
    visited.and(walked)
}

struct Scanner {
    open: Option<Element>,
    /// The open relation's last member is the element that is open within it.
    in_member: bool,
    remark: Option<String>,
}

impl Scanner {
    fn start(&mut self, depth: usize, name: &str, tag: &Attributes) -> Result<(), String> {
        self.in_member &= depth > 3;
        match (depth, name, &mut self.open) {
            // Editors keep deleted elements in the file.
            (2, ..) if tag.get("action") == "delete" || tag.get("visible") == "false" => {}
            (2, "remark", _) => self.remark = Some(String::new()),
            (2, "node" | "way" | "relation", open) => {
                let shape = match name {
                    "node" => Shape::Node(position(tag)?),
                    "way" => Shape::Way(Way::default()),
                    _ => Shape::Relation(Vec::new()),
                };
                *open = Some(Element {
                    id: number(tag, "id")?,
                    tags: Tags::default(),
                    shape,
                    centre: None,
                });
            }
            (3, "tag", Some(element)) => element.tags.add(&tag.get("k"), &tag.get("v")),
            (3, "center", Some(element)) => element.centre = Some(position(tag)?),
            (3, "nd", Some(Element { shape: Shape::Way(way), .. })) => {
                let at = position(tag).ok();
                // `out geom` puts positions here, and with `out tags` leaves out the references.
                if at.is_none() || !tag.get("ref").is_empty() {
                    way.nodes.push(number(tag, "ref")?);
                }
                way.points.push(at);
            }
            (3, "member", Some(Element { shape: Shape::Relation(members), .. }))
                if tag.get("type") == "way" =>
            {
                let member = Member::new(number(tag, "ref")?, &tag.get("role"));
                self.in_member = member.is_some();
                members.extend(member);
            }
            (4, "nd", Some(Element { shape: Shape::Relation(members), .. })) if self.in_member => {
                members
                    .iter_mut()
                    .rev()
                    .take(1)
                    .for_each(|it| it.inline.points.push(position(tag).ok()));
            }
            _ => {}
        }
        Ok(())
    }

    fn check_remark(&mut self) -> Result<(), String> {
        // Overpass ends a failed download as soundly as a whole one, but for this.
        match self.remark.take().filter(|remark| remark.to_lowercase().contains("error")) {
            Some(remark) => Err(format!(
                "the download is incomplete, as Overpass's remark says: {}; ask again for a \
                 smaller area, or with a longer timeout",
                quoted(remark.trim())
            )),
            None => Ok(()),
        }
    }
}

fn number<T: std::str::FromStr>(tag: &Attributes, key: &str) -> Result<T, String> {
    let value = tag.get(key);
    value
        .trim()
        .parse()
        .map_err(|_| format!("`{key}` is {}, which is not a number", quoted(&value)))
}

fn position(tag: &Attributes) -> Result<Point, String> {
    Ok(Point::new(number(tag, "lon")?, number(tag, "lat")?))
}
