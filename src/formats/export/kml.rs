//! A plan for Google Earth.

use super::{Entry, FORMAT, Facts, antimeridian};
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind, Point};
use serde_json::Value;
use std::io::Write;

/// For each role: its folder, its colour as KML writes it (alpha, blue, green, red), and the size
/// of its icon and of its label.
const ROLES: [(&str, &str, &str, f32, f32); 4] = [
    ("dap", "DAPs", "ff005ed5", 1.3, 1.0),
    ("meter", "Meters", "ffb27200", 0.6, 0.0),
    ("link", "Links", "ffe9b456", 0.0, 0.0),
    ("set-aside", "Set aside", "ff999999", 0.6, 0.0),
];

/// A folder of placemarks for each role, in WGS 84.
pub(crate) fn write<'a>(
    instance: &Instance,
    entries: impl Iterator<Item = Entry<'a>>,
    mut out: impl Write,
) -> std::io::Result<()> {
    let positions = [Kind::Meter, Kind::Pole]
        .map(|kind| antimeridian::positions_in(instance, &Crs::Degrees, kind));
    let at = |(kind, place): (Kind, usize)| {
        let Point { x, y } = positions[kind as usize][place];
        [x, y]
    };
    let entries = Vec::from_iter(entries);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document>"#)?;
    writeln!(out, "<name>DAP plan</name>")?;
    if let Some(credit) = instance.credit() {
        writeln!(out, "<description>{}</description>", as_xml(&as_html(credit)))?;
    }
    // The usual balloon would show names and data as HTML. Ours shows only the description.
    for (role, _, colour, icon, label) in ROLES {
        writeln!(
            out,
            "<Style id=\"{role}\"><IconStyle><color>{colour}</color><scale>{icon}</scale>\
             </IconStyle><LabelStyle><scale>{label}</scale></LabelStyle><LineStyle><color>{colour}\
             </color><width>2</width></LineStyle><BalloonStyle><text>$[description]</text>\
             </BalloonStyle></Style>"
        )?;
    }
    writeln!(
        out,
        r#"<ExtendedData><Data name="format"><value>{FORMAT}</value></Data></ExtendedData>"#
    )?;
    for (role, folder, ..) in ROLES {
        writeln!(out, "<Folder><name>{folder}</name>")?;
        for Entry { site, next_hop, facts } in &entries {
            let shape = match next_hop {
                Some(end) if role == "link" => line([at(*site), at(*end)]),
                _ if facts.role == role => {
                    let [x, y] = at(*site);
                    format!("<Point><coordinates>{x},{y}</coordinates></Point>")
                }
                _ => continue,
            };
            writeln!(out, "{}", placemark(&Facts { role, ..facts.clone() }, &shape)?)?;
        }
        writeln!(out, "</Folder>")?;
    }
    writeln!(out, "</Document></kml>")?;
    out.flush()
}

fn line(ends: [[f64; 2]; 2]) -> String {
    let piece = |&[[x, y], [to_x, to_y]]: &[[f64; 2]; 2]| {
        let coordinates = format!("<coordinates>{x},{y} {to_x},{to_y}</coordinates>");
        format!("<LineString><tessellate>1</tessellate>{coordinates}</LineString>")
    };
    match &antimeridian::cut(ends)[..] {
        [whole] => piece(whole),
        pieces => format!(
            "<MultiGeometry>{}</MultiGeometry>",
            String::from_iter(pieces.iter().map(piece))
        ),
    }
}

fn placemark(facts: &Facts, shape: &str) -> serde_json::Result<String> {
    let (mut description, mut data) = (String::new(), String::new());
    for (name, value) in facts.properties()? {
        let value = match value {
            Value::String(text) => text,
            number => number.to_string(),
        };
        description += &format!("{name}: {}<br/>", as_html(&value));
        data += &format!(r#"<Data name="{name}"><value>{}</value></Data>"#, as_xml(&value));
    }
    let (name, description, role) = (as_xml(&facts.id), as_xml(&description), facts.role);
    Ok(format!(
        "<Placemark><name>{name}</name><description>{description}</description>\
         <styleUrl>#{role}</styleUrl><ExtendedData>{data}</ExtendedData>{shape}</Placemark>"
    ))
}

/// Google Earth also fills in `$[...]`.
fn as_html(text: &str) -> String {
    as_xml(text).replace('$', "&#36;")
}

fn as_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => {
                escaped += &format!("&#{};", letter as u32)
            }
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(letter),
        }
    }
    escaped
}
