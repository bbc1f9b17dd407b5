//! Making, reading and exporting instances, through the library and the command line.

mod accidents;
mod built_in;
mod coordinates;
mod damage;
mod export;
mod gis;
mod limits;
mod support;
mod tables;
