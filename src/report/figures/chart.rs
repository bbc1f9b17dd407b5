//! A chart as plain data, and the one routine that draws it.

use super::axis::Axis;
use super::canvas::{self, Drawn, Key, LINE_HEIGHT, Legend, Mark, Pixel, Sheet, TEXT_SIZE};
use super::figure::Figure;
use super::palette::{self, GRID, INK, MUTED};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use std::ops::Range;

const WIDTH: i32 = 480;
const PLOT_HEIGHT: i32 = 280;
const MARGIN: i32 = 12;
const TITLE_SIZE: i32 = 15;
const NOTE_SIZE: i32 = 11;
const NOTE_HEIGHT: i32 = 14;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Line,
    Dashed,
    /// Each value holds until the next point.
    Steps,
    DashedSteps,
    /// Steps with a few marks along them, which show even where curves lie on each other.
    MarkedSteps,
    /// A mark at the end of a line from the y axis.
    Bars,
    /// Marks on their own.
    Marks,
    /// Many marks, each series shifted a little sideways so that none hides another.
    Swarm,
    /// Marks joined by a line.
    MarkedLine,
    /// A shaded area, given by its outline.
    Band,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// Empty for a series that needs no key in the legend.
    pub name: String,
    /// Chooses the colour and the mark.
    pub place: usize,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(name: impl ToString, place: usize, style: Style, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.to_string(), place, style, points }
    }

    /// The percentage of `total` values that are at most each x. Infinite values never count.
    pub fn cumulative(name: impl ToString, place: usize, mut values: Vec<f64>) -> Self {
        let total = values.len() as f64;
        values.retain(|value| value.is_finite());
        values.sort_by(f64::total_cmp);
        let mut points = Vec::from_iter(values.first().map(|&least| (least, 0.0)));
        let mut seen = 0.0;
        for equal in values.chunk_by(|a, b| a == b) {
            seen += equal.len() as f64;
            points.push((equal[0], 100.0 * seen / total));
        }
        points.extend(points.last().map(|&(_, share)| (f64::INFINITY, share)));
        Self::new(name, place, Style::Steps, points)
    }

    fn key(&self) -> Option<Key> {
        let mark = match self.style {
            Style::Line | Style::Steps => Mark::Line,
            Style::Dashed | Style::DashedSteps => Mark::Dashes,
            Style::Band => Mark::Square,
            _ => Mark::distinct(self.place),
        };
        let colour = palette::distinct(self.place);
        (!self.name.is_empty()).then(|| Key { text: self.name.clone(), mark, colour })
    }

    fn draw(&self, sheet: &Sheet, mut pixels: Vec<Pixel>, across: Range<i32>) -> Drawn {
        let (colour, mark) = (palette::distinct(self.place), Mark::distinct(self.place));
        if matches!(self.style, Style::Steps | Style::DashedSteps | Style::MarkedSteps) {
            let corners = pixels.windows(2).flat_map(|two| [(two[1].0, two[0].1), two[1]]);
            pixels = pixels.first().copied().into_iter().chain(corners).collect();
        }
        if self.style == Style::Swarm {
            pixels.sort_unstable();
        }
        pixels.dedup();
        let stroke = colour.stroke_width(2);
        match self.style {
            Style::Band => sheet.draw(&Polygon::new(pixels, colour.mix(0.25))),
            Style::Line | Style::Steps => sheet.draw(&PathElement::new(pixels, stroke)),
            Style::Dashed | Style::DashedSteps => {
                sheet.draw(&DashedPathElement::new(pixels, 6, 4, stroke))
            }
            Style::Marks => pixels.iter().try_for_each(|&at| mark.draw(sheet, at, 4, colour)),
            Style::Swarm => {
                let shift = [-7, 0, 7, 14, -14][self.place % 5];
                pixels
                    .iter()
                    .try_for_each(|&(x, y)| mark.draw(sheet, (x + shift, y), 3, colour.mix(0.6)))
            }
            Style::MarkedSteps => {
                for x in across.skip(12 * (1 + self.place % 8)).step_by(96) {
                    if let Some(&(_, y)) = pixels.iter().rfind(|corner| corner.0 <= x) {
                        mark.draw(sheet, (x, y), 4, colour)?;
                    }
                }
                sheet.draw(&PathElement::new(pixels, stroke))
            }
            Style::Bars => pixels.iter().try_for_each(|&(x, y)| {
                mark.draw(sheet, (x, y), 4, colour)?;
                sheet.draw(&PathElement::new([(across.start, y), (x, y)], stroke))
            }),
            Style::MarkedLine => {
                pixels.iter().try_for_each(|&at| mark.draw(sheet, at, 4, colour))?;
                sheet.draw(&PathElement::new(pixels, stroke))
            }
        }
    }
}

