//! `dapbench import`

use super::destination::Destination;
use super::import_files::Files;
use crate::cli::command::{Verdict, print};
use crate::error::{Error, Result};
use crate::formats::import::{Imported, import};
use crate::formats::intake::account::Account;
use crate::formats::intake::source::Source;
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind, Point, Site};
use crate::model::nearby::Nearby;
use crate::model::radio::Radio;
use crate::model::scenario::Scenario;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  dapbench import village.osm --out village
  dapbench import meters.xlsx poles.zip --meters-crs EPSG:2249 --out town";

/// Make an instance from tables, workbooks, GIS and GPS files, or OpenStreetMap
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    destination: Destination,
    /// Whom to credit for the data, wherever it is shown
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
    /// The scenario whose radio decides which meters have a pole in reach
    #[arg(long, value_name = "NAME|FILE", default_value = "paper")]
    scenario: PathBuf,
    #[command(flatten)]
    files: Files,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        let scenario = Scenario::load(&self.scenario)?;
        let sources = [self.files.source(Kind::Meter), self.files.source(Kind::Pole)];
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
