//! Amounts, shares and yes or no, as people write them.

use super::cell::Cell;
use super::number::{self, DecimalMark};

/// A number's text, and the currency sign or the `m` of metres beside it.
pub(in crate::formats) fn split_unit<'a>(
    text: &'a str,
    units: &[&'static str],
) -> (&'a str, Option<&'static str>) {
    let without = |&unit: &&'static str| {
        Some((text.strip_prefix(unit).or(text.strip_suffix(unit))?.trim(), Some(unit)))
    };
    units.iter().find_map(without).unwrap_or((text, None))
}

/// Also in the words that spreadsheets write for true and false in other languages. An empty cell is no.
pub(in crate::formats) fn truth(cell: &Cell) -> Option<bool> {
    const YES: &str = "true t yes y x wahr ja vrai oui verdadero verdadeiro vero si sí sim waar";
    const NO: &str = "false f no n falsch nein faux non falso não nao onwaar nee";
    let word = cell.spelled().to_lowercase();
    let is_in = |words: &str| words.split(' ').any(|it| it == word);
    match cell.number().or_else(|| number::parse_any(&word)) {
        Some(number) => [0.0, 1.0].contains(&number).then_some(number == 1.0),
        None if word.is_empty() || is_in(NO) => Some(false),
        None => is_in(YES).then_some(true),
    }
}

/// A share such as `0.05`, `0,05` or `5%`. No share has thousands, so either mark is decimal.
pub(in crate::formats) fn share(cell: &Cell, in_percent: bool) -> Option<f64> {
    let spelled = cell.spelled();
    let (digits, sign) = split_unit(&spelled, &["%"]);
    let mark = if digits.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
    let value = cell.number().or_else(|| number::parse(digits, mark))?;
    // Dividing could put 10% a hair above a limit of 0.1.
    if in_percent || sign.is_some() { format!("{value}e-2").parse().ok() } else { Some(value) }
}
