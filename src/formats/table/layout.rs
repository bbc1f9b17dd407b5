//! Finds a table's separator, header and columns from its first rows.

use super::axes::{self, Axes};
use super::number::parse_any;
use super::rows::{Row, Rows};
use crate::error::Result;
use crate::formats::intake::labels::Labels;
use crate::formats::intake::names::{self, listed};
use crate::formats::intake::records::Intake;
use crate::formats::intake::screen::look_like_degrees;
use crate::formats::intake::source::Separator;
use crate::formats::text::quoted;
use crate::instance::Point;
use std::collections::HashSet;

const HEAD_ROWS: usize = 200;
/// Rarest first: commas and spaces also turn up inside the cells of other tables.
const SEPARATORS: [Separator; 5] =
    [Separator::Semicolon, Separator::Tab, Separator::Pipe, Separator::Comma, Separator::Spaces];
/// Coordinates past this belong to a map grid, which is as likely to be in feet as in metres.
const LOCAL_GRID_SIZE: f64 = 100_000.0;
const NAME_COLUMNS: &str = "name them with `import --x-column` and `--y-column`";

pub(super) struct Layout {
    pub separator: Separator,
    /// The header, or `column 1` and so on.
    pub names: Vec<String>,
    pub axes: [usize; 2],
    pub labels: Labels,
    /// The first line that holds data.
    pub start: u64,
    /// The cells of the first data row, which may end in a separator that the header lacks.
    pub first_width: usize,
}

/// The first rows under one separator.
struct Head {
    separator: Separator,
    rows: Vec<Row>,
}

impl Layout {
    pub fn find(intake: &mut Intake, text: &str, separator: Option<Separator>) -> Result<Self> {
        let separators = SEPARATORS.into_iter().filter(|&it| separator.is_none_or(|one| one == it));
        let mut heads: Vec<Head> = separators.map(|separator| Head::of(text, separator)).collect();
        // The right separator is the one that sets numbers free.
        heads.sort_by_key(|head| {
            std::cmp::Reverse(head.rows.iter().filter(|it| is_data(it)).count())
        });
        for head in &heads {
            for (at, row) in head.rows.iter().enumerate() {
                let names = head.names(row);
                if let Some(axes) =
                    axes::find(&names, intake.source).filter(|_| head.may_be_header(at))
                {
                    let axes = axes.map_err(|cause| intake.error_at(row.line, cause))?;
                    return head.under_header(intake, at, names, axes);
                }
            }
        }
        heads[0].without_header(intake)
    }
}

impl Head {
    fn of(text: &str, separator: Separator) -> Self {
        let mut rows = Rows::new(text, separator);
        Self {
            separator,
            rows: std::iter::from_fn(|| rows.advance().cloned()).take(HEAD_ROWS).collect(),
        }
    }

    /// A row as column names, without the mark of a header that is written as a comment.
    fn names(&self, row: &Row) -> Vec<String> {
        let mark = self.separator == Separator::Spaces && row.cell(0) == "#";
        row.cells().skip(usize::from(mark)).map(str::to_owned).collect()
    }

    /// Columns given by number fit any row, so a header must also be the last row before data.
    fn may_be_header(&self, at: usize) -> bool {
        let numbers = |row: &Row| row.cells().filter_map(parse_any).count();
        let named = axes::find(&self.names(&self.rows[at]), &Default::default()).is_some();
        named
            || numbers(&self.rows[at]) == 0
                && self.rows.get(at + 1).is_some_and(|it| numbers(it) > 0)
    }

    fn under_header(
        &self,
        intake: &mut Intake,
        at: usize,
        names: Vec<String>,
        axes: Axes,
    ) -> Result<Layout> {
        let (header, data) = (&self.rows[at], &self.rows[at + 1..]);
        for above in &self.rows[..at] {
            if axes.columns.iter().all(|&column| parse_any(above.cell(column)).is_some()) {
                let cause =
                    format!("this looks like a site, above the header on line {}", header.line);
                intake.reject(above.line, "above the header", cause)?;
            } else {
                intake.skip_at(above.line, "title");
            }
        }
        intake.claimed_crs = axes.crs;
        self.layout(intake, names, axes.columns, header.line + 1, data)
    }

