//! Pieces of VeriPB's syntax.

use std::fmt::Display;

/// `3 x1 1 x2 `, the left side of an inequality.
pub(in crate::certificate) fn terms(
    terms: impl IntoIterator<Item = (impl Display, impl Display)>,
) -> String {
    terms.into_iter().map(|(coefficient, literal)| format!("{coefficient} {literal} ")).collect()
}

/// An inequality times a positive number, in reverse Polish notation.
pub(super) fn multiple(inequality: impl Display, times: impl Into<i128>) -> String {
    match times.into() {
        1 => inequality.to_string(),
        times => format!("{inequality} {times} *"),
    }
}

/// The sum of one or more inequalities. Adding by halves spares the checker quadratic time.
pub(in crate::certificate) fn sum(inequalities: &[String]) -> String {
    match inequalities.split_at(inequalities.len() / 2) {
        ([], one) => one.concat(),
        (left, right) => format!("{} {} +", sum(left), sum(right)),
    }
}
