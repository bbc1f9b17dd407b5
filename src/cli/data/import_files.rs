//! The files that `import` reads, and the flags that say how.

use super::import_network::Network;
use crate::formats::encoding::Encoding;
use crate::formats::intake::source::{Options, PairOrder, Source};
use crate::formats::value::number::DecimalMark;
use crate::instance::Kind;
use crate::instance::crs::Crs;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Files {
    /// The file of the meters; if it is given alone, of the poles too
    meters: PathBuf,
    /// The file of the poles
    poles: Option<PathBuf>,
    #[command(flatten, next_help_heading = "For both files")]
    both: BothFiles,
    #[command(flatten)]
    options: Options,
    #[command(flatten, next_help_heading = "For one file")]
    for_meters: ForMeters,
    #[command(flatten)]
    for_poles: ForPoles,
    #[command(flatten, next_help_heading = "Costs, existing DAPs, heights and links")]
    network: Network,
}

#[derive(clap::Args)]
struct BothFiles {
    /// degrees, metres, feet, EPSG:CODE, a PROJ string or WKT [default: what the file says]
    #[arg(long)]
    crs: Option<Crs>,
    /// The column of ids, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    id_column: Option<String>,
    /// The column of x, eastings or longitudes
    #[arg(long, value_name = "COLUMN")]
    x_column: Option<String>,
    /// The column of y, northings or latitudes
    #[arg(long, value_name = "COLUMN")]
    y_column: Option<String>,
    /// The column that holds a whole position: WKT, WKB, GeoJSON or a pair
    #[arg(long, value_name = "COLUMN")]
    position_column: Option<String>,
}

/// Declares the flags for one file, each of which goes before the flag for both.
macro_rules! flags_for_one_file {
    ($name:ident, $kind:literal) => {
        #[derive(clap::Args)]
        struct $name {
            #[arg(id = concat!($kind, "-layer"), long = concat!($kind, "-layer"))]
            #[arg(value_name = "NAME")]
            #[arg(help = concat!("The sheet, layer, folder or zipped file that holds the ", $kind))]
            layer: Option<String>,
            #[arg(id = concat!($kind, "-crs"), long = concat!($kind, "-crs"))]
            #[arg(value_name = "CRS")]
            #[arg(help = concat!("--crs, for the ", $kind, " alone"))]
            crs: Option<Crs>,
            #[arg(id = concat!($kind, "-id-column"), long = concat!($kind, "-id-column"))]
            #[arg(value_name = "COLUMN")]
            #[arg(help = concat!("--id-column, for the ", $kind, " alone"))]
            id_column: Option<String>,
            #[arg(id = concat!($kind, "-x-column"), long = concat!($kind, "-x-column"))]
            #[arg(value_name = "COLUMN")]
            #[arg(help = concat!("--x-column, for the ", $kind, " alone"))]
            x_column: Option<String>,
            #[arg(id = concat!($kind, "-y-column"), long = concat!($kind, "-y-column"))]
            #[arg(value_name = "COLUMN")]
            #[arg(help = concat!("--y-column, for the ", $kind, " alone"))]
            y_column: Option<String>,
            #[arg(id = concat!($kind, "-position-column"), long = concat!($kind, "-position-column"))]
            #[arg(value_name = "COLUMN")]
            #[arg(help = concat!("--position-column, for the ", $kind, " alone"))]
            position_column: Option<String>,
            #[arg(id = concat!($kind, "-pair-order"), long = concat!($kind, "-pair-order"))]
            #[arg(value_name = "ORDER")]
            #[arg(help = concat!("--pair-order, for the ", $kind, " alone"))]
            pair_order: Option<PairOrder>,
            #[arg(id = concat!($kind, "-decimal"), long = concat!($kind, "-decimal"))]
            #[arg(value_name = "MARK")]
            #[arg(help = concat!("--decimal, for the ", $kind, " alone"))]
            decimal: Option<DecimalMark>,
            #[arg(id = concat!($kind, "-encoding"), long = concat!($kind, "-encoding"))]
            #[arg(value_name = "NAME")]
            #[arg(help = concat!("--encoding, for the ", $kind, " alone"), value_parser = Encoding::named)]
            encoding: Option<Encoding>,
            #[arg(id = concat!($kind, "-number-ids"), long = concat!($kind, "-number-ids"))]
            #[arg(help = concat!("--number-ids, for the ", $kind, " alone"))]
            number_ids: bool,
            #[arg(id = concat!($kind, "-swap-axes"), long = concat!($kind, "-swap-axes"))]
            #[arg(help = concat!("--swap-axes, for the ", $kind, " alone"))]
            swap_axes: bool,
        }

        impl $name {
            /// Puts these flags over those for both files.
            fn apply(&self, both: Source) -> Source {
                let names_axes = self.x_column.is_some() || self.y_column.is_some();
                let position_column = both.position_column.filter(|_| !names_axes);
                let options = Options {
                    pair_order: self.pair_order.or(both.options.pair_order),
                    decimal: self.decimal.or(both.options.decimal),
                    encoding: self.encoding.or(both.options.encoding),
                    number_ids: self.number_ids || both.options.number_ids,
                    swap_axes: self.swap_axes || both.options.swap_axes,
                    ..both.options
                };
                Source {
                    layer: self.layer.clone(),
                    crs: self.crs.clone().or(both.crs),
                    id_column: self.id_column.clone().or(both.id_column),
                    x_column: self.x_column.clone().or(both.x_column),
                    y_column: self.y_column.clone().or(both.y_column),
                    position_column: self.position_column.clone().or(position_column),
                    options,
                    ..both
                }
            }
        }
    };
}

flags_for_one_file!(ForMeters, "meters");
flags_for_one_file!(ForPoles, "poles");

impl Files {
    pub fn source(&self, kind: Kind) -> Source {
        let own_file = self.poles.as_ref().filter(|_| kind == Kind::Pole);
        let both = Source {
            file: own_file.unwrap_or(&self.meters).clone(),
            holds_both: self.poles.is_none(),
            layer: None,
            crs: self.both.crs.clone(),
            id_column: self.both.id_column.clone(),
            x_column: self.both.x_column.clone(),
            y_column: self.both.y_column.clone(),
            position_column: self.both.position_column.clone(),
            options: self.options.clone(),
            ..Source::default()
        };
        match kind {
            Kind::Meter => self.for_meters.apply(both),
            Kind::Pole => self.network.with_details(self.for_poles.apply(both)),
        }
    }

    pub fn links(&self) -> Option<Source> {
        self.network.links(&self.options)
    }
}
