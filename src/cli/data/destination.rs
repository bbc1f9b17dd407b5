//! The arguments that say where a new instance goes.

use crate::cli::command::{Verdict, print};
use crate::error::Result;
use crate::formats::folder;
use crate::instance::{Instance, Kind};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Destination {
    /// The folder to write meters.csv, poles.csv, instance.toml and any links.csv to
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Replace an instance that is already there
    #[arg(long)]
    force: bool,
}

impl Destination {
    /// Makes the instance and writes it. A folder that is taken is refused before the work.
    pub fn fill(&self, make: impl FnOnce() -> Result<Instance>) -> Result<Verdict> {
        if !self.force {
            folder::check_vacant(&self.out)?;
        }
        let instance = make()?;
        if !self.force {
            instance.check_links_vacant(&self.out)?;
        }
        instance.write_folder(&self.out)?;
        let [meters, poles] =
            [Kind::Meter, Kind::Pole].map(|kind| kind.counted(instance.sites(kind).len()));
        print(format!("Wrote {meters} and {poles} to {}\n", self.out.display()))?;
        Ok(Verdict::Done)
    }
}
