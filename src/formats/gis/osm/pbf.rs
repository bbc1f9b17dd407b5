//! OpenStreetMap's binary encoding.

use super::element::{Element, Member, Shape, Tags, Visit, Way};
use crate::error::{Error, Result};
use crate::formats::guard::without_panic;
use crate::formats::input::Input;
use crate::formats::limits;
use crate::instance::Point;
use osmpbf::{BlobDecode, BlobReader, Element as Stored, PrimitiveGroup, RelMemberType};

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
    let bytes = input.file.metadata().map_err(Error::io(input.file))?.len();
    let read = || {
        let mut elements = 0;
        for blob in reader {
            let blob = blob.map_err(|error| damaged(error.to_string()))?;
            let content = blob.decode().map_err(|error| damaged(error.to_string()))?;
            let BlobDecode::OsmData(block) = content else { continue };
            elements += block.groups().map(|group| element_count(&group)).sum::<usize>() as u64;
            limits::check_packing(input.file, elements, bytes)?;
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

/// The nodes of ways and the members of relations count too.
fn element_count(group: &PrimitiveGroup) -> usize {
    let ways = group.ways().map(|way| 1 + way.raw_refs().len());
    let relations = group.relations().map(|relation| 1 + relation.members().len());
    group.nodes().len() + group.dense_nodes().len() + ways.chain(relations).sum::<usize>()
}
