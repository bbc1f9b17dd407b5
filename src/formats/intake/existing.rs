//! A column that says where a DAP stands already.

use super::names::listed;
use super::quantity::{Column, Doubt, Reading, cell_is};
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::formats::value::truth::truth;
use std::collections::BTreeSet;

/// `wanted` are the values that mean yes. With none, the cells must be true or false.
pub(super) fn read(column: &Column, wanted: &[String]) -> Result<Reading<bool>, Doubt> {
    let seen = || {
        let all = column.cells.iter().map(|(_, cell)| cell.spelled().into_owned());
        listed(&Vec::from_iter(BTreeSet::from_iter(all.filter(|it| !it.is_empty()))))
    };
    let is = |cell: &Cell, value: &String| {
        cell.spelled().to_lowercase() == value.trim().to_lowercase()
            || value.parse().is_ok_and(|it: f64| cell.spelled().parse() == Ok(it))
    };
    let has_dap = |(place, cell): &(u64, Cell)| {
        if !wanted.is_empty() {
            return Ok(Ok(wanted.iter().any(|value| is(cell, value))));
        }
        truth(cell).map(Ok).ok_or_else(|| Doubt {
            place: *place,
            cause: format!(
                "{}, which is neither true nor false; give `import --existing-value` for each of \
                 {} that means a DAP",
                cell_is(column.heading, cell),
                seen()
            ),
        })
    };
    let values = column.cells.iter().map(has_dap).collect::<Result<_, _>>()?;
    let heading = quoted(column.heading);
    let absent = wanted.iter().filter(|value| !column.cells.iter().any(|it| is(&it.1, value)));
    let warning = |it: &String| format!("{heading} is never {}; it holds {}", quoted(it), seen());
    let how = match wanted {
        [] => format!("from {heading}"),
        _ => format!("where {heading} is {}", listed(wanted)),
    };
    Ok(Reading { values, how, warnings: absent.map(warning).collect() })
}
