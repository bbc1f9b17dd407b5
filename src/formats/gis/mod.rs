//! The files that a GIS or a GPS receiver exports.

mod dbf;
mod features;
pub(super) mod geopackage;
pub(super) mod gpx;
pub(super) mod json;
pub(super) mod kml;
pub(super) mod osm;
pub(super) mod shapefile;
mod wkb;
