//! What charts and maps both need of plotters: a sheet, text, marks and a legend.

use super::metrics;
use super::palette::INK;
use crate::harness::record;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) type Sheet<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
pub(super) type Pixel = (i32, i32);

pub(super) const TEXT_SIZE: i32 = 13;
pub(super) const LINE_HEIGHT: i32 = 20;
const FONT: &str = "Helvetica, Arial, sans-serif";

pub(super) fn draw_svg(size: (i32, i32), draw: impl FnOnce(&Sheet) -> Drawn) -> String {
    let mut svg = String::new();
    let backend = SVGBackend::with_string(&mut svg, (size.0 as u32, size.1 as u32));
    let sheet = backend.into_drawing_area();
    draw(&sheet).and_then(|()| sheet.present()).expect("drawing into a string cannot fail");
    drop(sheet);
    svg
}

pub(super) fn font(pixels: i32, colour: RGBColor) -> TextStyle<'static> {
    // The SVG back end divides sizes by 1.24.
    (FONT, f64::from(pixels) * 1.24).into_font().color(&colour)
}

pub(super) fn bold(pixels: i32) -> TextStyle<'static> {
    font(pixels, INK).font.style(FontStyle::Bold).color(&INK)
}

/// Writes text that starts at `at`, centred on its height.
pub(super) fn write(sheet: &Sheet, text: &str, style: TextStyle, at: Pixel) -> Drawn {
    sheet.draw_text(&printable(text), &style.pos(Pos::new(HPos::Left, VPos::Center)), at)
}

/// A generous guess, since the reader's fonts are unknown.
pub(super) fn text_width(letters: usize, pixels: i32) -> i32 {
    letters as i32 * pixels * 53 / 100
}

/// In Helvetica, with room to spare for bold letters and wider fonts.
pub(super) fn width_of(text: &str, pixels: i32) -> i32 {
    (1.1 * metrics::width(&printable(text)) * pixels as f32).ceil() as i32
}

/// Breaks text into lines that fit a width, after a space or a plus where it can.
pub(super) fn wrap(text: &str, pixels: i32, width: i32) -> Vec<String> {
    let fits = |text: &str| width_of(text.trim_end(), pixels) <= width;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_inclusive([' ', '+']) {
        let letters = word.split_inclusive(|_| true);
        for piece in if fits(word) { vec![word] } else { letters.collect() } {
            match lines.last_mut().filter(|line| fits(&format!("{line}{piece}"))) {
                Some(line) => *line += piece,
                None => lines.push(piece.to_owned()),
            }
        }
    }
    lines.iter().map(|line| line.trim().to_owned()).filter(|line| !line.is_empty()).collect()
}

/// Shapes repeat what colours say, for print and for readers who see no colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Dot,
    Square,
    Triangle,
    Diamond,
    /// A triangle on its tip.
    Wedge,
    /// A hollow square.
    Frame,
    Cross,
    Ring,
    Line,
    Dashes,
}

impl Mark {
    pub fn distinct(place: usize) -> Self {
        [Self::Dot, Self::Square, Self::Triangle, Self::Diamond, Self::Cross][place % 5]
    }

    pub fn draw(self, sheet: &Sheet, (x, y): Pixel, size: i32, colour: impl Color) -> Drawn {
        let (fill, stroke) = (colour.filled(), colour.stroke_width(2));
        let at = |&(right, down): &Pixel| (x + right, y + down);
        let polygon = |corners: &[Pixel]| {
            sheet.draw(&Polygon::new(Vec::from_iter(corners.iter().map(at)), fill))
        };
        let line = |from, to| sheet.draw(&PathElement::new([at(&from), at(&to)], stroke));
        let far = size * 4 / 3;
        match self {
            Self::Dot => sheet.draw(&Circle::new((x, y), size, fill)),
            Self::Ring => sheet.draw(&Circle::new((x, y), size, stroke)),
            Self::Square => polygon(&[(-size, -size), (size, -size), (size, size), (-size, size)]),
            Self::Triangle => polygon(&[(0, -far), (far, size), (-far, size)]),
            Self::Diamond => polygon(&[(0, -far), (far, 0), (0, far), (-far, 0)]),
            Self::Wedge => polygon(&[(0, far + 1), (far + 1, -size), (-far - 1, -size)]),
            Self::Frame => {
                sheet.draw(&Rectangle::new([at(&(-size, -size)), at(&(size, size))], stroke))
            }
            Self::Cross => {
                line((-size, -size), (size, size)).and(line((-size, size), (size, -size)))
            }
            Self::Line => line((-8, 0), (8, 0)),
            Self::Dashes => line((-8, 0), (-2, 0)).and(line((2, 0), (8, 0))),
        }
    }
}

pub(super) struct Key {
    pub text: String,
    pub mark: Mark,
    pub colour: RGBColor,
}

/// Keys in rows, outside the drawing so that they hide nothing.
pub(super) struct Legend {
    /// Each with its place, and its text in lines.
    keys: Vec<(Pixel, Key, Vec<String>)>,
}

impl Legend {
    /// A key that is given twice stands once.
    pub fn new(keys: impl IntoIterator<Item = Key>, width: i32) -> Self {
        const INDENT: i32 = 34;
        let (mut legend, mut x) = (Self { keys: Vec::new() }, width);
        for key in keys {
            if legend.keys.iter().any(|(_, it, _)| (&it.text, it.mark) == (&key.text, key.mark)) {
                continue;
            }
            let length = INDENT + width_of(&key.text, TEXT_SIZE);
            let mut y = legend.height() - LINE_HEIGHT;
            if x + length > width {
                (x, y) = (0, y + LINE_HEIGHT);
            }
            let lines = wrap(&key.text, TEXT_SIZE, width - INDENT);
            legend.keys.push(((x, y), key, lines));
            x += length;
        }
        legend
    }

    pub fn height(&self) -> i32 {
        self.keys.last().map_or(0, |((_, y), _, lines)| y + LINE_HEIGHT * lines.len().max(1) as i32)
    }

    pub fn draw(&self, sheet: &Sheet, (left, top): Pixel) -> Drawn {
        self.keys.iter().try_for_each(|((x, y), key, lines)| {
            let (x, y) = (left + x, top + y + LINE_HEIGHT / 2);
            key.mark.draw(sheet, (x + 8, y), 4, key.colour)?;
            lines.iter().zip(0..).try_for_each(|(line, row)| {
                write(sheet, line, font(TEXT_SIZE, INK), (x + 21, y + row * LINE_HEIGHT))
            })
        })
    }
}

/// Users' text without the characters that XML cannot hold.
pub(super) fn printable(text: &str) -> String {
    record::printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
