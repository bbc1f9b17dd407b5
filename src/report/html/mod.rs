//! The report as one HTML page that needs no network.

mod answer;
mod methods;
mod problem;
mod runs;

use super::cells::objective;
use super::figures::overview;
use super::figures::progress::ProblemRuns;
use super::markup::html::escape;
use super::names::Shown;
use super::notes;
use crate::harness::record::any_costs;
use crate::harness::results::Results;
use serde_json::{Value, json};

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/style.css");
/// Each module comes after those that it imports.
const MODULES: [&str; 7] = [
    include_str!("page/dom.js"),
    include_str!("page/table.js"),
    include_str!("page/camera.js"),
    include_str!("page/paint.js"),
    include_str!("page/panel.js"),
    include_str!("page/maps.js"),
    include_str!("page/main.js"),
];

/// A problem whose stored files cannot be read loses its map, with a warning, and nothing else.
pub(crate) fn render(results: &Results, remarks: &[String], with_outages: bool) -> String {
    let Shown { records, labels, long_names } = &Shown::of(&results.records);
    let problems = ProblemRuns::group(records);
    let table = runs::RunTable::new(records);
    let (mut data, mut rows, mut room) = (String::new(), Vec::new(), problem::MOST_SITES);
    for (place, runs) in problems.iter().enumerate() {
        let problem = problem::problem_data(results, runs, with_outages, &mut room);
        data += &embed(&format!("problem-{place}"), &problem.json);
        rows.extend(runs.runs.iter().map(|run| {
            let plan = problem.drawn.iter().position(|id| *id == run.record.id);
            table.row(run.record, runs.primal_integral(run), place, plan)
        }));
    }
    let report = json!({
        "columns": records.first().map(|run| table.columns(run)),
        "rows": rows,
        "problems": Vec::from_iter(problems.iter().map(|problem| &problem.name)),
        "firstProblem": most_telling(&problems),
    });
    data += &embed("report", &report);

    let charts = overview(&results.records).into_iter().map(|(figure, caption)| {
        format!("<figure>{}<figcaption>{caption}</figcaption></figure>", figure.svg)
    });
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let marks = [notes::marks(records), labels.clone(), long_names.notes().collect()].concat();
    fill(&[
        ("style", STYLE.to_owned()),
        ("goal", if any_costs(records) { "least cost" } else { "fewest DAPs" }.to_owned()),
        ("objective", objective(records).to_owned()),
        ("answer", answer::render(records, &problems, remarks)),
        ("methods", methods::render(records)),
        ("marks", escape(&marks.join(" "))),
        ("charts", charts.collect()),
        ("footer", escape(&notes::conditions(records).join(" "))),
        ("data", data),
        ("script", lines.filter(|line| !line.starts_with("import ")).collect()),
    ])
}

/// The problem on which the methods' costs differ most, and of those the largest.
fn most_telling(problems: &[ProblemRuns]) -> Option<usize> {
    (0..problems.len()).max_by_key(|&place| {
        let runs = &problems[place].runs;
        let costs = || runs.iter().filter_map(|run| run.record.valid_cost());
        let ends = costs().reduce(f64::max).zip(costs().reduce(f64::min));
        (ends.map(|(most, least)| (most - least).to_bits()), runs[0].record.meters)
    })
}

/// Fills the page's `{{name}}` places in one pass, so that users' text is never taken for one.
fn fill(parts: &[(&str, String)]) -> String {
    let mut pieces = PAGE.split("{{");
    let mut page = String::from_iter(pieces.next());
    for (name, rest) in pieces.filter_map(|piece| piece.split_once("}}")) {
        let (_, part) = parts.iter().find(|part| part.0 == name).expect("each place has a part");
        page.extend([part, rest]);
    }
    page
}

/// With no `<` in it, no text can end the element or open a comment.
fn embed(id: &str, data: &Value) -> String {
    let json = data.to_string().replace('<', "\\u003c");
    format!("<script type=\"application/json\" id=\"{id}\">{json}</script>\n")
}
