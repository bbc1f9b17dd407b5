//! The columns of the poles' costs, existing DAPs and heights.

use super::names::{asked_column, words};
use super::source::{Source, UsualDetails};
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;

/// Each detail's column in a folder, and its word in a flag.
pub(in crate::formats) const DETAILS: [(&str, &str); 3] =
    [("cost", "cost"), ("existing", "existing"), ("height_m", "height")];
pub(super) const COST: usize = 0;
pub(super) const EXISTING: usize = 1;
pub(super) const HEIGHT: usize = 2;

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
    let in_use = source.is_in_folder();
    for (detail, (usual, word)) in DETAILS.into_iter().enumerate() {
        let is_usual = |at: &usize| words(&names[*at]).concat() == words(usual).concat();
        let found = Vec::from_iter((0..names.len()).filter(is_usual));
        if in_use && found.len() > 1 {
            return Err(Error::in_file(
                &source.file,
                format!("has several columns called `{usual}`"),
            ));
        }
        let asked = asked_column(&source.file, names, source.details.columns()[detail])?;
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
