//! A finished figure, and its file.

use super::pdf;
use crate::error::{Error, Result};
use crate::harness::record::printable;
use std::path::{Path, PathBuf};

/// A drawn figure, and the name of its file without the ending.
pub(crate) struct Figure {
    pub name: String,
    pub svg: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum FigureFormat {
    Svg,
    Pdf,
}

/// Writes each figure into a folder in each format, and returns the files' paths.
pub(crate) fn write_figures(
    figures: &[Figure],
    folder: &Path,
    formats: &[FigureFormat],
) -> Result<Vec<PathBuf>> {
    std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
    let mut files = Vec::new();
    for Figure { name, svg } in figures {
        for format in formats {
            let ending = if *format == FigureFormat::Pdf { "pdf" } else { "svg" };
            let file = folder.join(format!("{name}.{ending}"));
            write_figure(svg, &file)?;
            files.push(file);
        }
    }
    Ok(files)
}

/// As PDF if the file's name ends in `.pdf`, and else as SVG.
pub(crate) fn write_figure(svg: &str, file: &Path) -> Result<()> {
    if !file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("pdf")) {
        return std::fs::write(file, svg).map_err(Error::io(file));
    }
    let pdf::Converted { pdf, missing } = pdf::convert(svg);
    if !missing.is_empty() {
        let (file, letters) = (file.display(), String::from_iter(missing));
        let line = format!("{file} shows ? for {letters}, which PDF's standard fonts lack");
        eprintln!("warning: {}; the SVG has every letter", printable(&line));
    }
    std::fs::write(file, pdf).map_err(Error::io(file))
}
