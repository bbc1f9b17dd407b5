//! OpenStreetMap's binary encoding.

use super::element::{Element, Member, Shape, Tags, Way};
use crate::error::{Error, Result};
use crate::formats::guard::without_panic;
use crate::formats::input::Input;
use crate::instance::Point;
use osmpbf::{Element as Stored, ElementReader, RelMemberType};

pub(super) fn scan(input: &Input, visit: &mut dyn FnMut(Element)) -> Result<()> {
    // Dividing gives the very number that the same position has in XML.
    let point = |lon: i64, lat: i64| Point::new(lon as f64 / 1e9, lat as f64 / 1e9);
    let node = |lon, lat| Shape::Node(point(lon, lat));
    let reader = ElementReader::new(input.stream()?);
    let convert = |stored: Stored| {
        let (id, tags, shape) = match stored {
            Stored::Node(it) => (it.id(), Tags::of(it.tags()), node(it.nano_lon(), it.nano_lat())),
            Stored::DenseNode(it) => {
                (it.id(), Tags::of(it.tags()), node(it.nano_lon(), it.nano_lat()))
            }
            Stored::Way(it) => {
                // A node that the extract lacks is placed off the earth.
                let points = it.node_locations().map(|at| {
                    Some(point(at.nano_lon(), at.nano_lat())).filter(|at| at.y.abs() <= 90.0)
                });
                let way = Way { nodes: it.refs().collect(), points: points.collect() };
                (it.id(), Tags::of(it.tags()), Shape::Way(way))
            }
            Stored::Relation(it) => {
                let ways = it.members().filter(|member| member.member_type == RelMemberType::Way);
                let members = ways.filter_map(|way| Member::new(way.member_id, way.role().ok()?));
                (it.id(), Tags::of(it.tags()), Shape::Relation(members.collect()))
            }
        };
        visit(Element { id, tags, shape, centre: None });
    };
    // The library panics on a relation member of an unknown type, and offers no way to look first.
    let cause = match without_panic(|| reader.for_each(convert)) {
        Some(Ok(())) => return Ok(()),
        Some(Err(error)) => error.to_string(),
        None => "an element cannot be decoded".to_owned(),
    };
    Err(Error::in_file(input.file, format!("the PBF is damaged: {cause}")))
}
