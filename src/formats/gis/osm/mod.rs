//! OpenStreetMap extracts. They are scanned several times, so that only wanted elements are kept.

mod element;
mod pbf;
mod xml;

use super::geometry::{Geometry, Ring};
use crate::error::Result;
use crate::formats::intake::records::{Intake, Record};
use crate::formats::intake::source::OsmMeters;
use crate::formats::limits::{self, MOST_SITES};
use crate::instance::builtin::OPENSTREETMAP_CREDIT;
use crate::instance::crs::Crs;
use crate::instance::{Kind, Point};
use element::{Element, Member, Shape, Tags};
use std::collections::{HashMap, HashSet};

/// Calls its argument with every element of the file.
type Scan<'a> = &'a dyn Fn(&mut dyn FnMut(Element)) -> Result<()>;

pub(in crate::formats) fn read_pbf(intake: &mut Intake) -> Result<()> {
    let file = intake.file();
    read(intake, &|visit| pbf::scan(file, visit))
}

pub(in crate::formats) fn read_xml(intake: &mut Intake) -> Result<()> {
    let file = intake.file();
    let text = intake.decode(limits::read(file)?, None)?;
    read(intake, &|visit| xml::scan(file, &text, visit))
}

fn read(intake: &mut Intake, scan: Scan) -> Result<()> {
    let options = intake.options();
    let (what, is_wanted): (_, fn(Tags) -> bool) = match (intake.kind, options.osm_meters) {
        (Kind::Meter, OsmMeters::Buildings) => ("buildings", |tags| tags.building),
        (Kind::Meter, OsmMeters::Addresses) => ("addresses", |tags| tags.address),
        (Kind::Pole, _) if options.street_lamps => {
            ("poles and street lamps", |tags| tags.pole || tags.street_lamp)
        }
        (Kind::Pole, _) => ("poles", |tags| tags.pole),
    };
    intake.note(format!("OpenStreetMap {what}"));
    intake.unit = "element";
    intake.claimed_crs = Some(Crs::Degrees);
    intake.account.credit = Some(OPENSTREETMAP_CREDIT);

    let (mut wanted, mut lamps) = (Vec::new(), Vec::new());
    scan(&mut |element| {
        if is_wanted(element.tags) && wanted.len() <= MOST_SITES {
            wanted.push(element);
        } else if element.tags.street_lamp {
            lamps.push(element.id);
        }
    })?;
    limits::check_sites(intake.file(), wanted.len())?;
    if wanted.is_empty() {
        let remedy = match intake.kind {
            Kind::Meter => "`import --osm-meters` chooses between buildings and addresses",
            Kind::Pole => "try `import --street-lamps`, or give a second file for the poles",
        };
        return Err(intake.error(format!("holds no {what}; {remedy}")));
    }
    if intake.kind == Kind::Pole {
        for lamp in lamps {
            intake.skip(format!("n{lamp}"), "street lamp, which --street-lamps would take");
        }
    }
    let parts = Parts::find(&wanted, scan)?;
    let by_building = intake.kind == Kind::Meter && options.osm_meters == OsmMeters::Buildings;
    for element in wanted {
        let label = element.label();
        if by_building && element.tags.unmetered {
            intake.skip(label, "garage, shed or the like");
        } else if matches!(element.shape, Shape::Way(_)) && parts.outlines.contains(&element.id) {
            intake.skip(label, "outline of a relation that is counted itself");
        } else if let Some(geometry) = parts.geometry(&element.shape) {
            let record = Record { kind: None, id: Some(&label), position: geometry.position(true) };
            intake.add(element.id.unsigned_abs(), record)?;
        } else {
            intake.skip(label, "outline not wholly in the extract");
        }
    }
    Ok(())
}

/// The ways and nodes that the wanted elements are drawn with, where the extract has them.
struct Parts {
    ways: HashMap<i64, Option<Vec<i64>>>,
    nodes: HashMap<i64, Option<Point>>,
    /// The ways that are outer members of a wanted relation.
    outlines: HashSet<i64>,
}

impl Parts {
    fn find(wanted: &[Element], scan: Scan) -> Result<Self> {
        let (mut ways, mut nodes, mut outlines) = (HashMap::new(), HashMap::new(), HashSet::new());
        for element in wanted {
            match &element.shape {
                Shape::Node(_) => {}
                Shape::Way(own) => nodes.extend(own.iter().map(|&node| (node, None))),
                Shape::Relation(members) => {
                    ways.extend(members.iter().map(|member| (member.way, None)));
                    outlines.extend(members.iter().filter(|it| !it.is_hole).map(|it| it.way));
                }
            }
        }
        if !ways.is_empty() {
            scan(&mut |element| {
                if let (Shape::Way(own), Some(slot)) = (element.shape, ways.get_mut(&element.id)) {
                    nodes.extend(own.iter().map(|&node| (node, None)));
                    *slot = Some(own);
                }
            })?;
        }
        if !nodes.is_empty() {
            scan(&mut |element| {
                if let (Shape::Node(at), Some(slot)) = (element.shape, nodes.get_mut(&element.id)) {
                    *slot = Some(at);
                }
            })?;
        }
        Ok(Self { ways, nodes, outlines })
    }

    /// `None` if a part is missing.
    fn geometry(&self, shape: &Shape) -> Option<Geometry> {
        match shape {
            Shape::Node(at) => Some(Geometry::Points(vec![*at])),
            Shape::Way(nodes) => Some(Geometry::Area(vec![self.ring(nodes, false)?])),
            Shape::Relation(members) => self.rings(members).map(Geometry::Area),
        }
    }

    fn ring(&self, nodes: &[i64], is_hole: bool) -> Option<Ring> {
        let points: Vec<Point> =
            nodes.iter().map(|node| *self.nodes.get(node)?).collect::<Option<_>>()?;
        (!points.is_empty()).then_some(Ring { points, is_hole })
    }

    /// Joins a relation's ways end to end, whichever way each runs.
    fn rings(&self, members: &[Member]) -> Option<Vec<Ring>> {
        let way = |member: &Member| Some((self.ways.get(&member.way)?.clone()?, member.is_hole));
        let mut loose: Vec<(Vec<i64>, bool)> = members.iter().map(way).collect::<Option<_>>()?;
        let mut rings = Vec::new();
        while let Some((mut nodes, is_hole)) = loose.pop() {
            while nodes.first() != nodes.last() {
                let end = nodes.last();
                let joins = |(way, _): &(Vec<i64>, bool)| way.first() == end || way.last() == end;
                let (mut next, _) = loose.swap_remove(loose.iter().position(joins)?);
                if next.first() != end {
                    next.reverse();
                }
                nodes.extend(next);
            }
            rings.push(self.ring(&nodes, is_hole)?);
        }
        (!rings.is_empty()).then_some(rings)
    }
}
