//! Instances by name, from folders, and from one table.

use super::folder::Description;
use crate::error::{Error, Result};
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind, Layer, Site, builtin};
use std::path::Path;

impl Instance {
    /// A built-in instance by name, a folder with `meters.csv` and `poles.csv`, or one table with
    /// a `kind` column. Tables hold `id,x,y` in metres or `id,lon,lat`.
    ///
    /// # Errors
    /// If there is no such instance, or a file is wrong.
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
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        if !path.is_dir() {
            return Self::from_layers(&name, read(path, Kind::Meter)?, read(path, Kind::Pole)?);
        }
        let meters = read(&path.join("meters.csv"), Kind::Meter)?;
        let instance =
            Self::from_layers(&name, meters, read(&path.join("poles.csv"), Kind::Pole)?)?;
        Ok(match Description::read(path)?.credit {
            Some(credit) => instance.credited(credit),
            None => instance,
        })
    }
}

fn read(file: &Path, wanted: Kind) -> Result<Layer> {
    #[derive(serde::Deserialize)]
    struct Row {
        kind: Option<String>,
        id: String,
        #[serde(alias = "lon")]
        x: f64,
        #[serde(alias = "lat")]
        y: f64,
    }
    let wrong = |error| Error::in_file(file, error);
    let mut reader = csv::Reader::from_path(file).map_err(wrong)?;
    let degrees = reader.headers().map_err(wrong)?.iter().any(|name| name == "lon");
    let mut sites = Vec::new();
    for row in reader.deserialize() {
        let Row { kind, id, x, y } = row.map_err(wrong)?;
        if kind.is_none_or(|kind| kind == wanted.to_string()) {
            sites.push(Site::new(id, x, y));
        }
    }
    Ok(Layer { crs: if degrees { Crs::Degrees } else { Crs::Metres }, sites })
}
