//! Instance folders: `meters.csv`, `poles.csv`, and what `instance.toml` says about them.

use super::{formula, text};
use crate::error::{Error, Result};
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind};
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::path::Path;

const FORMAT: i64 = 1;
const DESCRIPTION_FILE: &str = "instance.toml";

/// What the two tables cannot say themselves.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Description {
    /// Present when this program wrote the folder.
    pub format: Option<i64>,
    pub meters_crs: Option<Crs>,
    pub poles_crs: Option<Crs>,
    pub credit: Option<String>,
}

impl Description {
    /// A folder need not have one.
    pub fn read(folder: &Path) -> Result<Self> {
        let file = folder.join(DESCRIPTION_FILE);
        if !file.exists() {
            return Ok(Self::default());
        }
        let content = text::read(&file)?;
        let wrong = |error: toml::de::Error| {
            let line = text::line_of(&content, error.span().map_or(0, |span| span.start));
            Error::at_line(&file, line, error.message())
        };
        // The version comes first, since a newer file may hold keys that this one rejects.
        let keys: toml::Table = toml::from_str(&content).map_err(wrong)?;
        if let Some(found) = keys.get("format").filter(|found| found.as_integer() != Some(FORMAT)) {
            let cause = format!("this version reads format {FORMAT}, and the file is {found}");
            return Err(Error::in_file(&file, cause));
        }
        toml::from_str(&content).map_err(wrong)
    }
}

/// Refuses a folder in which writing an instance would replace a file.
pub(crate) fn check_vacant(folder: &Path) -> Result<()> {
    let files = ["meters.csv", "poles.csv", DESCRIPTION_FILE].map(|name| folder.join(name));
    files.iter().try_for_each(|file| check_absent(file))
}

/// Refuses a file that is already there.
pub(crate) fn check_absent(file: &Path) -> Result<()> {
    if file.exists() {
        return Err(Error::in_file(file, "already exists; --force replaces it"));
    }
    Ok(())
}

impl Instance {
    /// Writes a folder that [`Instance::load`] reads back as the same problem, in the user's own
    /// coordinates and with the credit. It replaces an instance that is there.
    pub(crate) fn write_folder(&self, folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        for kind in [Kind::Meter, Kind::Pole] {
            let file = folder.join(format!("{kind}s.csv"));
            let written = std::fs::File::create(&file).and_then(|out| self.write_table(kind, out));
            written.map_err(Error::io(&file))?;
        }
        let description = Description {
            format: Some(FORMAT),
            meters_crs: Some(self.crs(Kind::Meter).clone()),
            poles_crs: Some(self.crs(Kind::Pole).clone()),
            credit: self.credit().map(str::to_owned),
        };
        let file = folder.join(DESCRIPTION_FILE);
        let content = toml::to_string(&description).expect("a description is plain data");
        std::fs::write(&file, content).map_err(Error::io(&file))
    }

    fn write_table(&self, kind: Kind, out: impl Write) -> std::io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        let degrees = self.crs(kind).is_geographic();
        table.write_record(if degrees { ["id", "lon", "lat"] } else { ["id", "x", "y"] })?;
        for (place, site) in self.sites(kind).iter().enumerate() {
            let own = self.own_position(kind, place);
            table.serialize((formula::escape(&site.id), own.x, own.y))?;
        }
        table.flush()
    }
}
