//! Finds a table's separator, header and columns from its first rows.

use super::axes::{self, Axes};
use super::head::{Head, SEPARATORS, is_comment, is_data};
use super::headerless;
use super::one_cell::{self, PositionColumn};
use super::rows::{Row, Table};
use crate::error::Result;
use crate::formats::intake::names;
use crate::formats::intake::records::Intake;
use crate::formats::intake::source::{Separator, Source};
use crate::formats::text::quoted;
use crate::formats::value::{angle, position};
use crate::instance::crs::Crs;
use std::cmp::Reverse;
use std::collections::HashSet;

pub(super) struct Layout {
    pub separator: Separator,
    /// The header, or `column 1` and so on.
    pub names: Vec<String>,
    pub coordinates: Coordinates,
    /// The first line that holds data.
    pub start: u64,
    /// The cells of the first data row, which may end in a separator that the header lacks.
    pub first_width: usize,
}

pub(super) enum Coordinates {
    /// The columns of x and of y.
    TwoCells([usize; 2]),
    OneCell(PositionColumn),
}

impl Coordinates {
    fn are_in(&self, row: &Row) -> bool {
        match self {
            Self::TwoCells(columns) => columns.iter().all(|&column| row.is_coordinate(column)),
            Self::OneCell(it) => position::parse(row.cell(it.column)).is_some(),
        }
    }

    fn takes(&self, column: usize) -> bool {
        match self {
            Self::TwoCells(columns) => columns.contains(&column),
            Self::OneCell(it) => it.column == column,
        }
    }
}

impl Layout {
    pub fn find(intake: &mut Intake, table: Table, separator: Option<Separator>) -> Result<Self> {
        let source = intake.source;
        let separators = SEPARATORS.into_iter().filter(|&it| separator.is_none_or(|one| one == it));
        let mut heads = Vec::from_iter(separators.map(|it| Head::of(table(it), it)));
        // The right separator is the one that sets numbers free.
        heads.sort_by_key(|head| Reverse(head.rows.iter().filter(|it| is_data(it)).count()));
        for head in heads.iter().filter(|_| source.position_column.is_none()) {
            for (at, row) in head.rows.iter().enumerate() {
                let names = head.names(row);
                if let Some(axes) =
                    axes::find(&names, source).filter(|_| may_be_header(head, at, source))
                {
                    let advised = |cause: String| axes::advised(intake, &cause);
                    let axes = axes.map_err(|cause| intake.error_at(row.line, advised(cause)))?;
                    return Self::with_axes(intake, head, at, names, axes);
                }
            }
        }
        let asks_axes = source.x_column.is_some() && source.position_column.is_none();
        let found = heads.iter().filter_map(|head| Some((head, one_cell::find(head, source)?)));
        // Spaces also cut up the names in a header.
        let widest = found.filter(|_| !asks_axes).min_by_key(|(head, found)| {
            (head.separator == Separator::Spaces, Reverse(head.rows[found.header].width()))
        });
        if let Some((head, found)) = widest {
            let names = head.names(&head.rows[found.header]);
            let column = PositionColumn::new(intake, head, &found, &names)?;
            return Self::under_header(
                intake,
                head,
                found.header,
                names,
                Coordinates::OneCell(column),
            );
        }
        if let Some(wanted) = &source.position_column {
            return Err(intake.error(format!("has no header with a column {}", quoted(wanted))));
        }
        if !heads[0].rows.iter().any(is_data) {
            // This ends in a message that lists the columns, so it should have them apart.
            let is_whole = |head: &Head| head.rows.first().is_none_or(|row| row.width() == 1);
            heads.sort_by_key(is_whole);
        }
        let (at, names, columns) = headerless::find(intake, &heads[0])?;
        intake.axis_columns = Some(columns.map(|column| (column + 1).to_string()));
        let (coordinates, data) = (Coordinates::TwoCells(columns), &heads[0].rows[at..]);
        Self::new(intake, &heads[0], names, coordinates, (data[0].line, data))
    }

