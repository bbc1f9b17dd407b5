//! Hands a file to the reader of its format, unpacking it on the way.

use super::archive::{self, Archive};
use super::format::Format;
use super::gis::{geopackage, gpx, json, kml, osm, shapefile};
use super::input::Input;
use super::intake::names::{listed, same_name};
use super::intake::records::Intake;
use super::table::{self, excel, ods};
use super::text::quoted;
use super::xml;
use crate::error::Result;
use std::collections::HashSet;

/// How many archives may lie around a file. A workbook is not counted as one.
const MOST_WRAPPINGS: usize = 2;
/// The files of an archive that may hold sites. Where several fit, an earlier group goes first.
const MEMBER_ENDINGS: [&[&str]; 3] = [
    &[".shp", "doc.kml"],
    &[
        ".csv",
        ".tsv",
        ".k7",
        ".xlsx",
        ".xls",
        ".ods",
        ".geojson",
        ".geojsonl",
        ".geojsons",
        ".ndjson",
        ".jsonl",
        ".gpkg",
        ".kml",
        ".kmz",
        ".gpx",
        ".osm",
        ".pbf",
        ".gz",
        ".zip",
    ],
    &[".json", ".txt", ".dat", ".dss", ".xml", ".parquet"],
];

pub(super) fn read(intake: &mut Intake, input: Input) -> Result<()> {
    let mut input = input;
    for _ in 0..=MOST_WRAPPINGS {
        match read_or_unpack(intake, input)? {
            Some(bytes) => input = Input { file: intake.file(), unpacked: Some(bytes) },
            None => return Ok(()),
        }
    }
    Err(intake.error(format!("is packed more than {MOST_WRAPPINGS} times over; unpack it first")))
}

/// Returns the file within, if this one only wraps it.
fn read_or_unpack(intake: &mut Intake, input: Input) -> Result<Option<Vec<u8>>> {
    match Format::of(&input.head()?).map_err(|cause| intake.error(cause))? {
        Format::Zip => return read_zip(intake, &input),
        Format::Gzip => {
            intake.note("gzip");
            return archive::gunzip(&input).map(Some);
        }
        Format::Text => table::read_text(intake, input),
        Format::Xls => {
            excel::xls_sheet(intake, &input).and_then(|it| table::read_sheet(intake, &it))
        }
        Format::Shapefile => shapefile::read(intake),
        Format::GeoPackage => geopackage::read(intake, input),
        Format::Pbf => osm::read_pbf(intake, &input),
        Format::Json => json::read(intake, input),
        Format::Xml => read_xml(intake, input),
    }?;
    Ok(None)
}

fn read_xml(intake: &mut Intake, input: Input) -> Result<()> {
    let bytes = input.into_bytes()?;
    let declared = xml::declared_encoding(&bytes);
    let text = intake.decode(bytes, declared)?;
    match xml::root_name(intake.file(), &text)?.as_str() {
        "osm" => osm::read_xml(intake, &text),
        "kml" | "Document" | "Folder" => kml::read(intake, &text),
        "gpx" => gpx::read(intake, &text),
        other => {
            Err(intake
                .error(format!("is XML of {}, not of KML, GPX or OpenStreetMap", quoted(other))))
        }
    }
}

fn read_zip(intake: &mut Intake, input: &Input) -> Result<Option<Vec<u8>>> {
    let mut archive = Archive::open(input, intake.options().encoding)?;
    let has = |ending| !archive.names_ending(ending).is_empty();
    if has("workbook.xml") {
        excel::check_xlsx_size(input.file, &mut archive)?;
        let sheet = excel::xlsx_sheet(intake, input)?;
        table::read_sheet(intake, &sheet)?;
    } else if has("mimetype")
        && let Some(content) = archive.read("content.xml")?
    {
        let sheet = ods::sheet(intake, content)?;
        table::read_sheet(intake, &sheet)?;
    } else {
        hide_kml_index(&mut archive)?;
        let member = choose_member(intake, &archive)?;
        intake.note(format!("{} in a zip", quoted(&member)));
        if !member.to_ascii_lowercase().ends_with(".shp") {
            return archive.read(&member);
        }
        let stem = &member[..member.len() - ".shp".len()];
        shapefile::read_parts(intake, |extension| archive.read(&format!("{stem}.{extension}")))?;
    }
    Ok(None)
}

/// GDAL puts each layer of a KMZ into a file of its own, to which `doc.kml` only links.
fn hide_kml_index(archive: &mut Archive) -> Result<()> {
    const MARK: &[u8] = b"Placemark";
    if archive.names_ending(".kml").len() > 1
        && let Some(index) = archive.read("doc.kml")?
        && !index.windows(MARK.len()).any(|bytes| bytes == MARK)
    {
        archive.hide("doc.kml");
    }
    Ok(())
}

/// The file that was asked for, or is named after the kind, or is the only one of its group.
fn choose_member(intake: &mut Intake, archive: &Archive) -> Result<String> {
    let groups = MEMBER_ENDINGS
        .map(|endings| Vec::from_iter(endings.iter().flat_map(|it| archive.names_ending(it))));
    let mut all = groups.concat();
    all.sort();
    all.dedup();
    let wanted = intake.wanted_layer();
    let is_named = |member: &&String| {
        let file = member.rsplit(['/', '\\']).next().unwrap_or(member);
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        match wanted {
            Some(wanted) => [member, file, stem].iter().any(|it| same_name(it, wanted)),
            None => intake.is_subject_of(stem),
        }
    };
    let best = |fits: &dyn Fn(&&String) -> bool| {
        let mut fitting = groups.iter().map(|group| Vec::from_iter(group.iter().filter(fits)));
        fitting.find(|group| !group.is_empty()).unwrap_or_default()
    };
    // Notes and metadata are often named after the data, and must not displace it.
    let foremost = best(&|_| true);
    let notes: HashSet<&String> = groups[2].iter().collect();
    let has_data = groups[..2].iter().any(|group| !group.is_empty());
    let is_aside = |member: &&String| has_data && notes.contains(member);
    let named = best(&|member| is_named(member) && (wanted.is_some() || !is_aside(member)));
    match (&named[..], &foremost[..]) {
        (_, []) => Err(intake.error("is an archive with no table or GIS file in it")),
        ([only], _) => {
            let peers = all.iter().filter(|member| !is_aside(member)).count();
            intake.take_layer(peers > 1);
            Ok((*only).clone())
        }
        // A layer that was asked for may be a sheet or a folder within this file.
        ([], [only]) if wanted.is_none() || !only.to_ascii_lowercase().ends_with(".shp") => {
            Ok((*only).clone())
        }
        _ => Err(intake.unclear_layer(&listed(&all))),
    }
}