    fn without_header(&self, intake: &mut Intake) -> Result<Layout> {
        let Some(at) = self.rows.iter().position(is_data) else {
            return Err(match self.rows.first() {
                Some(row) => self.unknown_header(intake, row),
                None => intake.error("is empty"),
            });
        };
        let (titles, data) = self.rows.split_at(at);
        let first = &data[0];
        let source = intake.source;
        let mut asked = source.x_column.iter().chain(&source.y_column);
        let wants_header = asked.any(|column| column.parse::<usize>().is_err());
        if let Some(last) = titles.last()
            && (wants_header || last.cells().filter(|cell| !cell.is_empty()).count() > 1)
        {
            return Err(self.unknown_header(intake, last));
        }
        let names: Vec<String> = (1..=first.width()).map(|it| format!("column {it}")).collect();
        let columns = match axes::find(&names, source) {
            Some(axes) => axes.map_err(|cause| intake.error(cause))?.columns,
            None => guess_axes(intake, data)?,
        };
        check_unit_is_clear(intake, data, columns)?;
        for title in titles {
            intake.warn(format!(
                "line {} is taken for a title: {}",
                title.line,
                quoted(title.cell(0))
            ));
            intake.skip_at(title.line, "title");
        }
        if source.crs.is_none() {
            let [x, y] = columns.map(|column| column + 1);
            intake
                .warn(format!("has no header; columns {x} and {y} are read as x and y in metres"));
        }
        self.layout(intake, names, columns, first.line, data)
    }

    fn unknown_header(&self, intake: &Intake, row: &Row) -> crate::Error {
        let names = listed(&self.names(row));
        let cause = format!(
            "found no coordinate columns (x and y, or lon and lat) among {names}; {NAME_COLUMNS}"
        );
        intake.error_at(row.line, cause)
    }

    fn layout(
        &self,
        intake: &Intake,
        names: Vec<String>,
        axes: [usize; 2],
        start: u64,
        data: &[Row],
    ) -> Result<Layout> {
        let data: Vec<&Row> = data.iter().filter(|row| is_data(row)).collect();
        let names_a_kind =
            |column| data.first().is_some_and(|row| names::kind_of(row.cell(column)).is_some());
        let mut labels = Labels::find(intake, &names, names_a_kind)?;
        let free = |column: &usize| Some(*column) != labels.kind && !axes.contains(column);
        let tells_rows_apart = |&column: &usize| {
            let values: HashSet<&str> = data.iter().map(|row| row.cell(column)).collect();
            // A few repeats are more likely a slip, to be reported, than a sign of no ids.
            !values.contains("") && 4 * values.len() > 3 * data.len()
        };
        let ends_in_id = |&at: &usize| names::words(&names[at]).last().is_some_and(|it| it == "id");
        let first = (0..names.len()).find(|&column| Some(column) != labels.kind);
        let likely = (0..names.len()).filter(ends_in_id).chain(first);
        labels.id = labels.id.or(likely.filter(free).find(tells_rows_apart));
        let first_width = data.first().map_or(0, |row| row.width());
        Ok(Layout { separator: self.separator, names, axes, labels, start, first_width })
    }
}

fn is_data(row: &Row) -> bool {
    row.cells().filter_map(parse_any).nth(1).is_some()
}

/// The only two columns of numbers, but for a leading one of ids.
fn guess_axes(intake: &Intake, data: &[Row]) -> Result<[usize; 2]> {
    let width = data[0].width();
    let has_number = |&column: &usize| data.iter().any(|row| parse_any(row.cell(column)).is_some());
    let mut numeric: Vec<usize> = (0..width).filter(has_number).collect();
    let holds_ids = |column: usize| {
        let cells = || data.iter().map(|row| row.cell(column));
        let serials: Option<Vec<u64>> = cells().map(|cell| cell.parse().ok()).collect();
        serials.is_some_and(|serials| serials.is_sorted_by(|a, b| a < b))
            || cells().any(|cell| !cell.is_empty() && parse_any(cell).is_none())
    };
    if (numeric.len() == 3 || numeric[0] == 0 && width > 2) && holds_ids(numeric[0]) {
        numeric.remove(0);
    }
    let in_degrees = intake.crs().is_geographic();
    numeric.try_into().ok().filter(|_| !in_degrees).ok_or_else(|| {
        let doubt = if in_degrees {
            "is the longitude and which the latitude"
        } else {
            "holds x and which y"
        };
        let cause = format!("has no header to say which column {doubt}; {NAME_COLUMNS}, by number");
        intake.error(cause)
    })
}

fn check_unit_is_clear(intake: &Intake, data: &[Row], [x, y]: [usize; 2]) -> Result<()> {
    let position = |row: &Row| Some(Point::new(parse_any(row.cell(x))?, parse_any(row.cell(y))?));
    let positions = || data.iter().filter_map(position);
    if intake.source.crs.is_some() {
        Ok(())
    } else if look_like_degrees(positions()) {
        Err(intake.error(
            "has no header and seems to hold degrees; give `import --crs degrees`, with the \
             longitude's column number as `--x-column` and the latitude's as `--y-column`",
        ))
    } else if positions().any(|at| at.x.abs().max(at.y.abs()) > LOCAL_GRID_SIZE) {
        Err(intake.error(
            "has no header to say whether its map coordinates are metres or feet; give \
             `import --crs` with metres, feet or EPSG:CODE",
        ))
    } else {
        Ok(())
    }
}
