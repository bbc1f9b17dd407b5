//! Colours that readers with any common kind of colour blindness can tell apart.

use plotters::style::RGBColor;

pub(crate) const INK: RGBColor = RGBColor(0x1f, 0x29, 0x33);
pub(crate) const MUTED: RGBColor = RGBColor(0x5f, 0x6b, 0x76);
pub(crate) const GRID: RGBColor = RGBColor(0xe4, 0xe8, 0xec);
pub(crate) const POLE: RGBColor = RGBColor(0xc2, 0xc8, 0xce);

/// Okabe and Ito's set without its yellow, which is faint on white, then two of Paul Tol's.
pub(crate) const DISTINCT: [RGBColor; 8] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0x88, 0x22, 0x55),
];

/// Steps of viridis, from light for the best to dark for the worst.
pub(crate) const ORDERED: [RGBColor; 6] = [
    RGBColor(0xbd, 0xdf, 0x26),
    RGBColor(0x5e, 0xc9, 0x62),
    RGBColor(0x21, 0xa5, 0x85),
    RGBColor(0x2a, 0x78, 0x8e),
    RGBColor(0x41, 0x44, 0x87),
    RGBColor(0x44, 0x01, 0x54),
];

pub(crate) fn distinct(place: usize) -> RGBColor {
    DISTINCT[place % DISTINCT.len()]
}

pub(crate) fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
