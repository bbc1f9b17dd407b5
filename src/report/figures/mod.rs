//! Charts and maps, as SVG.

mod axis;
mod canvas;
mod chart;
mod map;
pub(crate) mod palette;
mod plan_charts;
pub(crate) mod plan_view;
pub(crate) mod progress;
pub(crate) mod run_charts;
mod simulation_chart;

pub(crate) use map::{Colouring, draw_map};
pub(crate) use plan_charts::plan_charts;
pub(crate) use simulation_chart::draw_simulation;

use crate::error::{Error, Result};
use crate::harness::record::{self, Record};
use std::path::{Path, PathBuf};

const LONGEST_FILE_NAME: usize = 100;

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

/// Every chart of the HTML report.
pub(crate) fn report_figures(records: &[Record]) -> Vec<Figure> {
    let mut figures = Vec::from_iter(run_charts::run_charts(records).into_iter().map(|it| it.0));
    for (problem, number) in progress::ProblemRuns::group(records).iter().zip(1..) {
        let words = problem.name.split(|letter: char| !letter.is_ascii_alphanumeric());
        let mut name = Vec::from_iter(words.filter(|word| !word.is_empty())).join("-");
        name.truncate(LONGEST_FILE_NAME);
        figures.push(problem.progress_figure(&format!("progress-{number}-{name}")));
    }
    figures
}

/// Users' text without the characters that XML cannot hold.
fn printable(text: &str) -> String {
    record::printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
