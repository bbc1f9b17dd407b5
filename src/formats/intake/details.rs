//! The columns of the poles' costs, existing DAPs and heights.

use super::names::{asked_column, words};
use super::source::{Source, UsualDetails};
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::formats::value::detail::{split_unit, truth};
use crate::formats::value::number::{self, DecimalMark, Evidence};
use crate::instance::PoleDetails;

/// Each detail's column in a folder, and its word in a flag.
pub(in crate::formats) const DETAILS: [(&str, &str); 3] =
    [("cost", "cost"), ("existing", "existing"), ("height_m", "height")];
const COST: usize = 0;
const EXISTING: usize = 1;
const HEIGHT: usize = 2;
const CURRENCIES: [&str; 6] = ["R$", "$", "€", "£", "¥", "₹"];
const METRES_PER_FOOT: f64 = 0.3048;

/// The column of each of [`DETAILS`] that is read.
pub(in crate::formats) type DetailColumns = [Option<usize>; 3];
/// A record's cell in each of them.
pub(super) type DetailCells = [Cell<'static>; 3];

/// The columns to read, and a warning for those that only look like them.
pub(super) fn find_columns(
    source: &Source,
    names: &[String],
) -> Result<(DetailColumns, Option<String>)> {
    let (mut columns, mut ignored, mut remedies) = ([None; 3], Vec::new(), Vec::new());
    let in_use = source.usual_details == UsualDetails::Read;
    for (detail, (usual, word)) in DETAILS.into_iter().enumerate() {
        let is_usual = |at: &usize| words(&names[*at]).concat() == words(usual).concat();
        let found = Vec::from_iter((0..names.len()).filter(is_usual));
        if in_use && found.len() > 1 {
            return Err(Error::in_file(
                &source.file,
                format!("has several columns called `{usual}`"),
            ));
        }
        let asked = asked_column(&source.file, names, source.detail_columns[detail].as_deref())?;
        columns[detail] = asked.or(found.first().copied().filter(|_| in_use));
        let is_alike = |at: &usize| in_use && words(&names[*at]).iter().any(|it| it == word);
        let alike = found.first().copied().or_else(|| (0..names.len()).find(is_alike));
        if let Some(at) = alike.filter(|_| columns[detail].is_none()) {
            ignored.push(quoted(&names[at]));
            remedies.push(if in_use { format!("`{usual}`") } else { format!("--{word}-column") });
        }
    }
    let remedy = match source.usual_details {
        UsualDetails::NeedFlags => format!("give `import` {}", remedies.join(", ")),
        UsualDetails::NeedFormat => "put `format = 2` into the folder's instance.toml".to_owned(),
        UsualDetails::Read => format!("use the heading {}", remedies.join(", ")),
    };
    let warning = format!("ignoring {}; to plan with that, {remedy}", ignored.join(", "));
    Ok((columns, (!ignored.is_empty()).then_some(warning)))
}

/// What the rest of a table shows of its decimal mark.
#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct MarkHint {
    pub certain: Option<DecimalMark>,
    /// A point is decimal unless something shows otherwise, as it is between commas.
    pub point_is_usual: bool,
}

/// Reads one column of amounts.
struct Amounts {
    name: String,
    units: &'static [&'static str],
    /// The first unit that the column shows.
    unit: Option<&'static str>,
    hint: MarkHint,
}

impl Amounts {
    /// The column's own cells go before the table's, since coordinates often come from elsewhere.
    fn new<'a>(
        name: &str,
        units: &'static [&'static str],
        cells: impl Iterator<Item = &'a Cell<'a>> + Clone,
        (stated, hint): (Option<DecimalMark>, MarkHint),
    ) -> Self {
        let mut texts = cells.filter(|cell| matches!(cell, Cell::Text(_))).map(Cell::spelled);
        let own =
            texts.clone().find_map(|text| match number::evidence(split_unit(&text, units).0) {
                Evidence::Certain(mark) => Some(mark),
                _ => None,
            });
        let unit = texts.find_map(|text| split_unit(&text, units).1);
        Self {
            name: quoted(name),
            units,
            unit,
            hint: MarkHint { certain: stated.or(own).or(hint.certain), ..hint },
        }
    }

    fn read(&self, cell: &Cell, decimal_flag: &str) -> Result<Option<f64>, String> {
        let spelled = cell.spelled();
        if spelled.is_empty() || cell.number().is_some() {
            return Ok(cell.number());
        }
        let fault = |why: &str| format!("{} is {}, {why}", self.name, quoted(&spelled));
        let (digits, unit) = split_unit(&spelled, self.units);
        if unit.is_some() && unit != self.unit {
            return Err(fault("in another currency than the rows above"));
        }
        let mark = match (self.hint.certain, number::evidence(digits)) {
            (Some(mark), _) => mark,
            (None, Evidence::Ambiguous(mark))
                if mark == DecimalMark::Comma || !self.hint.point_is_usual =>
            {
                return Err(fault(&format!(
                    "whose mark could be decimal or group thousands (`import {decimal_flag} point` \
                     or `{decimal_flag} comma` says which)"
                )));
            }
            (None, _) => DecimalMark::Point,
        };
        number::parse(digits, mark).map(Some).ok_or_else(|| {
            fault(match number::parse_any(digits) {
                Some(_) => "with another decimal mark than the rest of the table",
                None => "which is not a decimal number",
            })
        })
    }
}

/// Turns records' cells into details.
pub(super) struct DetailReader {
    cost: Amounts,
    existing_name: String,
    height: Amounts,
    height_unit_m: f64,
    decimal_flag: String,
}

impl DetailReader {
    /// `marks` are the decimal mark that the user stated, and what the table shows.
    pub fn new(
        names: [&str; 3],
        records: &[DetailCells],
        marks: (Option<DecimalMark>, MarkHint),
        decimal_flag: String,
    ) -> Self {
        let amounts = |detail: usize, units| {
            Amounts::new(names[detail], units, records.iter().map(move |it| &it[detail]), marks)
        };
        let in_feet = words(names[HEIGHT]).iter().any(|word| word == "ft" || word == "feet");
        Self {
            cost: amounts(COST, &CURRENCIES),
            existing_name: quoted(names[EXISTING]),
            height: amounts(HEIGHT, if in_feet { &["ft"] } else { &["m"] }),
            height_unit_m: if in_feet { METRES_PER_FOOT } else { 1.0 },
            decimal_flag,
        }
    }

    pub fn read(&self, cells: &DetailCells) -> Result<PoleDetails, String> {
        let existing = truth(&cells[EXISTING]).ok_or_else(|| {
            let value = quoted(&cells[EXISTING].spelled());
            format!("{} is {value}, which is neither true nor false", self.existing_name)
        })?;
        let cost = self.cost.read(&cells[COST], &self.decimal_flag)?;
        let height = self.height.read(&cells[HEIGHT], &self.decimal_flag)?;
        let details = PoleDetails {
            cost: cost.unwrap_or(PoleDetails::default().cost),
            existing,
            height_m: height.map(|height| height * self.height_unit_m),
        };
        details.check().map(|()| details)
    }
}

/// Whether a pole that could get a new DAP has an empty cell in a column of costs.
pub(super) fn lacks_cost(columns: &DetailColumns, cells: &DetailCells) -> bool {
    columns[COST].is_some()
        && cells[COST].spelled().is_empty()
        && truth(&cells[EXISTING]) == Some(false)
}
