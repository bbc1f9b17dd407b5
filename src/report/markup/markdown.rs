//! Tables in GitHub's Markdown.

use crate::harness::record::printable;
use crate::report::table::Table;

pub(crate) fn render(tables: &[Table]) -> String {
    tables.iter().map(render_one).collect::<Vec<_>>().join("\n")
}

fn render_one(table: &Table) -> String {
    let row = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let columns = &table.columns;
    let mut text = row(columns.iter().map(|column| column.heading(' ')).collect());
    text +=
        &row(columns.iter().map(|it| if it.is_figure { "--:" } else { ":--" }.into()).collect());
    for group in &table.groups {
        for (place, line) in group.lines(columns.len()).enumerate() {
            let mut cells: Vec<String> = line.into_iter().map(escape).collect();
            // Markdown has no rules between groups, so a label of several lines starts in bold.
            if place == 0 && group.label.len() > 1 {
                cells[0] = format!("**{}**", cells[0]);
            }
            text += &row(cells);
        }
    }
    if !table.notes.is_empty() {
        text.push('\n');
        text.extend(table.notes.iter().map(|note| escape(note) + "\n"));
    }
    text
}

fn escape(text: &str) -> String {
    let mut escaped = String::from(if text.starts_with(' ') { "&emsp;" } else { "" });
    for character in printable(text.trim_matches(' ')).chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '|' | '_' | '*' | '`' | '[' | ']' | '~' | '$' => {
                escaped.extend(['\\', character])
            }
            _ => escaped.push(character),
        }
    }
    escaped
}
