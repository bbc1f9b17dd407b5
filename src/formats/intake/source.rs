//! What the user says about a file, where guessing would be unsafe.

use super::network_flags::{DetailFlags, SurveyFlags};
use crate::formats::encoding::Encoding;
use crate::formats::value::number::DecimalMark;
use crate::instance::crs::Crs;
use std::path::PathBuf;

/// The file of the meters, of the poles or of the links.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub file: PathBuf,
    /// The file was given alone, so it must tell its meters from its poles.
    pub holds_both: bool,
    /// Goes before what the file says.
    pub crs: Option<Crs>,
    /// A sheet, a GeoPackage layer, a KML folder, or a file in an archive.
    #[cfg_attr(not(feature = "gis"), expect(dead_code, reason = "a text table has no layers"))]
    pub layer: Option<String>,
    /// Columns, by name or by number from 1.
    pub id_column: Option<String>,
    pub x_column: Option<String>,
    pub y_column: Option<String>,
    pub position_column: Option<String>,
    pub details: DetailFlags,
    pub usual_details: UsualDetails,
    pub survey: SurveyFlags,
    pub options: Options,
}

impl Source {
    /// Whether the file's details or links are read as those of an instance folder.
    pub fn is_in_folder(&self) -> bool {
        self.usual_details == UsualDetails::Read
    }
}

/// What becomes of columns called `cost`, `existing` and `height_m`, which may mean something else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum UsualDetails {
    #[default]
    NeedFlags,
    /// They are in a folder of the first format.
    NeedFormat,
    Read,
}

/// What holds for both files, unless a flag for one file overrides it.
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
    /// The encoding of text with no byte-order mark, such as utf-8, windows-1252 or cp852
    #[arg(long, value_name = "NAME", value_parser = Encoding::named)]
    pub encoding: Option<Encoding>,
    /// What stands between cells
    #[arg(long)]
    pub separator: Option<Separator>,
    /// The decimal mark; the other one may then group thousands
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// The order of two bare numbers in one cell [default: what the other file shows]
    #[arg(long, value_name = "ORDER")]
    pub pair_order: Option<PairOrder>,
    /// Have x and y change places, where a file holds them the wrong way round
    #[arg(long)]
    pub swap_axes: bool,
    /// What counts as a meter in OpenStreetMap
    #[arg(long, value_name = "WHAT", default_value = "buildings")]
    pub osm_meters: OsmMeters,
    /// Count OpenStreetMap's street lamps as poles too
    #[arg(long)]
    pub street_lamps: bool,
    /// This program wrote the table: every row is a site, and ids went through
    /// [`formula::escape`](crate::formats::formula::escape).
    #[arg(skip)]
    pub written_by_us: bool,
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

/// The order of two numbers in one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum PairOrder {
    #[value(alias = "yx")]
    LatLon,
    #[value(alias = "xy")]
    LonLat,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum OsmMeters {
    #[default]
    Buildings,
    Addresses,
}
