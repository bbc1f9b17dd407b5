//! Instance folders: `meters.csv`, `poles.csv`, perhaps `links.csv`, and what `instance.toml` says about them.

use super::intake::details::DETAILS;
use super::intake::survey::columns::LINK_HEADER;
use super::{formula, text};
use crate::error::{Error, Result};
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind, LinkEnd, PoleIndex};
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::path::{Path, PathBuf};

const FIRST_FORMAT: i64 = 1;
/// From this format on, the poles' details and the links are read.
pub(super) const NETWORK_FORMAT: i64 = 2;
const LINKS_FILE: &str = "links.csv";
/// The second group counts only where none of the first is there.
const TABLE_EXTENSIONS: [&[&str]; 2] = [&["csv", "tsv", "txt", "xlsx"], &["xls", "ods", "csv.gz"]];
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
    /// `links.csv` is there for another reader, as in a program's input folder.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ignore_links: bool,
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
        let is_known =
            |found: &toml::Value| matches!(found.as_integer(), Some(FIRST_FORMAT | NETWORK_FORMAT));
        if let Some(found) = keys.get("format").filter(|found| !is_known(found)) {
            let cause = format!(
                "this version reads format {FIRST_FORMAT} or {NETWORK_FORMAT}, and the file is {found}"
            );
            return Err(Error::in_file(&file, cause));
        }
        toml::from_str(&content).map_err(wrong)
    }
}

/// For the noun `meter`: `meters.csv`, or else the tables with that stem in any case.
pub(super) fn tables_called(folder: &Path, noun: &str) -> Result<Vec<PathBuf>> {
    let usual = folder.join(format!("{noun}s.csv"));
    if usual.exists() {
        return Ok(vec![usual]);
    }
    let entries = Vec::from_iter(std::fs::read_dir(folder).map_err(Error::io(folder))?.flatten());
    let with = |extensions: &[&str]| {
        let is_named = |entry: &&std::fs::DirEntry| {
            extensions
                .iter()
                .any(|it| entry.file_name().eq_ignore_ascii_case(format!("{noun}s.{it}")))
        };
        Some(Vec::from_iter(entries.iter().filter(is_named).map(|it| it.path())))
            .filter(|found| !found.is_empty())
    };
    Ok(TABLE_EXTENSIONS.into_iter().find_map(with).unwrap_or_default())
}

/// The only one of those.
pub(super) fn find_table(folder: &Path, noun: &str) -> Result<PathBuf> {
    match &tables_called(folder, noun)?[..] {
        [only] => Ok(only.clone()),
        [] => Err(Error::in_file(
            folder,
            format!("holds no {noun}s.csv; `dapbench import` makes a folder from other files"),
        )),
        _ => Err(Error::in_file(folder, format!("holds several {noun} tables"))),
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
    /// Refuses a folder in which writing this instance's links would replace a file.
    pub(crate) fn check_links_vacant(&self, folder: &Path) -> Result<()> {
        self.links().map_or(Ok(()), |_| check_absent(&folder.join(LINKS_FILE)))
    }

    /// Writes a folder that [`Instance::load`] reads back as the same problem, in the user's own
    /// coordinates and with the credit. It replaces an instance that is there.
    pub(crate) fn write_folder(&self, folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        self.replace_links(folder)?;
        for kind in [Kind::Meter, Kind::Pole] {
            let file = folder.join(format!("{kind}s.csv"));
            let written = std::fs::File::create(&file).and_then(|out| self.write_table(kind, out));
            written.map_err(Error::io(&file))?;
        }
        let has_network = self.has_pole_details() || self.links().is_some();
        let description = Description {
            format: Some(if has_network { NETWORK_FORMAT } else { FIRST_FORMAT }),
            meters_crs: Some(self.crs(Kind::Meter).clone()),
            poles_crs: Some(self.crs(Kind::Pole).clone()),
            credit: self.credit().map(str::to_owned),
            ignore_links: false,
        };
        let file = folder.join(DESCRIPTION_FILE);
        let content = toml::to_string(&description).expect("a description is plain data");
        std::fs::write(&file, content).map_err(Error::io(&file))
    }

    /// Leaves no links in the folder that would be read as this instance's and are not.
    fn replace_links(&self, folder: &Path) -> Result<()> {
        let file = folder.join(LINKS_FILE);
        if self.links().is_some() {
            let written = std::fs::File::create(&file).and_then(|out| self.write_links(out));
            return written.map_err(Error::io(&file));
        }
        let was_read =
            Description::read(folder).is_ok_and(|old| old.format == Some(NETWORK_FORMAT));
        if was_read && file.exists() {
            std::fs::remove_file(&file).map_err(Error::io(&file))?;
        }
        match tables_called(folder, "link")?.first().filter(|_| self.has_pole_details()) {
            Some(other) => Err(Error::in_file(
                other,
                "would be read as the new instance's links; move it away",
            )),
            None => Ok(()),
        }
    }

    fn write_links(&self, out: impl Write) -> std::io::Result<()> {
        let mut table = formula::table(out);
        table.write_record(LINK_HEADER)?;
        for link in self.links().unwrap_or_default() {
            let (to, kind) = match link.to {
                LinkEnd::Meter(meter) => (&self[meter], "meter"),
                LinkEnd::Pole(pole) => (&self[pole], "pole"),
            };
            let [from, to] = [&self[link.from], to].map(|site| formula::cell(&site.id));
            table.serialize((from, to, kind, link.packet_error_rate))?;
        }
        table.flush()
    }

    fn write_table(&self, kind: Kind, out: impl Write) -> std::io::Result<()> {
        let mut table = formula::table(out);
        let degrees = self.crs(kind).is_geographic();
        let usual = if degrees { ["id", "lon", "lat"] } else { ["id", "x", "y"] };
        let has_details = kind == Kind::Pole && self.has_pole_details();
        let more = DETAILS.into_iter().map(|(name, _)| name).filter(|_| has_details);
        table.write_record(usual.into_iter().chain(more))?;
        for (place, site) in self.sites(kind).iter().enumerate() {
            let own = self.own_position(kind, place);
            let usual = (formula::cell(&site.id), own.x, own.y);
            if has_details {
                let pole = self.pole_details(PoleIndex::new(place));
                table.serialize((usual, pole.cost, pole.existing, pole.height_m))?;
            } else {
                table.serialize(usual)?;
            }
        }
        table.flush()
    }
}
