//! The ways and nodes that the wanted elements are drawn with, where the extract has them.

use super::element::{Element, Member, Shape, Visit, Way};
use crate::error::Result;
use crate::formats::value::geometry::{Geometry, Ring};
use crate::instance::Point;
use std::collections::{HashMap, HashSet};

/// Calls its argument with every element of the file.
pub(super) type Scan<'a> = &'a dyn Fn(Visit) -> Result<()>;

pub(super) struct Parts {
    ways: HashMap<i64, Option<Way>>,
    nodes: HashMap<i64, Option<Point>>,
    /// The ways that are outer members of a wanted relation.
    pub outlines: HashSet<i64>,
}

impl Parts {
    pub fn find(wanted: &[Element], scan: Scan) -> Result<Self> {
        let (mut ways, mut nodes, mut outlines) = (HashMap::new(), HashMap::new(), HashSet::new());
        let mut need_nodes = |way: &Way| {
            if way.own_points().is_none() {
                nodes.extend(way.nodes.iter().map(|&node| (node, None)));
            }
        };
        for element in wanted {
            match &element.shape {
                Shape::Node(_) => {}
                Shape::Way(way) => need_nodes(way),
                Shape::Relation(members) => {
                    ways.extend(members.iter().map(|member| (member.way, None)));
                    outlines.extend(members.iter().filter(|it| !it.is_hole).map(|it| it.way));
                }
            }
        }
        if !ways.is_empty() {
            scan(&mut |element| {
                if let (Shape::Way(way), Some(slot)) = (element.shape, ways.get_mut(&element.id)) {
                    need_nodes(&way);
                    *slot = Some(way);
                }
                Ok(())
            })?;
        }
        if !nodes.is_empty() {
            scan(&mut |element| {
                if let (Shape::Node(at), Some(slot)) = (element.shape, nodes.get_mut(&element.id)) {
                    *slot = Some(at);
                }
                Ok(())
            })?;
        }
        Ok(Self { ways, nodes, outlines })
    }

    /// How many points an element takes from other ways.
    pub fn borrowed_points(&self, element: &Element) -> usize {
        let Shape::Relation(members) = &element.shape else { return 0 };
        let ways = members.iter().filter_map(|member| self.ways.get(&member.way)?.as_ref());
        ways.map(|way| way.nodes.len().max(way.points.len())).sum()
    }

    /// `None` if a part is missing, and the file gives no centre.
    pub fn geometry(&self, element: &Element) -> Option<Geometry> {
        let drawn = match &element.shape {
            Shape::Node(at) => Some(Geometry::Points(vec![*at])),
            Shape::Way(way) => {
                self.points(way).map(|points| Geometry::Area(vec![Ring { points, is_hole: false }]))
            }
            Shape::Relation(members) => self.rings(members).map(Geometry::Area),
        };
        drawn.or(element.centre.map(|at| Geometry::Points(vec![at])))
    }

    fn points(&self, way: &Way) -> Option<Vec<Point>> {
        let looked_up = || way.nodes.iter().map(|node| *self.nodes.get(node)?).collect();
        way.own_points().or_else(looked_up).filter(|points| !points.is_empty())
    }

    /// Joins a relation's ways end to end, whichever way each runs.
    fn rings(&self, members: &[Member]) -> Option<Vec<Ring>> {
        let piece = |member: &Member| {
            let listed = || self.points(self.ways.get(&member.way)?.as_ref()?);
            Some(Ring {
                points: member.inline.own_points().or_else(listed)?,
                is_hole: member.is_hole,
            })
        };
        let mut loose: Vec<Ring> = members.iter().map(piece).collect::<Option<_>>()?;
        let mut rings = Vec::new();
        while let Some(mut ring) = loose.pop() {
            while ring.points.first() != ring.points.last() {
                let end = ring.points.last();
                let joins = |it: &Ring| it.points.first() == end || it.points.last() == end;
                let mut next = loose.swap_remove(loose.iter().position(joins)?).points;
                if next.first() != end {
                    next.reverse();
                }
                ring.points.extend(next);
            }
            rings.push(ring);
        }
        (!rings.is_empty()).then_some(rings)
    }
}
