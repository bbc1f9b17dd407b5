//! What charts and maps both need of plotters: a sheet, text, marks and a legend.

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

/// Breaks text into lines that fit a width, between words where it can.
pub(super) fn wrap(text: &str, pixels: i32, width: i32) -> Vec<String> {
    let room = (width * 100 / (pixels * 53)).max(1) as usize;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        for piece in Vec::from_iter(word.chars()).chunks(room) {
            match lines.last_mut().filter(|line| line.chars().count() + piece.len() < room) {
                Some(line) => line.extend([' '].iter().chain(piece)),
                None => lines.push(piece.iter().collect()),
            }
        }
    }
    lines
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
    keys: Vec<(Pixel, Key)>,
}

impl Legend {
    pub fn new(keys: impl IntoIterator<Item = Key>, width: i32) -> Self {
        let (mut x, mut y) = (0, 0);
        let place = |key: Key| {
            let length = 34 + text_width(key.text.chars().count(), TEXT_SIZE);
            if x > 0 && x + length > width {
                (x, y) = (0, y + LINE_HEIGHT);
            }
            x += length;
            ((x - length, y), key)
        };
        Self { keys: keys.into_iter().map(place).collect() }
    }

    pub fn height(&self) -> i32 {
        self.keys.last().map_or(0, |((_, y), _)| y + LINE_HEIGHT)
    }

    pub fn draw(&self, sheet: &Sheet, (left, top): Pixel) -> Drawn {
        self.keys.iter().try_for_each(|((x, y), key)| {
            let (x, y) = (left + x, top + y + LINE_HEIGHT / 2);
            key.mark.draw(sheet, (x + 8, y), 4, key.colour)?;
            write(sheet, &key.text, font(TEXT_SIZE, INK), (x + 21, y))
        })
    }
}

/// Users' text without the characters that XML cannot hold.
pub(super) fn printable(text: &str) -> String {
    record::printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
