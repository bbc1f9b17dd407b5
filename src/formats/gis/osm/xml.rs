//! OpenStreetMap's XML encoding.

use super::element::{Element, Member, Shape, Tags};
use crate::error::{Error, Result};
use crate::formats::text::{line_of, quoted};
use crate::instance::Point;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;
use std::path::Path;

pub(super) fn scan(file: &Path, text: &str, visit: &mut dyn FnMut(Element)) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut scanner = Scanner { visit, depth: 0, open: None };
    loop {
        let step = match reader.read_event() {
            Ok(Event::Start(tag)) => scanner.start(&tag),
            Ok(Event::End(_)) => {
                scanner.end();
                Ok(())
            }
            Ok(Event::Eof) if scanner.depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err("the file is cut short".to_owned()),
            Ok(_) => Ok(()),
            Err(error) => Err(format!("not sound XML: {}", error.to_string().escape_debug())),
        };
        if let Err(cause) = step {
            return Err(Error::at_line(
                file,
                line_of(text, reader.buffer_position() as usize),
                cause,
            ));
        }
    }
}

struct Scanner<'a> {
    visit: &'a mut dyn FnMut(Element),
    depth: usize,
    open: Option<Element>,
}

impl Scanner<'_> {
    fn start(&mut self, tag: &BytesStart) -> Result<(), String> {
        self.depth += 1;
        let name = tag.name().into_inner();
        match (self.depth, name, &mut self.open) {
            (1, "osm", _) => {}
            (1, ..) => return Err(format!("is XML of {}, not of OpenStreetMap", quoted(name))),
            // Editors keep deleted elements in the file.
            (2, ..)
                if attribute(tag, "action") == "delete" || attribute(tag, "visible") == "false" => {
            }
            (2, "node" | "way" | "relation", open) => {
                let shape = match name {
                    "node" => Shape::Node(position(tag)?),
                    "way" => Shape::Way(Vec::new()),
                    _ => Shape::Relation(Vec::new()),
                };
                *open = Some(Element { id: number(tag, "id")?, tags: Tags::default(), shape });
            }
            (3, "tag", Some(element)) => {
                element.tags.add(&attribute(tag, "k"), &attribute(tag, "v"))
            }
            (3, "nd", Some(Element { shape: Shape::Way(nodes), .. })) => {
                let id = number(tag, "ref")?;
                nodes.push(id);
                // Overpass's `out geom` puts positions here, and lists no nodes.
                if let Ok(at) = position(tag) {
                    (self.visit)(Element { id, tags: Tags::default(), shape: Shape::Node(at) });
                }
            }
            (3, "member", Some(Element { shape: Shape::Relation(members), .. }))
                if attribute(tag, "type") == "way" =>
            {
                members.extend(Member::new(number(tag, "ref")?, &attribute(tag, "role")));
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        if let Some(element) = self.open.take_if(|_| self.depth == 1) {
            (self.visit)(element);
        }
    }
}

/// Empty if it is absent.
fn attribute<'a>(tag: &'a BytesStart, key: &str) -> Cow<'a, str> {
    tag.try_get_attribute(key).ok().flatten().map(|found| found.value).unwrap_or_default()
}

fn number<T: std::str::FromStr>(tag: &BytesStart, key: &str) -> Result<T, String> {
    let value = attribute(tag, key);
    value
        .trim()
        .parse()
        .map_err(|_| format!("`{key}` is {}, which is not a number", quoted(&value)))
}

fn position(tag: &BytesStart) -> Result<Point, String> {
    Ok(Point::new(number(tag, "lon")?, number(tag, "lat")?))
}
