//! The map of one plan.

use super::axis::{round_up, short_number};
use super::canvas::{self, Drawn, Key, LINE_HEIGHT, Legend, Mark, Pixel, Sheet, TEXT_SIZE};
use super::figure::Figure;
use super::palette::{self, INK, MUTED, POLE, hex};
use super::plan_view::{Bands, Dap, PlanView, Served};
use crate::harness::record::counted;
use crate::instance::{MeterIndex, Point};
use crate::model::required::Exclusion;
use plotters::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

const WIDTH: i32 = 840;
const TALLEST_MAP: i32 = 620;
const MARGIN: i32 = 20;
const TITLE_SIZE: i32 = 17;
const CREDIT_SIZE: i32 = 11;
const NAMED_LOSSES: usize = 10;
/// Dots and links are placed to this fraction of a pixel.
const FINE: i32 = 4;

/// What the colour of a meter tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Colouring {
    Dap,
    Hops,
    Reliability,
    Airtime,
    /// For a view that has its outages.
    #[value(skip)]
    Outages,
}

/// Fits the sites into the room for the map, north up.
struct Frame {
    centre: Point,
    pixels_per_metre: f64,
    top: i32,
    height: i32,
}

impl Frame {
    fn new(view: &PlanView, top: i32) -> Self {
        let instance = view.problem.instance();
        let daps = view.daps.iter().map(|dap| &instance[dap.pole]);
        let sites = instance.meters().iter().chain(daps).map(|site| site.position);
        let (low, high) = Point::extent(sites).unwrap_or_default();
        let (east, north) = ((high.x - low.x).max(50.0), (high.y - low.y).max(50.0));
        let pixels_per_metre =
            (f64::from(WIDTH - 3 * MARGIN) / east).min(f64::from(TALLEST_MAP - MARGIN) / north);
        let centre = Point::new(low.x.midpoint(high.x), low.y.midpoint(high.y));
        Self { centre, pixels_per_metre, top, height: (north * pixels_per_metre) as i32 + MARGIN }
    }

    fn fine(&self, point: Point) -> Pixel {
        let place = |middle: i32, metres: f64| {
            ((f64::from(middle) + metres * self.pixels_per_metre) * f64::from(FINE)).round() as i32
        };
        let middle = self.top + self.height / 2;
        (place(WIDTH / 2, point.x - self.centre.x), place(middle, self.centre.y - point.y))
    }

    fn pixel(&self, point: Point) -> Pixel {
        let (x, y) = self.fine(point);
        (x.saturating_add(FINE / 2) / FINE, y.saturating_add(FINE / 2) / FINE)
    }

    fn holds(&self, point: Point) -> bool {
        let (x, y) = self.pixel(point);
        (MARGIN..WIDTH - MARGIN).contains(&x) && (self.top..self.top + self.height).contains(&y)
    }
}

struct Map<'a> {
    view: &'a PlanView<'a>,
    bands: Option<Bands>,
    frame: Frame,
    /// Meters with no route, by the reason they were set aside, if they were.
    left_out: BTreeMap<Option<Exclusion>, Vec<MeterIndex>>,
}

pub(crate) fn draw_map(view: &PlanView, colouring: Colouring, title: &str) -> Figure {
    let problem = view.problem;
    let bands = match colouring {
        Colouring::Dap => None,
        Colouring::Airtime => Some(Bands::of_airtime()),
        Colouring::Outages => Some(Bands::of_outages()),
        Colouring::Hops => Some(Bands::of_hops(view.most_hops())),
        Colouring::Reliability => Some(Bands::of_reliability(problem.scenario().reliability())),
    };
    let mut left_out = BTreeMap::<_, Vec<_>>::new();
    let unserved = problem.required().filter(|meter| view.meters[meter.get()].is_none());
    let set_aside = problem.excluded().iter().map(|&(meter, reason)| (meter, Some(reason)));
    for (meter, reason) in unserved.map(|meter| (meter, None)).chain(set_aside) {
        left_out.entry(reason).or_default().push(meter);
    }
    let title = canvas::wrap(title, TITLE_SIZE, WIDTH - 2 * MARGIN);
    let credit = problem.instance().credit().map(|credit| format!("Data: {credit}"));
    let credit = canvas::wrap(&credit.unwrap_or_default(), CREDIT_SIZE, WIDTH - 2 * MARGIN);
    let frame = Frame::new(view, MARGIN + title.len() as i32 * LINE_HEIGHT + 8);
    let map = Map { view, bands, frame, left_out };
    let legend = Legend::new(map.keys(), WIDTH - 2 * MARGIN - 150);
    let legend_top = map.frame.top + map.frame.height + 10;
    let credit_top = legend_top + legend.height() + 12;

    let height = credit_top + credit.len() as i32 * 14 + 6;
    let mut svg = canvas::draw_svg((WIDTH, height), |sheet| {
        for (line, row) in title.iter().zip(0..) {
            let at = (MARGIN, MARGIN + 4 + row * LINE_HEIGHT);
            canvas::write(sheet, line, canvas::bold(TITLE_SIZE), at)?;
        }
        for (line, row) in credit.iter().zip(0..) {
            let at = (MARGIN, credit_top + row * 14);
            canvas::write(sheet, line, canvas::font(CREDIT_SIZE, MUTED), at)?;
        }
        map.draw_marks(sheet)?;
        map.draw_losses(sheet)?;
        map.draw_scale_bar(sheet, legend_top + LINE_HEIGHT / 2)?;
        legend.draw(sheet, (MARGIN - 4, legend_top))
    });
    let after_opening_tag = svg.find('\n').map_or(0, |at| at + 1);
    svg.insert_str(after_opening_tag, &map.dots_and_links());
    Figure { name: "map".to_owned(), svg }
}

