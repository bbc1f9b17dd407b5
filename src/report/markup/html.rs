//! Tables and text in HTML.

use crate::harness::record::printable;
use crate::report::table::Table;

pub(crate) fn table(Table { columns, groups, .. }: &Table) -> String {
    let row = |tag: &str, texts: &[&str]| {
        let cells = columns.iter().zip(texts).map(|(column, text)| {
            let class = if column.is_figure { " class=\"number\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", escape(text))
        });
        format!("<tr>{}</tr>\n", String::from_iter(cells))
    };
    let headings = Vec::from_iter(columns.iter().map(|column| column.heading(' ')));
    let head = row("th", &Vec::from_iter(headings.iter().map(String::as_str)));
    let lines = groups.iter().flat_map(|group| group.lines(columns.len()));
    let body: String = lines.map(|line| row("td", &line)).collect();
    format!(
        "<div class=\"scroll tall\" tabindex=\"0\"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>\n"
    )
}

pub(crate) fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}
