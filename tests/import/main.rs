//! Making, reading and exporting instances, through the library and the command line.

mod accidents;
mod advice;
mod built_in;
#[cfg(feature = "gis")]
mod coordinates;
mod damage;
mod details;
#[cfg(feature = "gis")]
mod export;
#[cfg(feature = "gis")]
mod gis;
mod ids;
mod limits;
mod links;
#[cfg(feature = "gis")]
mod more_formats;
mod positions;
#[cfg(feature = "gis")]
mod published;
mod quantities;
#[cfg(feature = "gis")]
mod recorded;
mod support;
mod surveys;
mod tables;
#[cfg(feature = "gis")]
mod traps;
#[cfg(not(feature = "gis"))]
mod without_gis;
#[cfg(feature = "gis")]
mod writers;
