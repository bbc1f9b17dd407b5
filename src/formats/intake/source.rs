//! What the user says about a file, where guessing would be unsafe.

use crate::formats::text::encoding_named;
use crate::instance::crs::Crs;
use encoding_rs::Encoding;
use std::path::PathBuf;

/// The file of the meters or of the poles.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub file: PathBuf,
    /// The file was given alone, so it must tell its meters from its poles.
    pub holds_both: bool,
    /// Goes before what the file says.
    pub crs: Option<Crs>,
    /// A sheet, a GeoPackage layer, or a shapefile in an archive.
    pub layer: Option<String>,
    /// Columns, by name or by number from 1.
    pub id_column: Option<String>,
    pub x_column: Option<String>,
    pub y_column: Option<String>,
    pub options: Options,
}

/// What holds for both files.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Options {
    /// The column that says `meter` or `pole`
    #[arg(long, value_name = "COLUMN")]
    pub kind_column: Option<String>,
    /// Number the sites from 1, whatever ids the files hold
    #[arg(long)]
    pub number_ids: bool,
    /// Leave out and list the rows that cannot be used, where the default is to stop
    #[arg(long)]
    pub skip_bad_rows: bool,
    /// The encoding of text with no byte-order mark, such as utf-8 or windows-1252
    #[arg(long, value_name = "NAME", value_parser = encoding_named)]
    pub encoding: Option<&'static Encoding>,
    /// What stands between cells
    #[arg(long)]
    pub separator: Option<Separator>,
    /// The decimal mark; the other one may then group thousands
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// What counts as a meter in OpenStreetMap
    #[arg(long, value_name = "WHAT", default_value = "buildings")]
    pub osm_meters: OsmMeters,
    /// Count OpenStreetMap's street lamps as poles too
    #[arg(long)]
    pub street_lamps: bool,
    /// Ids were written by [`formula::escape`](crate::formats::formula::escape).
    #[arg(skip)]
    pub escaped_ids: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Separator {
    #[value(alias = ",")]
    Comma,
    #[value(alias = ";")]
    Semicolon,
    Tab,
    #[value(alias = "|")]
    Pipe,
    Spaces,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum DecimalMark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum OsmMeters {
    #[default]
    Buildings,
    Addresses,
}
