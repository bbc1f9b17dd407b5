//! A table's first rows, from which its layout is told.

use super::rows::{Row, Rows};
use crate::formats::intake::source::Separator;

const HEAD_ROWS: usize = 200;
/// Rarest first: commas and spaces also turn up inside the cells of other tables.
pub(super) const SEPARATORS: [Separator; 5] =
    [Separator::Semicolon, Separator::Tab, Separator::Pipe, Separator::Comma, Separator::Spaces];

/// The first rows under one separator.
pub(super) struct Head {
    pub separator: Separator,
    pub rows: Vec<Row>,
}

impl Head {
    pub fn of(mut rows: Box<dyn Rows + '_>, separator: Separator) -> Self {
        let rows = std::iter::from_fn(|| rows.advance().cloned()).take(HEAD_ROWS).collect();
        Self { separator, rows }
    }

    /// A row as column names, without the mark of a header that is written as a comment.
    pub fn names(&self, row: &Row) -> Vec<String> {
        let mark = self.separator == Separator::Spaces && ["#", "//", "!"].contains(&row.cell(0));
        row.cells().skip(usize::from(mark)).map(str::to_owned).collect()
    }
}

pub(super) fn is_data(row: &Row) -> bool {
    row.numbers().nth(1).is_some() && !row.cell(0).starts_with("//")
}

/// An id may start with `#` or `!` too, so such a comment must also lack the cells of a site.
pub(super) fn is_comment(row: &Row, separator: Separator) -> bool {
    let first = row.cell(0);
    let Some(rest) = first.strip_prefix(['#', '!']) else { return first.starts_with("//") };
    row.width() == 1
        || separator == Separator::Spaces && rest.is_empty()
        || rest.starts_with(' ') && row.cells().skip(1).all(|cell| !cell.contains(char::is_numeric))
}