fn left_out_mark(reason: Option<Exclusion>) -> Mark {
    match reason {
        Some(Exclusion::NoRoute) => Mark::Cross,
        Some(Exclusion::TooFar) => Mark::Triangle,
        Some(Exclusion::Congested) => Mark::Dot,
        None => Mark::Ring,
    }
}

fn dap_mark(dap: &Dap) -> Mark {
    match (dap.existing, dap.added_later) {
        (true, _) => Mark::Wedge,
        (false, true) => Mark::Diamond,
        (false, false) => Mark::Square,
    }
}

impl Map<'_> {
    fn colour_of(&self, served: &Served) -> RGBColor {
        match &self.bands {
            Some(bands) => bands.colour(bands.band_of(served)),
            None => palette::distinct(self.view.daps[served.dap].colour),
        }
    }

    fn dap_size(&self) -> i32 {
        (42.0 / (self.view.daps.len() as f64).sqrt()).clamp(2.0, 6.0) as i32
    }

    fn keys(&self) -> Vec<Key> {
        let mut keys = Vec::new();
        let mut add = |text: String, mark, colour| keys.push(Key { text, mark, colour });
        let daps = || self.view.daps.iter();
        let [new, later, existing] = [Mark::Square, Mark::Diamond, Mark::Wedge]
            .map(|mark| daps().filter(|dap| dap_mark(dap) == mark).count());
        let usual = match (later, existing) {
            (0, 0) => "DAP".to_owned(),
            (0, _) => counted(new, "new DAP"),
            _ => counted(new, "first-phase DAP"),
        };
        add(usual, Mark::Square, INK);
        for (count, what, mark) in [
            (later, "added later", Mark::Diamond),
            (existing, "existing", Mark::Wedge),
            (daps().filter(|dap| dap.meters == 0).count(), "of them spare (hollow)", Mark::Frame),
        ] {
            if count > 0 {
                add(format!("{count} {what}"), mark, INK);
            }
        }
        match &self.bands {
            Some(bands) => (bands.names.iter().enumerate())
                .for_each(|(band, name)| add(name.clone(), Mark::Dot, bands.colour(band))),
            None => add("meter, coloured by DAP".to_owned(), Mark::Dot, palette::distinct(0)),
        }
        add("pole".to_owned(), Mark::Dot, POLE);
        for (&reason, meters) in &self.left_out {
            let why = reason.map_or("unserved".to_owned(), |reason| format!("set aside: {reason}"));
            add(format!("{} {why}", meters.len()), left_out_mark(reason), INK);
        }
        keys
    }

    /// One path for each colour. plotters spends ten times the bytes, on an element for each site.
    fn dots_and_links(&self) -> String {
        type Strokes = BTreeSet<(Pixel, Pixel)>;
        let (instance, frame) = (self.view.problem.instance(), &self.frame);
        let mut by_colour = BTreeMap::<String, (Strokes, Strokes)>::new();
        for (site, served) in instance.meters().iter().zip(&self.view.meters) {
            let Some(served) = served else { continue };
            let pole = &instance[self.view.daps[served.dap].pole];
            let parent = served.parent.map_or(pole, |relay| &instance[relay]);
            let (links, dots) = by_colour.entry(hex(self.colour_of(served))).or_default();
            let at = frame.fine(site.position);
            links.insert((at, frame.fine(parent.position)));
            dots.insert((at, at));
        }
        let path = |strokes: &Strokes, colour: &str, width: f64, opacity: f64| {
            let mut pen = (0, 0);
            let step = |&(from, to): &(Pixel, Pixel)| {
                let (x, y) = std::mem::replace(&mut pen, to);
                let (right, down) = (to.0 - from.0, to.1 - from.1);
                let stroke =
                    if down == 0 { format!("h{right}") } else { format!("l{right} {down}") };
                format!("m{} {}{stroke}", from.0 - x, from.1 - y)
            };
            let (steps, width): (String, _) =
                (strokes.iter().map(step).collect(), width * f64::from(FINE));
            format!(
                "<path stroke=\"{colour}\" stroke-width=\"{width:.1}\" opacity=\"{opacity}\" d=\"{steps}\"/>\n"
            )
        };
        let dot = (190.0 / (instance.meters().len() as f64).sqrt())
            .clamp(1.2, 1.2 * f64::from(self.dap_size()));
        let poles = instance.poles().iter().map(|site| site.position).filter(|&at| frame.holds(at));
        let poles: Strokes = poles.map(|at| (frame.fine(at), frame.fine(at))).collect();
        let mut svg = format!(
            "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <g transform=\"scale({})\" fill=\"none\" stroke-linecap=\"round\">\n",
            1.0 / f64::from(FINE)
        );
        svg += &path(&poles, &hex(POLE), dot * 0.7, 1.0);
        svg.extend(
            by_colour.iter().map(|(colour, (links, _))| path(links, colour, dot / 6.0, 0.4)),
        );
        svg.extend(by_colour.iter().map(|(colour, (_, dots))| path(dots, colour, dot, 1.0)));
        svg + "</g>\n"
    }

    fn draw_marks(&self, sheet: &Sheet) -> Drawn {
        let instance = self.view.problem.instance();
        for (&reason, meters) in &self.left_out {
            let pixels = meters.iter().map(|&meter| self.frame.pixel(instance[meter].position));
            for at in BTreeSet::from_iter(pixels) {
                left_out_mark(reason).draw(sheet, at, 2 + i32::from(meters.len() < 50), INK)?;
            }
        }
        let size = self.dap_size();
        self.view.daps.iter().try_for_each(|dap| {
            let mark = dap_mark(dap);
            let at = self.frame.pixel(instance[dap.pole].position);
            mark.draw(sheet, at, size + 1 + size / 5, WHITE)?;
            mark.draw(sheet, at, size, INK)?;
            if dap.meters == 0 { mark.draw(sheet, at, size / 2, WHITE) } else { Ok(()) }
        })
    }

    /// Names the DAPs whose failure costs the most meters, where no worse one's name is in the way.
    fn draw_losses(&self, sheet: &Sheet) -> Drawn {
        let mut worst = Vec::from_iter(self.view.daps.iter().filter(|dap| !dap.lost.is_empty()));
        worst.sort_by_key(|dap| std::cmp::Reverse(dap.lost.len()));
        let mut taken: Vec<(Pixel, i32)> = Vec::new();
        for dap in worst.into_iter().take(NAMED_LOSSES) {
            let site = &self.view.problem.instance()[dap.pole];
            let text = format!("{}: {} lost", canvas::printable(&site.id), dap.lost.len());
            let width = canvas::text_width(text.chars().count(), CREDIT_SIZE) + 8;
            let (x, y) = self.frame.pixel(site.position);
            let x = if x + 10 + width > WIDTH { x - 10 - width } else { x + 10 };
            let overlaps = |&((left, middle), other): &(Pixel, i32)| {
                (middle - y).abs() < 16 && left < x + width && x < left + other
            };
            if !taken.iter().any(overlaps) {
                taken.push(((x, y), width));
                let corners = [(x, y - 8), (x + width, y + 8)];
                sheet.draw(&Rectangle::new(corners, WHITE.mix(0.85).filled()))?;
                canvas::write(sheet, &text, canvas::bold(CREDIT_SIZE), (x + 2, y))?;
            }
        }
        Ok(())
    }

    fn draw_scale_bar(&self, sheet: &Sheet, y: i32) -> Drawn {
        let metres = round_up(40.0 / self.frame.pixels_per_metre);
        let right = WIDTH - MARGIN;
        let left = right - (metres * self.frame.pixels_per_metre).round() as i32;
        let corners = [(left, y - 3), (left, y + 3), (right, y + 3), (right, y - 3)];
        sheet.draw(&PathElement::new(corners, INK))?;
        let text = match metres {
            ..1000.0 => format!("{} m", short_number(metres)),
            _ => format!("{} km", short_number(metres / 1000.0)),
        };
        let at = (left - 12 - canvas::text_width(text.len(), TEXT_SIZE), y);
        canvas::write(sheet, &text, canvas::font(TEXT_SIZE, INK), at)
    }
}
