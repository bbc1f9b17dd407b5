//! Charts and maps, as SVG and PDF.

mod axis;
mod canvas;
mod chart;
mod figure;
mod map;
mod metrics;
pub(crate) mod palette;
mod pdf;
mod plan_charts;
pub(crate) mod plan_view;
pub(crate) mod progress;
mod run_charts;
mod simulation_chart;
mod solved;
mod sweeps;
mod tradeoff_chart;

pub(crate) use figure::{Figure, FigureFormat, write_figure, write_figures};
pub(crate) use map::{Colouring, draw_map};
pub(crate) use plan_charts::plan_charts;
pub(crate) use simulation_chart::draw_simulation;
pub(crate) use tradeoff_chart::draw_tradeoff;

use crate::harness::labels::labelled;
use crate::harness::record::Record;

const LONGEST_FILE_NAME: usize = 100;

/// The charts over all runs, each with a caption that says how to read it.
pub(crate) fn overview(records: &[Record]) -> Vec<(Figure, &'static str)> {
    let labelled = labelled(records);
    let mut figures = run_charts::run_charts(&labelled);
    figures.insert(2, (solved::chart(&labelled).figure("solved-by-time"), solved::CAPTION));
    for (subject, chart) in sweeps::charts(records) {
        let mut name = format!("daps-by-{}", file_name(&subject));
        if figures.iter().any(|(earlier, _)| earlier.name.eq_ignore_ascii_case(&name)) {
            name += &format!("-{}", figures.len());
        }
        figures.push((chart.figure(&name), sweeps::CAPTION));
    }
    figures
}

/// Every chart of the HTML report.
pub(crate) fn report_figures(records: &[Record]) -> Vec<Figure> {
    let mut figures = Vec::from_iter(overview(records).into_iter().map(|it| it.0));
    for (problem, number) in progress::ProblemRuns::group(&labelled(records)).iter().zip(1..) {
        let name = format!("progress-{number}-{}", file_name(&problem.name));
        figures.push(problem.progress_figure(&name));
    }
    figures
}

fn file_name(text: &str) -> String {
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric());
    let mut name = Vec::from_iter(words.filter(|word| !word.is_empty())).join("-");
    name.truncate(LONGEST_FILE_NAME);
    name
}
