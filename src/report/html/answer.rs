//! The top of the page: each method's gap to the optimum.

use crate::harness::record::{Record, counted};
use crate::harness::standing::Standings;
use crate::report::cells::percent;
use crate::report::figures::palette::{distinct, hex};
use crate::report::figures::progress::ProblemRuns;
use crate::report::layouts::{Layout, tables};
use crate::report::markup::html::{escape, table};
use crate::report::notes;
use crate::report::summary::{MethodSummary, summarise};

pub(super) fn render(records: &[Record], problems: &[ProblemRuns], remarks: &[String]) -> String {
    let proven = problems.iter().filter(|it| it.runs[0].record.optimum().is_some()).count();
    let mut html = format!(
        "<p class=\"lead\">{} on {}. The optimum is proven on {proven}.</p>\n",
        counted(records.len(), "run"),
        counted(problems.len(), "problem"),
    );
    let mut alerts = Standings::best_known().contradictions(records);
    if records.iter().all(|run| run.gap.is_none()) && alerts.is_empty() {
        alerts
            .push("No run has both a valid plan and a bound. An exact method gives bounds.".into());
    }
    alerts.extend(notes::load_warning(records).map(|warning| warning + "."));
    alerts.extend(notes::routing_warning(records));
    html.extend(alerts.iter().map(|alert| format!("<p class=\"alert\">{}</p>\n", escape(alert))));
    let remark = |remark| format!("<p class=\"note\">Note: {}.</p>\n", escape(remark));
    html.extend(remarks.iter().map(String::as_str).map(remark));
    let cards: String = summarise(records).iter().enumerate().map(card).collect();
    html += &format!("<div class=\"cards\">{cards}</div>\n");
    html.extend(tables(records, &[Layout::Summary]).iter().map(table));
    let notes =
        [vec![notes::gaps(records)], notes::measures(records), notes::means()].concat().join(" ");
    html + &format!("<p class=\"note\">{}</p>", escape(&notes))
}

fn card((place, summary): (usize, &MethodSummary)) -> String {
    let MethodSummary { runs, solved, at_optimum, with_known_optimum, .. } = *summary;
    // A mean over the easy problems alone would flatter a method that fails on the hard ones.
    let failures = match runs - solved {
        0 => String::new(),
        failed => format!("<p><strong>no valid plan in {failed} of {runs}</strong></p>"),
    };
    format!(
        "<div class=\"card\" style=\"--method: {}\"><h3>{}</h3><p class=\"gap\">{}</p>\
         <p>mean gap</p><p>{at_optimum}/{with_known_optimum} at the optimum</p>{failures}</div>",
        hex(distinct(place)),
        escape(&summary.method),
        percent(summary.mean_gap, summary.gaps_are_upper_limits),
    )
}
