//! The files that a GIS exports.

pub(super) mod geojson;
mod geometry;
pub(super) mod geopackage;
pub(super) mod osm;
pub(super) mod shapefile;
mod wkb;
