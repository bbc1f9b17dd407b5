//! `dapbench generate`

use super::destination::Destination;
use crate::cli::command::Verdict;
use crate::error::Result;
use crate::instance::generate::{Layout, Recipe};

/// Make a seeded area, with poles along streets and homes beside them
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dapbench generate suburban --meters 2000 --seed 7 --out suburb"
)]
pub(in crate::cli) struct Arguments {
    /// The kind of area
    layout: Layout,
    /// How many meters
    #[arg(long, value_name = "N")]
    meters: usize,
    /// How many poles [default: the layout's usual share of the meters]
    #[arg(long, value_name = "N")]
    poles: Option<usize>,
    /// Meters per km², which sets the area [default: the layout's usual density]
    #[arg(long, value_name = "PER_KM2")]
    density: Option<f64>,
    /// The length from west to east [default: that of a square]
    #[arg(long, value_name = "KM")]
    length_km: Option<f64>,
    /// The same seed gives the same area
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    destination: Destination,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        let Self { layout, meters, poles, density, length_km, seed, destination } = self;
        let recipe = Recipe { poles, density, length_km, ..Recipe::new(layout, meters, seed) };
        destination.fill(|| recipe.generate())
    }
}
