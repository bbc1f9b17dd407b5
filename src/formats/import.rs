//! From a user's files to an instance, with an account of what was read.

use super::archive::Archive;
use super::intake::records::{Account, Intake};
use super::intake::screen::{self, Spread};
use super::intake::source::Source;
use super::{gis, limits, table};
use crate::error::{Error, Result};
use crate::instance::{Instance, Kind, Layer, check_compatible};
use std::io::Read;

pub(crate) struct Imported {
    pub instance: Instance,
    /// For the meters, then the poles.
    pub accounts: [Account; 2],
}

impl Imported {
    /// Prints the warnings, once each where one file was read for both kinds.
    pub fn warn(&self) {
        let [meters, poles] = self.accounts.each_ref().map(|account| &account.warnings);
        let told: std::collections::HashSet<_> = meters.iter().collect();
        for warning in meters.iter().chain(poles.iter().filter(|it| !told.contains(it))) {
            eprintln!("warning: {warning}");
        }
    }
}

/// Reads the meters from the first source and the poles from the second.
pub(crate) fn import(name: &str, sources: [&Source; 2]) -> Result<Imported> {
    let (mut meters, meter_spread, meter_account) = read(sources[0], Kind::Meter)?;
    let (mut poles, pole_spread, mut pole_account) = read(sources[1], Kind::Pole)?;
    match (meter_spread, pole_spread) {
        (Some(meter_spread), Some(pole_spread)) => {
            check_compatible(&meters.crs, &poles.crs)?;
            meter_spread.check_near(&pole_spread, sources.map(|source| source.file.as_path()))?;
            let classical = meters.crs.has_classical_datum() || poles.crs.has_classical_datum();
            if classical && meters.crs != poles.crs {
                let doubt = "the files are in different systems, one on an older datum whose shift \
                             is approximate; check on a map that the poles line up with the meters";
                pole_account.warnings.push(doubt.to_owned());
            }
        }
        (Some(_), None) => poles.crs = meters.crs.clone(),
        (None, _) => meters.crs = poles.crs.clone(),
    }
    let mut instance = Instance::from_layers(name, meters, poles)?;
    if let Some(credit) = meter_account.credit.or(pole_account.credit) {
        instance = instance.credited(credit);
    }
    Ok(Imported { instance, accounts: [meter_account, pole_account] })
}

fn read(source: &Source, kind: Kind) -> Result<(Layer, Option<Spread>, Account)> {
    let mut intake = Intake::new(source, kind);
    read_by_content(&mut intake)?;
    let spread = screen::screen(&mut intake)?;
    let (layer, account) = intake.finish();
    Ok((layer, spread, account))
}

/// A file's first bytes tell its format more surely than its name does.
fn read_by_content(intake: &mut Intake) -> Result<()> {
    const HEAD_BYTES: u64 = 256;
    let file = intake.file();
    if !std::fs::metadata(file).map_err(Error::io(file))?.is_file() {
        return Err(Error::in_file(file, "is a folder or a pipe, where a file is needed"));
    }
    let head = limits::read_stream(file, limits::open(file)?.take(HEAD_BYTES), HEAD_BYTES)?;
    // Byte-order marks and the zeros of UTF-16 are not graphic.
    let first_letter = head.iter().copied().find(u8::is_ascii_graphic);
    match head.as_slice() {
        [b'P', b'K', 3 | 5, 4 | 6, ..] => {
            let archive = Archive::open(file)?;
            if archive.names_ending("workbook.xml").is_empty() {
                gis::shapefile::read_zipped(intake, archive)
            } else {
                table::read_workbook(intake)
            }
        }
        [0, 0, 0x27, 0x0a, ..] => gis::shapefile::read(intake),
        [0x1f, 0x8b, ..] | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            Err(Error::in_file(file, "is compressed; unpack it first"))
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err(Error::in_file(file, "is an old or locked workbook; save it as xlsx or CSV"))
        }
        _ if head.starts_with(b"SQLite format 3\0") => gis::geopackage::read(intake),
        _ if head.get(6..15) == Some(b"OSMHeader") => gis::osm::read_pbf(intake),
        _ if first_letter == Some(b'<') => gis::osm::read_xml(intake),
        _ if first_letter == Some(b'{') && head.contains(&b'"') => gis::geojson::read(intake),
        _ => table::read_text(intake),
    }
}
