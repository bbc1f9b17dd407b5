//! The widths of letters in Helvetica, which Arial shares.

/// In thousandths of the font's size, from the space to the tilde.
const ASCII: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
    556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
    611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
    667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
    222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];

/// In units of the font's size. Beyond ASCII it is a guess.
pub(super) fn width(text: &str) -> f32 {
    let of = |letter: char| match ASCII.get((letter as usize).wrapping_sub(32)) {
        Some(&width) => f32::from(width),
        None => 600.0 * unicode_width::UnicodeWidthChar::width(letter).unwrap_or(1) as f32,
    };
    text.chars().map(of).sum::<f32>() / 1000.0
}