    fn with_axes(
        intake: &mut Intake,
        head: &Head,
        at: usize,
        names: Vec<String>,
        Axes { columns, crs }: Axes,
    ) -> Result<Self> {
        let holds_angles = |row: &Row| {
            columns.iter().all(|&at| angle::parse(row.cell(at)).is_some_and(|it| it.is_marked))
        };
        let first = head.rows[at + 1..].iter().find(|row| row.is_coordinate(columns[0]));
        intake.claimed_crs = crs.or(first.is_some_and(holds_angles).then_some(Crs::Degrees));
        intake.axis_columns = Some(columns.map(|column| as_argument(&names, column)));
        Self::under_header(intake, head, at, names, Coordinates::TwoCells(columns))
    }

    fn under_header(
        intake: &mut Intake,
        head: &Head,
        at: usize,
        names: Vec<String>,
        coordinates: Coordinates,
    ) -> Result<Self> {
        let line = head.rows[at].line;
        for above in &head.rows[..at] {
            if is_comment(above, head.separator) {
                intake.skip_at(above.line, "comment");
            } else if coordinates.are_in(above) {
                let cause = format!("this looks like a site, above the header on line {line}");
                intake.has_mendable_rows = true;
                intake.reject(above.line, "above the header", cause);
            } else {
                intake.skip_at(above.line, "title");
            }
        }
        Self::new(intake, head, names, coordinates, (line + 1, &head.rows[at + 1..]))
    }

    /// Also tells the intake what the other columns mean.
    fn new(
        intake: &mut Intake,
        head: &Head,
        names: Vec<String>,
        coordinates: Coordinates,
        (start, data): (u64, &[Row]),
    ) -> Result<Self> {
        let is_site = |row: &&Row| {
            is_data(row) || coordinates.are_in(row) && !is_comment(row, head.separator)
        };
        let data = Vec::from_iter(data.iter().filter(is_site));
        let names_a_kind =
            |column| data.first().is_some_and(|row| names::kind_of(row.cell(column)).is_some());
        intake.name_columns(&names, names_a_kind)?;
        let tells_rows_apart = |&column: &usize| {
            let values: HashSet<&str> = data.iter().map(|row| row.cell(column)).collect();
            // A few repeats are more likely a slip, to be told, than a sign of no ids.
            !values.contains("") && 4 * values.len() > 3 * data.len()
        };
        let ends_in_id = |&at: &usize| names::words(&names[at]).last().is_some_and(|it| it == "id");
        let first = (0..names.len()).find(|&column| Some(column) != intake.labels.kind);
        let likely = (0..names.len()).filter(ends_in_id).chain(first);
        intake
            .labels
            .guess_ids(likely.filter(|&it| !coordinates.takes(it)).filter(tells_rows_apart));
        let first_width = data.first().map_or(0, |row| row.width());
        Ok(Self { separator: head.separator, names, coordinates, start, first_width })
    }
}

/// Columns given by number fit any row, so a header must also be the last row before data.
fn may_be_header(head: &Head, at: usize, source: &Source) -> bool {
    let by_name =
        |asked: &Option<String>| asked.as_ref().is_none_or(|it| it.parse::<usize>().is_err());
    let named = by_name(&source.x_column) && by_name(&source.y_column)
        || axes::find(&head.names(&head.rows[at]), &Source::default()).is_some();
    named
        || head.rows[at].numbers().next().is_none()
            && head.rows.get(at + 1).is_some_and(|it| it.numbers().next().is_some())
}

/// A column as a flag's value: its name if any shell takes that as it is, and else its number.
fn as_argument(names: &[String], column: usize) -> String {
    let name = &names[column];
    let is_plain = name.starts_with(char::is_alphabetic)
        && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if is_plain && names::find(names, name) == Some(column) {
        name.clone()
    } else {
        (column + 1).to_string()
    }
}
