//! `dapbench import`

use super::destination::Destination;
use crate::cli::{Verdict, print};
use crate::error::{Error, Result};
use crate::formats::import::{Imported, import};
use crate::formats::intake::records::Account;
use crate::formats::intake::source::{Options, Source};
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind, Point, Site};
use crate::model::nearby::Nearby;
use crate::model::radio::Radio;
use crate::model::scenario::Scenario;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  dapbench import village.osm --out village
  dapbench import meters.xlsx poles.zip --meters-crs EPSG:2249 --out town";

/// Make an instance from tables, xlsx, GeoJSON, shapefiles, a GeoPackage or OpenStreetMap
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Arguments {
    /// The file of the meters; if it is given alone, of the poles too
    meters: PathBuf,
    /// The file of the poles
    poles: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    /// Whom to credit for the data, wherever it is shown
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
    /// The scenario whose radio decides which meters have a pole in reach
    #[arg(long, value_name = "NAME|FILE", default_value = "paper")]
    scenario: PathBuf,
    #[command(flatten, next_help_heading = "For both files")]
    both: BothFiles,
    #[command(flatten)]
    options: Options,
    #[command(flatten, next_help_heading = "For one file")]
    each: EachFile,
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
}

#[derive(clap::Args)]
struct EachFile {
    /// The sheet, GeoPackage layer or zipped shapefile that holds the meters
    #[arg(long, value_name = "NAME")]
    meters_layer: Option<String>,
    /// --crs, for the meters alone
    #[arg(long, value_name = "CRS")]
    meters_crs: Option<Crs>,
    /// --id-column, for the meters alone
    #[arg(long, value_name = "COLUMN")]
    meters_id_column: Option<String>,
    /// --x-column, for the meters alone
    #[arg(long, value_name = "COLUMN")]
    meters_x_column: Option<String>,
    /// --y-column, for the meters alone
    #[arg(long, value_name = "COLUMN")]
    meters_y_column: Option<String>,
    /// The sheet, GeoPackage layer or zipped shapefile that holds the poles
    #[arg(long, value_name = "NAME")]
    poles_layer: Option<String>,
    /// --crs, for the poles alone
    #[arg(long, value_name = "CRS")]
    poles_crs: Option<Crs>,
    /// --id-column, for the poles alone
    #[arg(long, value_name = "COLUMN")]
    poles_id_column: Option<String>,
    /// --x-column, for the poles alone
    #[arg(long, value_name = "COLUMN")]
    poles_x_column: Option<String>,
    /// --y-column, for the poles alone
    #[arg(long, value_name = "COLUMN")]
    poles_y_column: Option<String>,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        let scenario = Scenario::load(&self.scenario)?;
        let sources = [self.source(Kind::Meter), self.source(Kind::Pole)];
        self.destination.fill(|| {
            let imported = import("imported", sources.each_ref())?;
            imported.warn();
            let Imported { instance, accounts } = imported;
            for kind in [Kind::Meter, Kind::Pole] {
                let (source, account) = (&sources[kind as usize], &accounts[kind as usize]);
                print(describe(&instance, kind, source, account))?;
                if instance.sites(kind).is_empty() {
                    return Err(Error::in_file(&source.file, format!("holds no {kind}s")));
                }
            }
            print(describe_region(&instance, &scenario))?;
            let credits: Vec<&str> =
                self.credit.as_deref().into_iter().chain(instance.credit()).collect();
            let credit = credits.join("; ");
            Ok(if credit.is_empty() { instance } else { instance.credited(credit) })
        })
    }

    fn source(&self, kind: Kind) -> Source {
        let (both, each) = (&self.both, &self.each);
        fn pick<T: Clone>(kind: Kind, each: [&Option<T>; 2], both: &Option<T>) -> Option<T> {
            each[kind as usize].as_ref().or(both.as_ref()).cloned()
        }
        Source {
            file: pick(kind, [&None, &self.poles], &None).unwrap_or_else(|| self.meters.clone()),
            holds_both: self.poles.is_none(),
            layer: pick(kind, [&each.meters_layer, &each.poles_layer], &None),
            crs: pick(kind, [&each.meters_crs, &each.poles_crs], &both.crs),
            id_column: pick(kind, [&each.meters_id_column, &each.poles_id_column], &both.id_column),
            x_column: pick(kind, [&each.meters_x_column, &each.poles_x_column], &both.x_column),
            y_column: pick(kind, [&each.meters_y_column, &each.poles_y_column], &both.y_column),
            options: self.options.clone(),
        }
    }
}

fn describe(instance: &Instance, kind: Kind, source: &Source, account: &Account) -> String {
    let (count, crs) = (instance.sites(kind).len(), instance.crs(kind));
    let mut text = format!("Read {} from {}\n", kind.counted(count), source.file.display());
    text += &format!("  as       {}\n", account.read_as.join(", "));
    text += &match (crs, &source.crs) {
        (Crs::Metres, None) => {
            "  system   ground metres, assumed; --crs names feet or a map grid\n".to_owned()
        }
        _ => format!("  system   {crs}\n"),
    };
    if let Some((low, high)) =
        Point::extent((0..count).map(|place| instance.own_position(kind, place)))
    {
        let digits = if crs.is_geographic() { 5 } else { 1 };
        let corner = |at: Point| format!("{:.digits$}, {:.digits$}", at.x, at.y);
        text += &format!("  extent   {} to {}\n", corner(low), corner(high));
    }
    for (reason, skipped) in &account.skipped {
        let more = if skipped.count > skipped.examples.len() { ", ..." } else { "" };
        text += &format!(
            "  skipped  {}: {reason} ({}{more})\n",
            skipped.count,
            skipped.examples.join(", ")
        );
    }
    text
}

fn describe_region(instance: &Instance, scenario: &Scenario) -> String {
    let (meters, poles) = (instance.meters(), instance.poles());
    let (low, high) =
        Point::extent(meters.iter().chain(poles).map(|site| site.position)).unwrap_or_default();
    let radio = Radio::to_pole(scenario.settings());
    let mut spots: Vec<Point> = poles.iter().map(|pole| pole.position).collect();
    // A search has to visit every one of the poles that share a spot.
    spots.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    spots.dedup();
    let nearby = Nearby::<usize>::new(&spots);
    let has_link = |meter: &&Site| {
        let nearest = nearby.nearest(meter.position).map(|spot| spots[spot]);
        nearest.is_some_and(|pole| radio.link(pole.distance(meter.position)).is_some())
    };
    format!(
        "The region measures {:.2} by {:.2} km\n\
         {} of {} meters have a pole in reach without a relay ({:.0} m under {:?})\n",
        (high.x - low.x) / 1e3,
        (high.y - low.y) / 1e3,
        meters.iter().filter(has_link).count(),
        meters.len(),
        radio.range_m(),
        scenario.name(),
    )
}
