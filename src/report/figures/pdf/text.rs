//! SVG's text in the standard fonts, which every PDF reader has.

use super::element::Element;
use crate::report::figures::metrics;
use pdf_writer::{Content, Name, Str};
use std::collections::BTreeSet;

const REGULAR: Name = Name(b"Helvetica");
const BOLD: Name = Name(b"Helvetica-Bold");
pub(super) const SYMBOL: Name = Name(b"Symbol");
pub(super) const FONTS: [Name; 3] = [REGULAR, BOLD, SYMBOL];
/// The height of a small letter, in units of the font's size.
const X_HEIGHT: f32 = 0.523;

pub(super) fn draw(content: &mut Content, text: &Element, missing: &mut BTreeSet<char>) {
    let [x, y, size] = text.numbers_of(["x", "y", "font-size"]);
    let before = match text.get("text-anchor") {
        "middle" => 0.5,
        "end" => 1.0,
        _ => 0.0,
    };
    let along = -before * size * metrics::width(&text.text);
    let unit = if text.get("dy").ends_with("ex") { X_HEIGHT } else { 1.0 };
    let down = text.list("dy").first().unwrap_or(&0.0) * unit * size;
    let degrees = text.list("transform").first().copied().unwrap_or(0.0);
    let (sin, cos) = degrees.to_radians().sin_cos();
    let (sin, cos) = (sin.round(), cos.round());
    let [red, green, blue] = text.colour("fill").unwrap_or_default();
    content.set_fill_rgb(red, green, blue).begin_text();
    let start = (x + along * cos - down * sin, y + along * sin + down * cos);
    // The page's y runs downwards, as in SVG, so letters are turned over once more.
    content.set_text_matrix([cos, sin, sin, -cos, start.0, start.1]);
    let font = if text.get("font-weight") == "bold" { BOLD } else { REGULAR };
    let glyph = |letter| {
        glyph(letter, font).unwrap_or_else(|| {
            missing.insert(letter);
            (font, b'?')
        })
    };
    for run in Vec::from_iter(text.text.chars().map(glyph)).chunk_by(|a, b| a.0 == b.0) {
        let codes = Vec::from_iter(run.iter().map(|&(_, code)| code));
        content.set_font(run[0].0, size).show(Str(&codes));
    }
    content.end_text();
}

/// The font that has a letter, and its code there.
fn glyph(letter: char, font: Name<'static>) -> Option<(Name<'static>, u8)> {
    let mut bytes = [0; 4];
    match (letter, encoding_rs::WINDOWS_1252.encode(letter.encode_utf8(&mut bytes))) {
        ('≤', _) => Some((SYMBOL, 0xa3)),
        ('≥', _) => Some((SYMBOL, 0xb3)),
        ('−', _) => Some((SYMBOL, b'-')),
        (_, (codes, _, false)) => Some((font, codes[0])),
        _ => None,
    }
}
