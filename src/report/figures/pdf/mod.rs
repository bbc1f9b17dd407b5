//! Turns a figure's SVG into a one-page PDF. It knows only the SVG that this folder writes.

mod element;
mod shapes;
mod text;

use element::Element;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref};
use quick_xml::events::Event;
use std::collections::BTreeSet;

/// CSS has 96 pixels to the inch, and PDF 72 points.
const POINTS_PER_PIXEL: f32 = 0.75;

pub(super) struct Converted {
    pub pdf: Vec<u8>,
    /// Letters that the standard fonts lack. Each is shown as a question mark.
    pub missing: BTreeSet<char>,
}

struct Page {
    content: Content,
    size: [f32; 2],
    /// In percent. Each needs a graphics state of its own.
    opacities: BTreeSet<u8>,
    missing: BTreeSet<char>,
}

pub(super) fn convert(svg: &str) -> Converted {
    const SOUND: &str = "our own SVG is sound";
    let (opacities, missing) = Default::default();
    let mut page = Page { content: Content::new(), size: [0.0; 2], opacities, missing };
    let mut reader = quick_xml::Reader::from_str(svg);
    loop {
        match reader.read_event().expect(SOUND) {
            Event::Start(tag) | Event::Empty(tag) => {
                let mut element = Element::of(&tag);
                if element.name == "text" {
                    let rest = &svg[reader.buffer_position() as usize..];
                    let words = rest.split('<').next().unwrap_or_default().trim();
                    element.text = quick_xml::escape::unescape(words).expect(SOUND).into_owned();
                }
                page.add(&element);
            }
            Event::End(tag) if *tag == *"g" => drop(page.content.restore_state()),
            Event::Eof => return page.finish(),
            _ => {}
        }
    }
}

fn state_name(opacity: u8) -> String {
    format!("Opacity{opacity}")
}

impl Page {
    fn add(&mut self, element: &Element) {
        let content = &mut self.content;
        match element.name.as_str() {
            "svg" => {
                self.size = element.numbers_of(["width", "height"]);
                let (scale, top) = (POINTS_PER_PIXEL, self.size[1] * POINTS_PER_PIXEL);
                content.transform([scale, 0.0, 0.0, -scale, 0.0, top]);
                content.set_line_join(LineJoinStyle::RoundJoin);
            }
            "g" => {
                let scale = element.list("transform").first().copied().unwrap_or(1.0);
                content.save_state().transform([scale, 0.0, 0.0, scale, 0.0, 0.0]);
                if element.get("stroke-linecap") == "round" {
                    content.set_line_cap(LineCapStyle::RoundCap);
                }
            }
            name => {
                content.save_state();
                if let Some(opacity) = element.number("opacity").filter(|&it| it < 1.0) {
                    let percent = (100.0 * opacity).round() as u8;
                    self.opacities.insert(percent);
                    content.set_parameters(Name(state_name(percent).as_bytes()));
                }
                match name {
                    "text" => text::draw(content, element, &mut self.missing),
                    _ => shapes::draw(content, element, self.size),
                }
                content.restore_state();
            }
        }
    }

    fn finish(self) -> Converted {
        let [catalog, tree, leaf, stream] = [1, 2, 3, 4].map(Ref::new);
        let [width, height] = self.size.map(|it| it * POINTS_PER_PIXEL);
        let mut pdf = Pdf::new();
        // pdfLaTeX warns of figures in a later version than its own.
        pdf.set_version(1, 4);
        pdf.catalog(catalog).pages(tree);
        pdf.pages(tree).kids([leaf]).count(1);
        let mut page = pdf.page(leaf);
        page.parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream);
        let fonts = || text::FONTS.into_iter().zip((5..).map(Ref::new));
        let states = || self.opacities.iter().copied().zip((10..).map(Ref::new));
        let mut resources = page.resources();
        resources.fonts().pairs(fonts());
        let mut named_states = resources.ext_g_states();
        for (opacity, id) in states() {
            named_states.pair(Name(state_name(opacity).as_bytes()), id);
        }
        named_states.finish();
        resources.finish();
        page.finish();
        for (name, id) in fonts() {
            let mut font = pdf.type1_font(id);
            font.base_font(name);
            if name != text::SYMBOL {
                font.encoding_predefined(Name(b"WinAnsiEncoding"));
            }
        }
        for (opacity, id) in states() {
            let alpha = f32::from(opacity) / 100.0;
            pdf.ext_graphics(id).stroking_alpha(alpha).non_stroking_alpha(alpha);
        }
        pdf.stream(stream, &self.content.finish());
        Converted { pdf: pdf.finish(), missing: self.missing }
    }
}
