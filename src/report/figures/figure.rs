//! A finished figure, and its file.

use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

/// A drawn figure, and the name of its file without the ending.
pub(crate) struct Figure {
    pub name: String,
    pub svg: String,
}

/// Writes each figure into a folder, and returns the files' paths.
pub(crate) fn write_figures(figures: &[Figure], folder: &Path) -> Result<Vec<PathBuf>> {
    std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
    let write = |Figure { name, svg }: &Figure| {
        let file = folder.join(format!("{name}.svg"));
        std::fs::write(&file, svg).map_err(Error::io(&file))?;
        Ok(file)
    };
    figures.iter().map(write).collect()
}
