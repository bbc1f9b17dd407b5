//! Instances from folders.

use crate::error::{Error, Result};
use crate::instance::{Instance, Site};
use std::path::Path;

impl Instance {
    /// Reads a folder with `meters.csv` and `poles.csv`, each with the columns `id,x,y`.
    ///
    /// # Errors
    /// If a file is missing or wrong.
    pub fn load(source: impl AsRef<Path>) -> Result<Self> {
        let folder = source.as_ref();
        let read = |name: &str| -> Result<Vec<Site>> {
            let file = folder.join(name);
            let wrong = |error| Error::in_file(&file, error);
            let mut reader = csv::Reader::from_path(&file).map_err(wrong)?;
            let site = |(id, x, y): (String, f64, f64)| Site::new(id, x, y);
            reader.deserialize().map(|row| row.map(site).map_err(wrong)).collect()
        };
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        Self::new(name, read("meters.csv")?, read("poles.csv")?)
    }
}
