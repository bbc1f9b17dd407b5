//! `dapbench import`

use super::destination::Destination;
use super::import_files::Files;
use super::import_summary::{describe, describe_links, describe_region};
use crate::cli::command::{Verdict, print};
use crate::error::{Error, Result};
use crate::formats::import::{Imported, import};
use crate::instance::Kind;
use crate::model::mesh::radio::Radio;
use crate::model::problem::warnings::warnings;
use crate::model::scenario::Scenario;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  dapbench import village.osm --out village
  dapbench import meters.xlsx poles.zip --meters-crs EPSG:2249 --out town
  dapbench import meters.csv poles.csv --cost-column price --links survey.csv --out town";

/// Make an instance from tables, workbooks, GIS and GPS files, or OpenStreetMap
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    destination: Destination,
    /// Whom to credit for the data, wherever it is shown
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
    /// The scenario whose radio decides which meters have a pole in reach, and the rate of a signal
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
            let (mut imported, links) =
                (import("imported", sources.each_ref())?, self.files.links());
            if let Some(links) = &links {
                let radio = Radio::to_pole(scenario.settings());
                imported =
                    imported.with_links(links, Some(&|dbm| radio.error_rate_of_signal(dbm)))?;
            }
            imported.warn();
            let Imported { instance, accounts, link_account } = imported;
            for kind in [Kind::Meter, Kind::Pole] {
                let (source, account) = (&sources[kind as usize], &accounts[kind as usize]);
                print(describe(&instance, kind, source, account))?;
                if instance.sites(kind).is_empty() {
                    return Err(Error::in_file(&source.file, format!("holds no {kind}s")));
                }
            }
            if let Some(links) = &links {
                print(describe_links(&instance, links, &link_account))?;
            }
            let as_planned =
                match links {
                    Some(_) if !scenario.settings().takes_listed_links() => scenario
                        .clone()
                        .with(["link_model=file", "meter_range_m=none", "pole_range_m=none"])?,
                    _ => scenario.clone(),
                };
            warnings(&instance, &as_planned).iter().for_each(|it| eprintln!("warning: {it}"));
            print(describe_region(&instance, &scenario))?;
            let credits: Vec<&str> =
                self.credit.as_deref().into_iter().chain(instance.credit()).collect();
            let credit = credits.join("; ");
            Ok(if credit.is_empty() { instance } else { instance.credited(credit) })
        })
    }
}
