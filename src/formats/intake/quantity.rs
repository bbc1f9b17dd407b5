//! The one rule for the unit of a height, a cost or a rate. A cell's own unit holds for that cell.
//! A bare number is in the flag's unit, or else in the heading's, or else in the usual one.

use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::formats::value::unit::Unit;
use crate::formats::value::written::Written;

/// A fault in how a whole column is read, which leaving rows out would not mend.
pub(in crate::formats) struct Doubt {
    pub place: u64,
    pub cause: String,
}

/// The opening of a message about a cell.
pub(super) fn cell_is(heading: &str, cell: &Cell) -> String {
    let value = quoted(&cell.spelled());
    match cell {
        Cell::Measure(_, label) => format!("{} is {value} with {}", quoted(heading), quoted(label)),
        _ => format!("{} is {value}", quoted(heading)),
    }
}

/// The first cell that states a unit in one way.
struct Statement {
    unit: Unit,
    is_format: bool,
    place: u64,
    opening: String,
}

/// Chooses the unit of each cell of a column, and keeps what is needed to judge the choice.
pub(super) struct UnitChoice {
    heading: String,
    /// With examples of its value.
    flag: &'static str,
    by_flag: Option<Unit>,
    by_heading: Option<Unit>,
    usual: Unit,
    statements: Vec<Statement>,
    first_bare: Option<(u64, String)>,
}

impl UnitChoice {
    pub fn new(
        (heading, by_heading): (&str, Option<Unit>),
        (flag, by_flag): (&'static str, Option<Unit>),
        usual: Unit,
    ) -> Self {
        let (heading, statements) = (heading.to_owned(), Vec::new());
        Self { heading, flag, by_flag, by_heading, usual, statements, first_bare: None }
    }

    /// The unit of a number that states none.
    pub fn bare(&self) -> Unit {
        self.by_flag.or(self.by_heading).unwrap_or(self.usual)
    }

    /// Whether nothing says what unit the numbers are in.
    pub fn is_assumed(&self) -> bool {
        self.by_flag.or(self.by_heading).is_none() && self.statements.is_empty()
    }

    pub fn has_flag(&self) -> bool {
        self.by_flag.is_some()
    }

    /// A cell's number in the base unit. `own` is the unit that the cell states.
    pub fn convert(&mut self, (place, cell): (u64, &Cell), number: f64, own: Option<Unit>) -> f64 {
        let (is_format, opening) =
            (matches!(cell, Cell::Measure(..)), || cell_is(&self.heading, cell));
        let is_new =
            |unit| !self.statements.iter().any(|it| (it.unit, it.is_format) == (unit, is_format));
        match own {
            Some(unit) if is_new(unit) => {
                self.statements.push(Statement { unit, is_format, place, opening: opening() });
            }
            // Zero is the same in any unit.
            None if number != 0.0 && self.first_bare.is_none() => {
                self.first_bare = Some((place, opening()));
            }
            _ => {}
        }
        own.unwrap_or(self.bare()).apply(number)
    }

    /// Refuses cells that disagree with the heading, and bare numbers among others in another unit.
    pub fn check(&self) -> Result<(), Doubt> {
        if self.has_flag() {
            return Ok(());
        }
        let advice = format!("give the column's unit with `import {}`", self.flag);
        if let Some(heading) = self.by_heading
            && let Some(it) = self.statements.iter().find(|it| it.unit.name != heading.name)
        {
            let (own, heading) = (it.unit.name, heading.name);
            let cause =
                format!("{}, in {own}, and its heading says {heading}; {advice}", it.opening);
            return Err(Doubt { place: it.place, cause });
        }
        let other = self.statements.iter().find(|it| !it.unit.scales_like(self.bare()));
        other.zip(self.first_bare.as_ref()).map_or(Ok(()), |(other, (place, opening))| {
            let unit = other.unit.name;
            let cause = format!("{opening}, with no unit, and other cells show {unit}; {advice}");
            Err(Doubt { place: *place, cause })
        })
    }

    /// A warning, if the flag does not hold for every cell.
    pub fn overruled(&self) -> Option<String> {
        let flag = self.by_flag?;
        let it = self.statements.iter().find(|it| it.unit.name != flag.name)?;
        let (opening, own, flag) = (&it.opening, it.unit.name, flag.name);
        Some(format!("{opening}, so such cells are read in {own}, and only bare numbers in {flag}"))
    }

    /// Each unit that was taken, and why.
    pub fn told(&self, name: impl Fn(Unit) -> String) -> String {
        let flag = self.flag.split(' ').next().unwrap_or_default();
        let why = match (self.by_flag, self.by_heading) {
            (Some(_), _) => format!("by {flag}"),
            (_, Some(_)) => "by the heading".to_owned(),
            _ => format!("assumed; {flag} names another unit"),
        };
        let own = self.statements.iter().map(|it| {
            let source = if it.is_format { "cells' format" } else { "cells" };
            format!("{} (by the {source})", name(it.unit))
        });
        let has_bare = self.first_bare.is_some() || self.statements.is_empty();
        let bare = has_bare.then(|| format!("{} ({why})", name(self.bare())));
        format!("in {}", Vec::from_iter(own.chain(bare)).join(" and "))
    }
}

/// One column of the poles' details.
pub(super) struct Column<'a> {
    pub heading: &'a str,
    /// What the places are, such as lines.
    pub places: &'static str,
    pub cells: Vec<(u64, Cell<'static>)>,
}

/// What was made of a [`Column`].
pub(super) struct Reading<T> {
    /// For each cell. An error makes a bad row.
    pub values: Vec<Result<T, String>>,
    /// For the summary.
    pub how: String,
    pub warnings: Vec<String>,
}

impl Column<'_> {
    /// Drops a format that all numbers share, which a flag can only have been given to replace.
    pub fn drop_common_format(&mut self) {
        let written = || self.cells.iter().filter_map(|(_, cell)| Written::of(cell));
        let Some(first) = written().next() else { return };
        if written().all(|it| it.is_format && it.label == first.label) {
            for (_, cell) in &mut self.cells {
                if let Cell::Measure(number, _) = *cell {
                    *cell = Cell::Number(number);
                }
            }
        }
    }

    /// Such as `2 poles (first at line 3)`, for the cells with these indices.
    pub fn counted(&self, mut indices: impl Iterator<Item = usize>) -> Option<String> {
        let first = self.cells[indices.next()?].0;
        let poles = crate::instance::Kind::Pole.counted(1 + indices.count());
        Some(format!("{poles} (first at {} {first})", self.places))
    }
}
