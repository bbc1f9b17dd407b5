//! SVG's shapes as PDF's paths.

use super::element::{Element, numbers_in};
use pdf_writer::Content;

/// `page` is the size that a width or height of 100% stands for.
pub(super) fn draw(content: &mut Content, shape: &Element, page: [f32; 2]) {
    let (fill, stroke) = (shape.colour("fill"), shape.colour("stroke"));
    if let Some([red, green, blue]) = fill {
        content.set_fill_rgb(red, green, blue);
    }
    if let Some([red, green, blue]) = stroke {
        content.set_stroke_rgb(red, green, blue);
        content.set_line_width(shape.number("stroke-width").unwrap_or(1.0));
    }
    match shape.name.as_str() {
        "rect" => {
            let [x, y] = shape.numbers_of(["x", "y"]);
            let (width, height) = (shape.number("width"), shape.number("height"));
            content.rect(x, y, width.unwrap_or(page[0]), height.unwrap_or(page[1]));
        }
        "circle" => circle(content, shape.numbers_of(["cx", "cy", "r"])),
        "line" => polyline(content, &shape.numbers_of(["x1", "y1", "x2", "y2"])),
        "polyline" | "polygon" => polyline(content, &shape.list("points")),
        "path" => relative_path(content, shape.get("d")),
        other => unreachable!("no figure has a <{other}>"),
    }
    match (fill, stroke) {
        (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
        (Some(_), None) => content.fill_nonzero(),
        (None, Some(_)) => content.stroke(),
        (None, None) => content.end_path(),
    };
}

fn polyline(content: &mut Content, coordinates: &[f32]) {
    for (place, &[x, y]) in coordinates.as_chunks().0.iter().enumerate() {
        match place {
            0 => content.move_to(x, y),
            _ => content.line_to(x, y),
        };
    }
}

fn circle(content: &mut Content, [x, y, radius]: [f32; 3]) {
    /// How far the control points of a quarter circle lie from its ends, in radii.
    const HANDLE: f32 = 0.5523;
    let (mut right, mut down) = (radius, 0.0);
    content.move_to(x + right, y);
    for _ in 0..4 {
        let (x1, y1) = (x + right - HANDLE * down, y + down + HANDLE * right);
        (right, down) = (-down, right);
        let (x2, y2) = (x + right + HANDLE * down, y + down - HANDLE * right);
        content.cubic_to(x1, y1, x2, y2, x + right, y + down);
    }
    content.close_path();
}

/// The commands `m`, `l` and `h`, in which a map holds its dots and links.
fn relative_path(content: &mut Content, steps: &str) {
    let (mut x, mut y) = (0.0, 0.0);
    let is_command = |it: char| it.is_ascii_alphabetic();
    for (command, operands) in steps.matches(is_command).zip(steps.split(is_command).skip(1)) {
        let operands = numbers_in(operands);
        x += operands[0];
        y += operands.get(1).unwrap_or(&0.0);
        match command {
            "m" => content.move_to(x, y),
            _ => content.line_to(x, y),
        };
    }
}
