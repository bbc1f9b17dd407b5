//! Instances by name, from folders, and from one file.

use super::folder::Description;
use super::import::{Imported, import};
use super::intake::source::{Options, Source};
use crate::error::{Error, Result};
use crate::instance::{Instance, Kind, builtin};
use std::path::{Path, PathBuf};

/// The second group counts only where none of the first is there.
const TABLE_EXTENSIONS: [&[&str]; 2] = [&["csv", "tsv", "txt", "xlsx"], &["xls", "ods", "csv.gz"]];

impl Instance {
    /// A built-in instance by name, a folder with `meters.csv` and `poles.csv`, or one table with
    /// a `kind` column. Tables hold `id,x,y` in metres or `id,lon,lat`, in any usual spelling.
    ///
    /// A guess that could be wrong, such as a code page, is told on standard error.
    ///
    /// ```
    /// let instance = dapbench::Instance::load("ieee-european-lv")?;
    /// assert_eq!(instance.meters().len(), 55);
    /// # Ok::<(), dapbench::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such instance, or a file is wrong or ambiguous.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        if let Some(instance) = path.to_str().and_then(builtin::find) {
            return instance;
        }
        if !path.exists() {
            let names: Vec<_> = builtin::catalogue().map(|(name, _)| name).collect();
            return Err(Error::Usage(format!(
                "no instance, folder or file is called {path:?}; the built-in instances are {}",
                names.join(", ")
            )));
        }
        let imported = if path.is_dir() {
            read_folder(path)?
        } else {
            let source = Source { file: path.to_owned(), holds_both: true, ..Source::default() };
            import(&path.file_stem().unwrap_or_default().to_string_lossy(), [&source, &source])?
        };
        imported.warn();
        Ok(imported.instance)
    }
}

fn read_folder(folder: &Path) -> Result<Imported> {
    let Description { format, meters_crs, poles_crs, credit } = Description::read(folder)?;
    let source = |kind, crs| -> Result<Source> {
        let options = Options { written_by_us: format.is_some(), ..Options::default() };
        Ok(Source { file: find_table(folder, kind)?, crs, options, ..Source::default() })
    };
    let sources = [&source(Kind::Meter, meters_crs)?, &source(Kind::Pole, poles_crs)?];
    // A path such as `.` has a name only once it is resolved.
    let resolved = folder.canonicalize().map_err(Error::io(folder))?;
    let name = folder.file_name().or(resolved.file_name()).unwrap_or_default();
    let mut imported = import(&name.to_string_lossy(), sources)?;
    if let Some(credit) = credit {
        imported.instance = imported.instance.credited(credit);
    }
    Ok(imported)
}

/// `meters.csv`, or else the one table with that stem in any case.
fn find_table(folder: &Path, kind: Kind) -> Result<PathBuf> {
    let usual = folder.join(format!("{kind}s.csv"));
    if usual.exists() {
        return Ok(usual);
    }
    let entries = Vec::from_iter(std::fs::read_dir(folder).map_err(Error::io(folder))?.flatten());
    let with = |extensions: &[&str]| {
        let is_named = |entry: &&std::fs::DirEntry| {
            extensions
                .iter()
                .any(|it| entry.file_name().eq_ignore_ascii_case(format!("{kind}s.{it}")))
        };
        Some(Vec::from_iter(entries.iter().filter(is_named))).filter(|found| !found.is_empty())
    };
    let mut found = TABLE_EXTENSIONS.into_iter().find_map(with).into_iter().flatten();
    match (found.next(), found.next()) {
        (Some(only), None) => Ok(only.path()),
        (Some(_), Some(_)) => Err(Error::in_file(folder, format!("holds several {kind} tables"))),
        (None, _) => Err(Error::in_file(
            folder,
            format!("holds no {kind}s.csv; `dapbench import` makes a folder from other files"),
        )),
    }
}
