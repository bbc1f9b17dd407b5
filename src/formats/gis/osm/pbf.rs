//! OpenStreetMap's binary encoding.

use super::element::{Element, Member, Shape, Tags};
use crate::error::{Error, Result};
use crate::formats::limits;
use crate::instance::Point;
use osmpbf::{Element as Stored, ElementReader, RelMemberType};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub(super) fn scan(file: &Path, visit: &mut dyn FnMut(Element)) -> Result<()> {
    // Dividing gives the very number that the same position has in XML.
    let node = |lon: i64, lat: i64| Shape::Node(Point::new(lon as f64 / 1e9, lat as f64 / 1e9));
    let reader = ElementReader::new(std::io::BufReader::new(limits::open(file)?));
    let convert = |stored: Stored| {
        let (id, tags, shape) = match stored {
            Stored::Node(it) => (it.id(), Tags::of(it.tags()), node(it.nano_lon(), it.nano_lat())),
            Stored::DenseNode(it) => {
                (it.id(), Tags::of(it.tags()), node(it.nano_lon(), it.nano_lat()))
            }
            Stored::Way(it) => (it.id(), Tags::of(it.tags()), Shape::Way(it.refs().collect())),
            Stored::Relation(it) => {
                let ways = it.members().filter(|member| member.member_type == RelMemberType::Way);
                let members = ways.filter_map(|way| Member::new(way.member_id, way.role().ok()?));
                (it.id(), Tags::of(it.tags()), Shape::Relation(members.collect()))
            }
        };
        visit(Element { id, tags, shape });
    };
    // The library panics on a relation member of an unknown type, and offers no way to look first.
    let cause = match catch_unwind(AssertUnwindSafe(|| reader.for_each(convert))) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "an element cannot be decoded".to_owned(),
    };
    Err(Error::in_file(file, format!("the PBF is damaged: {cause}")))
}
