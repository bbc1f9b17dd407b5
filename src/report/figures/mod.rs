//! Charts and maps, as SVG.

mod axis;
mod canvas;
mod chart;
mod map;
pub(crate) mod palette;
mod plan_charts;
pub(crate) mod plan_view;
mod simulation_chart;

pub(crate) use map::{Colouring, draw_map};
pub(crate) use plan_charts::plan_charts;
pub(crate) use simulation_chart::draw_simulation;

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

/// Users' text with its control characters spelt out, since XML and terminals cannot hold them.
pub(crate) fn printable(text: &str) -> String {
    let spell = |letter: char| match letter {
        '\u{fffe}' | '\u{ffff}' => letter.escape_default().to_string(),
        _ if letter.is_control() => letter.escape_default().to_string(),
        _ => letter.to_string(),
    };
    text.chars().map(spell).collect()
}

/// A count with its noun, such as "1 DAP" or "2,168 meters".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", axis::short_number(count as f64), if count == 1 { "" } else { "s" })
}
