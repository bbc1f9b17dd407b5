//! OpenStreetMap extracts. They are scanned several times, so that only wanted elements are kept.

mod element;
mod json;
mod parts;
mod pbf;
mod xml;

use crate::error::Result;
use crate::formats::input::Input;
use crate::formats::intake::labels::Labels;
use crate::formats::intake::records::Intake;
use crate::formats::intake::source::OsmMeters;
use crate::formats::limits;
use crate::formats::value::cell::Cell;
use crate::instance::Kind;
use crate::instance::builtin::OPENSTREETMAP_CREDIT;
use crate::instance::crs::Crs;
use element::{Element, Shape, Tags};
use parts::{Parts, Scan};
use std::collections::HashSet;
use std::path::Path;

pub(in crate::formats) fn read_pbf(intake: &mut Intake, input: &Input) -> Result<()> {
    read(intake, &|visit| pbf::scan(input, visit))
}

pub(in crate::formats) fn read_xml(intake: &mut Intake, text: &str) -> Result<()> {
    let file = intake.file();
    read(intake, &|visit| xml::scan(file, text, visit))
}

/// `lists` are the texts of lists of elements.
pub(super) fn read_json(intake: &mut Intake, lists: &[&str]) -> Result<()> {
    let file = intake.file();
    read(intake, &|visit| json::scan(file, lists, visit))
}

fn read(intake: &mut Intake, scan: Scan) -> Result<()> {
    if intake.links.is_some() {
        return Err(intake.error("is OpenStreetMap data, which holds no radio links"));
    }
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

    let ids = if options.number_ids { Vec::new() } else { vec![0] };
    intake.labels = Labels { names: vec!["element".to_owned()], ids, ..Labels::default() };

    let Found { wanted, lamps, others } = find(intake.file(), scan, is_wanted)?;
    if wanted.is_empty() {
        let remedy = match intake.kind {
            Kind::Meter if others.address => "`import --osm-meters addresses` takes its addresses",
            Kind::Meter if others.building => "`import --osm-meters buildings` takes its buildings",
            Kind::Meter => "download buildings or addresses too",
            Kind::Pole if lamps.is_empty() => "give `import` a second file for the poles",
            Kind::Pole => "try `import --street-lamps`, or give a second file for the poles",
        };
        return Err(intake.error(format!("holds no {what}; {remedy}")));
    }
    if intake.kind == Kind::Pole {
        for lamp in lamps {
            intake.account.skip(format!("n{lamp}"), "street lamp, which --street-lamps would take");
        }
    }
    let parts = Parts::find(&wanted, scan)?;
    limits::check_points(intake.file(), wanted.iter().map(|it| parts.borrowed_points(it)).sum())?;
    let by_building = intake.kind == Kind::Meter && options.osm_meters == OsmMeters::Buildings;
    for element in wanted {
        let label = element.label();
        if by_building && element.tags.unmetered {
            intake.account.skip(label, "garage, shed or the like");
        } else if matches!(element.shape, Shape::Way(_)) && parts.outlines.contains(&element.id) {
            intake.account.skip(label, "outline of a relation that is counted itself");
        } else if let Some(geometry) = parts.geometry(&element) {
            let id = |_| Cell::Text(label.as_str().into());
            intake.add(element.id.unsigned_abs(), geometry.position(true), id)?;
        } else {
            intake.account.skip(label, "outline not wholly in the extract");
        }
    }
    Ok(())
}

#[derive(Default)]
struct Found {
    wanted: Vec<Element>,
    /// The street lamps that are not wanted.
    lamps: Vec<i64>,
    /// The tags that any element has.
    others: Tags,
}

/// A file with very many wanted elements is counted to its end before they are kept.
fn find(file: &Path, scan: Scan, is_wanted: fn(Tags) -> bool) -> Result<Found> {
    const KEPT_UNCOUNTED: usize = 1_000_000;
    let keeping = |most: usize| -> Result<(Found, usize)> {
        let (mut found, mut seen, mut count) = (Found::default(), HashSet::new(), 0);
        scan(&mut |element| {
            found.others.building |= element.tags.building;
            found.others.address |= element.tags.address;
            if is_wanted(element.tags) {
                count += 1;
                // Overpass prints an element again for each statement that finds it.
                if count <= most
                    && seen.insert((std::mem::discriminant(&element.shape), element.id))
                {
                    found.wanted.push(element);
                }
            } else if element.tags.street_lamp {
                found.lamps.push(element.id);
            }
            limits::check_sites(file, count)
        })?;
        Ok((found, count))
    };
    match keeping(KEPT_UNCOUNTED)? {
        (found, ..=KEPT_UNCOUNTED) => Ok(found),
        _ => Ok(keeping(usize::MAX)?.0),
    }
}
