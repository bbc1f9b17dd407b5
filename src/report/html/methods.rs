//! The page's tables of method against method, and of the seeds.

use crate::harness::record::Record;
use crate::report::markup::html::{escape, table};
use crate::report::table::Table;
use crate::report::{seeds, versus};

/// Each is left out where it would have nothing to say.
pub(super) fn render(records: &[Record]) -> String {
    let several_seeds = records.iter().any(|run| run.name.seed != records[0].name.seed);
    let versus = Some(versus::table(records)).filter(|it| !it.groups.is_empty());
    let versus = versus.map(|it| section("versus", "Method against method", &it));
    let seeds = several_seeds.then(|| section("seeds", "Over the seeds", &seeds::table(records)));
    versus.into_iter().chain(seeds).collect()
}

fn section(id: &str, title: &str, content: &Table) -> String {
    let (table, notes) = (table(content), escape(&content.notes.join(" ")));
    format!(
        "<section id=\"{id}\">\n<h2>{title}</h2>\n{table}<p class=\"note\">{notes}</p>\n</section>\n"
    )
}
