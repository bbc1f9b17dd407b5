//! Lists of poles as plain text. A looser reading is tried only where the text is no id as it
//! stands, and is taken only where it gives one.

use crate::formats::text::quoted;
use crate::instance::Instance;
use std::collections::HashSet;

const SEPARATORS: [char; 3] = [',', ';', '\t'];
const HEADINGS: [&str; 7] = ["id", "pole", "poles", "pole_id", "dap", "daps", "dap_id"];

/// Ids, each with its line. One that is no pole's is left as it was written.
pub(super) type Listed = Vec<(u64, String)>;

pub(super) struct PoleIds<'a>(HashSet<&'a str>);

impl<'a> PoleIds<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        Self(instance.poles().iter().map(|pole| pole.id.as_str()).collect())
    }

    pub fn exact(&self, text: &str) -> Option<&'a str> {
        self.0.get(text).copied()
    }

    /// Allows for spaces, quotes, empty cells after it, and a whole number that became `7.0`.
    fn find(&self, text: &str) -> Option<&'a str> {
        let cell = text.trim_end_matches(|it: char| it.is_whitespace() || SEPARATORS.contains(&it));
        let bare = unquoted(cell.trim());
        let whole = bare.strip_suffix(".0").filter(|it| it.parse::<i64>().is_ok());
        [text, text.trim(), bare, bare.trim()]
            .into_iter()
            .chain(whole)
            .find_map(|it| self.exact(it))
    }

    pub fn meant(&self, text: &str) -> String {
        self.find(text).unwrap_or(text.trim()).to_owned()
    }

    /// One id on each line, all on one line, or a table with a column of them.
    pub fn listed(&self, text: &str) -> Result<Listed, String> {
        let is_blank =
            |line: &str| line.chars().all(|it| it.is_whitespace() || it == ',' || it == ';');
        let lines = (1..).zip(text.lines());
        let lines = Vec::from_iter(lines.filter(|it| !is_blank(it.1) || self.find(it.1).is_some()));
        let other_form = match lines[..] {
            [(_, first), ..] if self.find(first).is_some() => None,
            [(line, only)] => {
                self.in_a_row(line, only).map(Ok).or_else(|| self.in_a_table(text, only))
            }
            [(_, first), ..] => self.in_a_table(text, first),
            [] => None,
        };
        let one_a_line = || lines.iter().map(|&(line, id)| (line, self.meant(id))).collect();
        other_form.unwrap_or_else(|| Ok(one_a_line()))
    }

    /// A list as Python or NumPy prints it, which is no JSON.
    pub fn printed_list(&self, text: &str) -> Option<Listed> {
        self.in_a_row(1, text.trim().strip_prefix('[')?.strip_suffix(']')?)
    }

    fn in_a_row(&self, line: u64, row: &str) -> Option<Listed> {
        let ids = |pieces: Vec<&str>| -> Option<Listed> {
            let pieces = pieces.into_iter().filter(|piece| !piece.trim().is_empty());
            pieces.map(|piece| Some((line, self.find(piece)?.to_owned()))).collect()
        };
        ids(row.split(SEPARATORS).collect()).or_else(|| ids(row.split_whitespace().collect()))
    }

    /// Other columns must be coordinates or a row number, since one such as `chosen` would mean
    /// that not every row is a DAP.
    fn in_a_table(&self, text: &str, header: &str) -> Option<Result<Listed, String>> {
        const HARMLESS: [&str; 8] = ["", "x", "y", "lon", "lat", "cost", "existing", "height_m"];
        let separator = SEPARATORS.into_iter().find(|&it| header.contains(it)).unwrap_or(',');
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.delimiter(separator as u8).has_headers(false).flexible(true);
        let rows = reader.from_reader(text.as_bytes()).into_records();
        let mut rows = rows.collect::<Result<Vec<_>, _>>().ok()?;
        rows.retain(|row| row.iter().any(|cell| !cell.trim().is_empty()));
        let (header, rows) = rows.split_first()?;
        let header = Vec::from_iter(header.iter().map(|name| name.trim().to_lowercase()));
        let column = header.iter().position(|name| HEADINGS.contains(&name.as_str()))?;
        let is_odd = |&(place, name): &(usize, &String)| {
            place != column && !HARMLESS.contains(&name.as_str())
        };
        if let Some((_, name)) = header.iter().enumerate().find(is_odd) {
            return Some(Err(format!(
                "the column {} may mean that not every row is a DAP; list only the DAPs' ids",
                quoted(name)
            )));
        }
        let id = |row: &csv::StringRecord| {
            (
                row.position().map_or(1, csv::Position::line),
                self.meant(row.get(column).unwrap_or("")),
            )
        };
        Some(Ok(rows.iter().map(id).collect()))
    }
}

fn unquoted(text: &str) -> &str {
    let within = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or_else(|| within('\'')).unwrap_or(text)
}
