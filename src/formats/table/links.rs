//! A table of links.

use super::head::{Head, SEPARATORS, is_comment};
use super::rows::{Row, Rows, Table, TextRows};
use crate::error::Result;
use crate::formats::intake::names::kind_of;
use crate::formats::intake::records::Intake;
use crate::formats::intake::source::Separator;
use crate::formats::intake::survey::columns::{LINK_HEADER, LinkColumns};
use crate::formats::intake::survey::rates::is_measurement;
use crate::formats::value::written::is_unknown;
use std::cmp::Reverse;

fn has_rate(row: &Row, column: usize) -> bool {
    is_measurement(&row.value(column))
}

/// Where a table's links start, and what its columns are called.
struct Start<'a> {
    head: &'a Head,
    /// The first of the head's rows that holds a link.
    first: usize,
    names: Vec<String>,
    rate: usize,
}

pub(super) fn read(intake: &mut Intake, table: Table, separator: Option<Separator>) -> Result<()> {
    let separators = SEPARATORS.into_iter().filter(|&it| separator.is_none_or(|one| one == it));
    let heads = Vec::from_iter(separators.map(|it| Head::of(table(it), it)));
    let Start { head, first, names, rate } = find_start(intake, &heads)?;
    intake.name_columns(&names, |_| false)?;
    let separator = head.separator;
    let first_width =
        head.rows[first..].iter().find(|row| has_rate(row, rate)).map_or(0, Row::width);
    let swallows_rows = |row: &Row| {
        let is_link =
            |line| TextRows::new(line, separator).advance().is_some_and(|it| has_rate(it, rate));
        row.has_line_break() && row.cells().any(|cell| cell.lines().skip(1).any(is_link))
    };
    let (mut rows, mut seen) = (table(separator), 0);
    while let Some(row) = rows.advance() {
        seen += 1;
        // In our own tables `// a` can only be an id.
        let is_ours = intake.options().written_by_us && has_rate(row, rate);
        if is_comment(row, separator) && !is_ours {
            intake.skip_at(row.line, "comment");
        } else if seen <= first && has_rate(row, rate) {
            intake.reject(row.line, "above the header", "this looks like a link, above the header");
        } else if seen < first {
            intake.skip_at(row.line, "title");
        } else if seen == first {
            continue;
        } else if swallows_rows(row) {
            return Err(intake.error_at(row.line, Row::OPEN_QUOTE));
        } else if let Some(cause) = row.raggedness(separator, names.len(), first_width) {
            intake.reject(row.line, "wrong number of cells", cause);
        } else {
            intake.add_link(row.line, |column| row.value(column))?;
        }
    }
    Ok(())
}

fn find_start<'a>(intake: &Intake, heads: &'a [Head]) -> Result<Start<'a>> {
    let rows = || {
        heads
            .iter()
            .flat_map(|head| head.rows.iter().enumerate().map(move |(at, row)| (head, at, row)))
    };
    for (head, at, row) in rows() {
        let names = head.names(row);
        if let Ok(LinkColumns { value: rate, .. }) = LinkColumns::find(intake.source, &names) {
            // Columns that are given by number fit a row of data too.
            let is_data = has_rate(row, rate);
            // They fit a title too, which the row below then shows by being a header.
            let is_header = |next: &Row| {
                !has_rate(next, rate)
                    && !is_unknown(&next.value(rate))
                    && !is_comment(next, head.separator)
                    && LinkColumns::likeness(intake.source, &head.names(next)) > 0
                    && LinkColumns::find(intake.source, &head.names(next)).is_ok()
            };
            if !is_data && head.rows.get(at + 1).is_some_and(is_header) {
                continue;
            }
            let names = if is_data {
                (1..=row.width()).map(|it| format!("column {it}")).collect()
            } else {
                names
            };
            return Ok(Start { head, first: at + usize::from(!is_data), names, rate });
        }
    }
    let in_usual_order =
        |row: &Row| row.width() == 4 && kind_of(row.cell(2)).is_some() && has_rate(row, 3);
    let opens_table =
        |head: &Head, at| head.rows[..at].iter().all(|row| is_comment(row, head.separator));
    if let Some((head, first, _)) =
        rows().find(|&(head, at, row)| in_usual_order(row) && opens_table(head, at))
    {
        return Ok(Start { head, first, names: LINK_HEADER.map(str::to_owned).into(), rate: 3 });
    }
    // The message lists the columns, so it should have them apart.
    let header = rows().min_by_key(|(head, _, row)| {
        let likeness = LinkColumns::likeness(intake.source, &head.names(row));
        let is_whole = row.width() == 1;
        (is_whole, Reverse(likeness), is_comment(row, head.separator), row.width() == 2)
    });
    let (head, _, row) = header.ok_or_else(|| intake.error("is empty"))?;
    Err(LinkColumns::find(intake.source, &head.names(row)).expect_err("no row is a header"))
}
