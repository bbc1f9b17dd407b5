//! Charts and maps, as SVG.

mod axis;
mod canvas;
mod chart;
mod figure;
mod map;
pub(crate) mod palette;
mod plan_charts;
pub(crate) mod plan_view;
pub(crate) mod progress;
pub(crate) mod run_charts;
mod simulation_chart;
mod tradeoff_chart;

pub(crate) use figure::{Figure, write_figures};
pub(crate) use map::{Colouring, draw_map};
pub(crate) use plan_charts::plan_charts;
pub(crate) use simulation_chart::draw_simulation;
pub(crate) use tradeoff_chart::draw_tradeoff;

use crate::harness::record::Record;

const LONGEST_FILE_NAME: usize = 100;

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
