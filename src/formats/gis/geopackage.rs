//! GeoPackage layers.

use crate::error::{Error, Result};
use crate::formats::input::Input;
use crate::formats::intake::names::kind_of;
use crate::formats::intake::records::Intake;
use crate::formats::limits;
use crate::formats::value::cell::Cell;
use crate::formats::value::geometry::Geometry;
use crate::formats::value::wkb;
use crate::instance::crs::Crs;
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OpenFlags, Row};
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

const LAYERS: &str = "
    SELECT table_name, column_name, organization, organization_coordsys_id, definition, kinds.type
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    JOIN sqlite_master AS kinds ON lower(kinds.name) = lower(table_name)
    WHERE kinds.type IN ('table', 'view')
    ORDER BY table_name";

struct Layer {
    table: String,
    geometry_column: String,
    crs: Result<Crs, String>,
    is_view: bool,
}

pub(in crate::formats) fn read(intake: &mut Intake, input: Input) -> Result<()> {
    let file = input.file;
    intake.note("GeoPackage");
    intake.unit = "feature";
    let Some(bytes) = input.unpacked else { return read_database(intake, file) };
    // SQLite reads only from a file.
    let mut copy = tempfile::NamedTempFile::new().map_err(Error::io(file))?;
    copy.write_all(&bytes).map_err(Error::io(copy.path()))?;
    drop(bytes);
    read_database(intake, copy.path())
}

fn read_database(intake: &mut Intake, path: &Path) -> Result<()> {
    let file = intake.file();
    let damaged = |error: rusqlite::Error| {
        let cause = match error.sqlite_error_code() {
            Some(ErrorCode::OperationInterrupted) => {
                "its view runs past the limit on time; save the layer as a table".to_owned()
            }
            _ => format!("not a sound GeoPackage: {}", error.to_string().escape_debug()),
        };
        Error::in_file(file, cause)
    };
    let mut database =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(damaged)?;
    let mut layers = layers(&database).map_err(damaged)?;
    // A view is read where its name asks for it, or where there is nothing else.
    if layers.iter().any(|layer| !layer.is_view) && intake.wanted_layer().is_none() {
        let has_named_table =
            layers.iter().any(|it| !it.is_view && intake.is_named_layer(&it.table));
        layers.retain(|it| !it.is_view || !has_named_table && intake.is_named_layer(&it.table));
    }
    let tables: Vec<String> = layers.iter().map(|layer| layer.table.clone()).collect();
    let layer = layers.swap_remove(intake.choose_layer(&tables)?);
    intake.claim_crs(layer.crs)?;
    if layer.is_view {
        let size = std::fs::metadata(path).map_err(Error::io(file))?.len();
        allow_views(&mut database, size).map_err(damaged)?;
    }

    let table = format!("\"{}\"", layer.table.replace('"', "\"\""));
    let count: i64 = database
        .query_row(&format!("SELECT count(*) FROM {table}"), [], |row| row.get(0))
        .map_err(damaged)?;
    limits::check_sites(file, count as usize)?;
    let mut query = database.prepare(&format!("SELECT * FROM {table}")).map_err(damaged)?;
    let names: Vec<String> = query.column_names().map(str::to_owned).collect();
    let geometry_column = query.column_index(&layer.geometry_column).map_err(damaged)?;
    let mut rows = query.query([]).map_err(damaged)?;
    let (geographic, mut place, mut size) = (intake.crs().is_geographic(), 0, 0);
    while let Some(row) = rows.next().map_err(damaged)? {
        if place == 0 {
            intake.name_columns(&names, |at| kind_of(&cell(row, at).spelled()).is_some())?;
        }
        // A view can make far more text than its file holds.
        size += intake.labels.columns().map(|at| cell(row, at).spelled().len() as u64).sum::<u64>();
        limits::check_size(file, "the text of the layer", size)?;
        let geometry = match row.get_ref(geometry_column).map_err(damaged)? {
            ValueRef::Blob(blob) => wkb::parse_blob(blob),
            _ => Some(Geometry::Missing),
        };
        let position = geometry
            .ok_or_else(|| "its geometry is damaged".to_owned())
            .and_then(|geometry| geometry.position(geographic));
        place += 1;
        intake.add(place, position, |at| cell(row, at))?;
    }
    Ok(())
}

/// A view is a program, which need never end. It gets 2 s and one more for each megabyte of the
/// file, and may make no value larger than the file.
fn allow_views(database: &mut Connection, file_size: u64) -> rusqlite::Result<()> {
    const STEPS_BETWEEN_CHECKS: i32 = 1_000;
    let deadline = Instant::now() + Duration::from_secs(2) + Duration::from_micros(file_size);
    database.progress_handler(STEPS_BETWEEN_CHECKS, Some(move || Instant::now() > deadline))?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, file_size.try_into().unwrap_or(i32::MAX))?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, true).map(drop)
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<Layer>> {
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    let layer = |row: &Row| {
        let [table, geometry_column, authority, code, wkt, kind] =
            [0, 1, 2, 3, 4, 5].map(|at| cell(row, at).spelled().into_owned());
        let crs = match format!("{authority}:{code}").parse() {
            Ok(crs) => Ok(crs),
            // The format reserves the codes 0 and -1 for undefined systems.
            Err(_) if wkt.contains('[') && !["0", "-1"].contains(&code.as_str()) => wkt.parse(),
            Err(_) => Err("the layer has no coordinate system".to_owned()),
        };
        Ok(Layer { table, geometry_column, crs, is_view: kind == "view" })
    };
    database.prepare(LAYERS)?.query_map([], layer)?.collect()
}

fn cell<'a>(row: &'a Row, column: usize) -> Cell<'a> {
    match row.get_ref(column) {
        Ok(ValueRef::Text(text)) => Cell::Text(String::from_utf8_lossy(text)),
        Ok(ValueRef::Integer(number)) => Cell::Whole(number.to_string().into()),
        Ok(ValueRef::Real(number)) => Cell::Number(number),
        _ => Cell::Empty,
    }
}
