//! OpenStreetMap's binary encoding.

use super::element::{Element, Member, Shape, Tags, Visit, Way};
use crate::error::{Error, Result};
use crate::formats::guard::without_panic;
use crate::formats::input::Input;
use crate::instance::Point;
use osmpbf::{BlobDecode, BlobReader, Element as Stored, RelMemberType};

pub(super) fn scan(input: &Input, visit: Visit) -> Result<()> {
    // Dividing gives the very number that the same position has in XML.
    let point = |lon: i64, lat: i64| Point::new(lon as f64 / 1e9, lat as f64 / 1e9);
    let node = |lon, lat| Shape::Node(point(lon, lat));
    let reader = BlobReader::new(input.stream()?);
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
        Element { id, tags, shape, centre: None }
    };
    let damaged =
        |cause: String| Error::in_file(input.file, format!("the PBF is damaged: {cause}"));
    let read = || {
        for blob in reader {
            let blob = blob.map_err(|error| damaged(error.to_string()))?;
            let content = blob.decode().map_err(|error| damaged(error.to_string()))?;
            let BlobDecode::OsmData(block) = content else { continue };
            let mut visited = Ok(());
            block.for_each_element(|stored| {
                if visited.is_ok() {
                    visited = visit(convert(stored));
                }
            });
            visited?;
        }
        Ok(())
    };
    // The library panics on a relation member of an unknown type, and offers no way to look first.
    without_panic(read).unwrap_or_else(|| Err(damaged("an element cannot be decoded".to_owned())))
}
