//! GeoPackage layers.

use super::geometry::Geometry;
use super::wkb;
use crate::error::{Error, Result};
use crate::formats::intake::labels::Labels;
use crate::formats::intake::names::kind_of;
use crate::formats::intake::records::{Intake, Record};
use crate::formats::limits;
use crate::instance::crs::Crs;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, Row};

/// Tables only: a view is a program, which need never end.
const LAYERS: &str = "
    SELECT table_name, column_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE lower(table_name) IN (SELECT lower(name) FROM sqlite_master WHERE type = 'table')
    ORDER BY table_name";

struct Layer {
    table: String,
    geometry_column: String,
    crs: Result<Crs, String>,
}

pub(in crate::formats) fn read(intake: &mut Intake) -> Result<()> {
    let file = intake.file();
    let damaged = |error: rusqlite::Error| {
        Error::in_file(
            file,
            format!("not a sound GeoPackage: {}", error.to_string().escape_debug()),
        )
    };
    let database =
        Connection::open_with_flags(file, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(damaged)?;
    intake.note("GeoPackage");
    intake.unit = "feature";
    let mut layers = layers(&database).map_err(damaged)?;
    let tables: Vec<String> = layers.iter().map(|layer| layer.table.clone()).collect();
    let layer = layers.swap_remove(intake.choose_layer(&tables)?);
    intake.claim_crs(layer.crs)?;

    let table = format!("\"{}\"", layer.table.replace('"', "\"\""));
    let count: i64 = database
        .query_row(&format!("SELECT count(*) FROM {table}"), [], |row| row.get(0))
        .map_err(damaged)?;
    limits::check_sites(file, count as usize)?;
    let mut query = database.prepare(&format!("SELECT * FROM {table}")).map_err(damaged)?;
    let names: Vec<String> = query.column_names().map(str::to_owned).collect();
    let geometry_column = query.column_index(&layer.geometry_column).map_err(damaged)?;
    let mut rows = query.query([]).map_err(damaged)?;
    let (mut labels, mut place) = (None, 0);
    while let Some(row) = rows.next().map_err(damaged)? {
        let Labels { kind, id } = match labels {
            Some(labels) => labels,
            None => {
                let found =
                    Labels::find(intake, &names, |at| kind_of(&spelled(row, at)).is_some())?;
                found.describe(intake, &names);
                *labels.insert(found)
            }
        };
        let geometry = match row.get_ref(geometry_column).map_err(damaged)? {
            ValueRef::Blob(blob) => wkb::parse(blob),
            _ => Some(Geometry::Missing),
        };
        let position = geometry
            .ok_or_else(|| "its geometry is damaged".to_owned())
            .and_then(|geometry| geometry.position(intake.crs().is_geographic()));
        let [kind, id] = [kind, id].map(|column| column.map(|at| spelled(row, at)));
        place += 1;
        intake.add(place, Record { kind: kind.as_deref(), id: id.as_deref(), position })?;
    }
    Ok(())
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<Layer>> {
    database.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    let layer = |row: &Row| {
        let [table, geometry_column, authority, code, wkt] =
            [0, 1, 2, 3, 4].map(|at| spelled(row, at));
        let crs = match format!("{authority}:{code}").parse() {
            Ok(crs) => Ok(crs),
            // The format reserves the codes 0 and -1 for undefined systems.
            Err(_) if wkt.contains('[') && !["0", "-1"].contains(&code.as_str()) => wkt.parse(),
            Err(_) => Err("the layer has no coordinate system".to_owned()),
        };
        Ok(Layer { table, geometry_column, crs })
    };
    database.prepare(LAYERS)?.query_map([], layer)?.collect()
}

fn spelled(row: &Row, column: usize) -> String {
    match row.get_ref(column) {
        Ok(ValueRef::Text(text)) => String::from_utf8_lossy(text).into_owned(),
        Ok(ValueRef::Integer(number)) => number.to_string(),
        Ok(ValueRef::Real(number)) => number.to_string(),
        _ => String::new(),
    }
}
