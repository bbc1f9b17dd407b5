//! Keeps text in a CSV cell from being run as a spreadsheet formula.

use std::borrow::Cow;

/// Puts an apostrophe before text that a spreadsheet would evaluate.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    if needs_escape(text) { format!("'{text}").into() } else { text.into() }
}

/// Writes cells as they are, so all text must go through [`cell`].
pub(super) fn table<W: std::io::Write>(out: W) -> csv::Writer<W> {
    csv::WriterBuilder::new()
        .has_headers(false)
        .quote_style(csv::QuoteStyle::Never)
        .from_writer(out)
}

/// Escapes text, and quotes it if a spreadsheet of any locale would start a new cell within it.
pub(super) fn cell(text: &str) -> Cow<'_, str> {
    let text = escape(text);
    if text.contains([',', ';', '\t', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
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
