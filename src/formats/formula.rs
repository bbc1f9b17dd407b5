//! Keeps text in a CSV cell from being run as a spreadsheet formula.

use std::borrow::Cow;

/// Puts an apostrophe before text that a spreadsheet would evaluate.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    if needs_escape(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`escape`].
pub(super) fn unescape(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_escape(text)).unwrap_or(cell)
}

/// Text that only looks escaped is escaped again, so that reading back is exact.
fn needs_escape(text: &str) -> bool {
    let bare = text.trim_start_matches('\'').trim_start();
    bare.starts_with(['=', '+', '-', '@']) && !bare.parse().is_ok_and(f64::is_finite)
}
