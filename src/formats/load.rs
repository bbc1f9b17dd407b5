//! Instances by name, from folders, and from one file.

use super::folder::{Description, NETWORK_FORMAT, find_table, tables_called};
use super::import::{Imported, import};
use super::intake::source::{Options, Source, UsualDetails};
use crate::error::{Error, Result};
use crate::instance::{Instance, builtin};
use std::path::Path;

impl Instance {
    /// A built-in instance by name, a folder with `meters.csv` and `poles.csv`, or one table with
    /// a `kind` column. Tables hold `id,x,y` in metres or `id,lon,lat`, in any usual spelling.
    ///
    /// With `format = 2` in a folder's `instance.toml`, the poles' `cost`, `existing` and `height_m`
    /// are read too, and `links.csv`.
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
    let Description { format, meters_crs, poles_crs, credit, ignore_links } =
        Description::read(folder)?;
    let has_network = format == Some(NETWORK_FORMAT);
    let source = |stem, crs| -> Result<Source> {
        let options = Options { written_by_us: format.is_some(), ..Options::default() };
        let usual_details = if has_network { UsualDetails::Read } else { UsualDetails::NeedFormat };
        Ok(Source {
            file: find_table(folder, stem)?,
            crs,
            usual_details,
            options,
            ..Source::default()
        })
    };
    let sources = [&source("meter", meters_crs)?, &source("pole", poles_crs)?];
    // A path such as `.` has a name only once it is resolved.
    let resolved = folder.canonicalize().map_err(Error::io(folder))?;
    let name = folder.file_name().or(resolved.file_name()).unwrap_or_default();
    let mut imported = import(&name.to_string_lossy(), sources)?;
    match tables_called(folder, "link")?.first().filter(|_| !ignore_links) {
        Some(_) if has_network => imported = imported.with_links(&source("link", None)?, None)?,
        Some(file) => {
            let advice = "ignoring this file; to plan with it, put `format = 2` into the folder's instance.toml";
            imported.link_account.warnings.push(Error::in_file(file, advice).to_string());
        }
        None => {}
    }
    if let Some(credit) = credit {
        imported.instance = imported.instance.credited(credit);
    }
    Ok(imported)
}
