//! Yes or no, as people write them.

use super::cell::Cell;
use super::number;
use super::written::is_unknown;

/// Also in the words that spreadsheets write for true and false in other languages, and as the -1 of
/// Access. An empty cell is no.
pub(in crate::formats) fn truth(cell: &Cell) -> Option<bool> {
    const YES: &str = "true t yes y x wahr ja vrai oui verdadero verdadeiro vero si sí sim waar \
        existing exists";
    const NO: &str = "false f no n falsch nein faux non falso não nao onwaar nee proposed";
    let word = cell.spelled().to_lowercase();
    let is_in = |words: &str| words.split(' ').any(|it| it == word);
    match cell.number().or_else(|| number::parse_any(&word)) {
        Some(number) => [0.0, 1.0, -1.0].contains(&number).then_some(number != 0.0),
        None if is_unknown(cell) || is_in(NO) => Some(false),
        None => is_in(YES).then_some(true),
    }
}
