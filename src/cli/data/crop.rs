//! `dapbench crop`

use super::destination::Destination;
use crate::cli::command::Verdict;
use crate::error::Result;
use crate::instance::Instance;
use crate::instance::crop::{Centre, Crop};
use std::path::PathBuf;

/// Cut a subregion out of an instance, by box or by centre and meter count
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dapbench crop kotka --centre 26.95,60.53 --meters 200 --out part"
)]
#[command(group = clap::ArgGroup::new("shape").required(true))]
pub(in crate::cli) struct Arguments {
    /// A built-in name, a folder with meters.csv and poles.csv, or one table with a `kind` column
    instance: PathBuf,
    /// Keep the meters and poles in this box, in the instance's own coordinates
    #[arg(long = "box", value_name = "WEST,SOUTH,EAST,NORTH", value_parser = numbers::<4>)]
    #[arg(group = "shape", conflicts_with = "middle", allow_hyphen_values = true)]
    bounds: Option<[f64; 4]>,
    /// Keep this many meters nearest to the centre, and the poles within their disc
    #[arg(long, value_name = "N", group = "shape")]
    meters: Option<usize>,
    /// The centre, in the instance's own coordinates (longitude first)
    #[arg(long, alias = "center", value_name = "X,Y", value_parser = numbers::<2>)]
    #[arg(group = "middle", allow_hyphen_values = true)]
    centre: Option<[f64; 2]>,
    /// Take this meter as the centre
    #[arg(long, alias = "center-meter", value_name = "ID", group = "middle")]
    centre_meter: Option<String>,
    /// Take a meter picked by this seed as the centre [default: 0]
    #[arg(long, value_name = "N", group = "middle")]
    seed: Option<u64>,
    #[command(flatten)]
    destination: Destination,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        let centre = self.centre.map(Centre::At).or(self.centre_meter.map(Centre::Meter));
        let crop = Crop { bounds: self.bounds, meters: self.meters, centre, seed: self.seed };
        self.destination.fill(|| crop.apply(&Instance::load(&self.instance)?))
    }
}

fn numbers<const COUNT: usize>(text: &str) -> Result<[f64; COUNT], String> {
    let number = |part: &str| part.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let all: Option<Vec<f64>> = text.split(',').map(number).collect();
    all.and_then(|all| all.try_into().ok())
        .ok_or_else(|| format!("expected {COUNT} numbers with commas between them"))
}