pub(crate) fn x_values(series: &[Series]) -> impl Iterator<Item = f64> {
    series.iter().flat_map(|series| &series.points).map(|point| point.0)
}

pub(crate) fn y_values(series: &[Series]) -> impl Iterator<Item = f64> {
    series.iter().flat_map(|series| &series.points).map(|point| point.1)
}

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

impl Chart {
    pub fn figure(&self, name: &str) -> Figure {
        Figure { name: name.to_owned(), svg: side_by_side(std::slice::from_ref(self)) }
    }

    fn title_lines(&self) -> Vec<String> {
        canvas::wrap(&self.title, TITLE_SIZE, WIDTH - 2 * MARGIN)
    }

    fn note_lines(&self) -> Vec<String> {
        let lines = |note: String| canvas::wrap(&note, NOTE_SIZE, WIDTH - 2 * MARGIN);
        self.y.long_names.notes().flat_map(lines).collect()
    }

    /// With the notes below it.
    fn body_height(&self) -> i32 {
        self.plot_height() + NOTE_HEIGHT * self.note_lines().len() as i32
    }

    fn legend(&self) -> Legend {
        Legend::new(self.series.iter().filter_map(Series::key), WIDTH - MARGIN)
    }

    fn plot_height(&self) -> i32 {
        let bars = self.series.iter().filter(|series| series.style == Style::Bars).count();
        let row = LINE_HEIGHT.max(12 * bars as i32);
        PLOT_HEIGHT.max(60 + row * self.y.tick_count() as i32)
    }

    fn heading_height(&self) -> i32 {
        MARGIN + self.title_lines().len() as i32 * LINE_HEIGHT + self.legend().height()
    }

    fn draw(&self, sheet: &Sheet, left: i32, heading_height: i32) -> Drawn {
        let mut top = MARGIN;
        for line in self.title_lines() {
            canvas::write(sheet, &line, canvas::bold(TITLE_SIZE), (left + MARGIN, top + 7))?;
            top += LINE_HEIGHT;
        }
        self.legend().draw(sheet, (left + MARGIN, top))?;
        for (line, row) in self.note_lines().iter().zip(0..) {
            let at = (left + MARGIN, heading_height + self.plot_height() + 2 + row * NOTE_HEIGHT);
            canvas::write(sheet, line, canvas::font(NOTE_SIZE, MUTED), at)?;
        }
        let area = sheet.clone().shrink((left, heading_height), (WIDTH, self.plot_height()));
        let named = if self.y.label.is_empty() { 16 } else { 38 };
        let mut plot = ChartBuilder::on(&area)
            .margin(MARGIN - 2)
            .margin_right(2 * MARGIN + 4)
            .x_label_area_size(42)
            .y_label_area_size(named + self.y.widest_tick())
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        plot.configure_mesh()
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .bold_line_style(GRID)
            .axis_style(MUTED)
            .label_style(canvas::font(TEXT_SIZE, MUTED))
            .axis_desc_style(canvas::font(TEXT_SIZE, INK))
            .draw()?;
        self.series.iter().try_for_each(|series| {
            let pixels = series.points.iter().map(|at| plot.backend_coord(at)).collect();
            series.draw(sheet, pixels, plot.plotting_area().get_pixel_range().0)
        })
    }
}

/// Charts in one row, as one SVG.
pub(super) fn side_by_side(charts: &[Chart]) -> String {
    let heading_height = charts.iter().map(Chart::heading_height).max().unwrap_or(0);
    let body_height = charts.iter().map(Chart::body_height).max().unwrap_or(0);
    canvas::draw_svg((WIDTH * charts.len() as i32, heading_height + body_height), |sheet| {
        sheet.fill(&WHITE)?;
        let mut placed = charts.iter().zip(0..);
        placed.try_for_each(|(chart, place)| chart.draw(sheet, place * WIDTH, heading_height))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cumulative_curve_counts_ties_once_and_infinite_values_never() {
        let series = Series::cumulative("", 0, vec![3.0, 1.0, f64::INFINITY, 1.0]);
        assert_eq!(series.points, [(1.0, 0.0), (1.0, 50.0), (3.0, 75.0), (f64::INFINITY, 75.0)]);
    }
}
