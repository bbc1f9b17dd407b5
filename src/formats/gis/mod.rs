//! The files that a GIS or a GPS receiver exports.

mod dbf;
mod features;
pub(super) mod geopackage;
pub(super) mod gpx;
pub(super) mod json;
mod json_limits;
pub(super) mod kml;
pub(super) mod osm;
mod pages;
pub(super) mod shapefile;
