//! The placemarks of a KML file. Its folders are its layers.

use super::features::{Columns, Feature};
use crate::error::Result;
use crate::formats::intake::names::{listed, mentions_only, same_name};
use crate::formats::intake::records::Intake;
use crate::formats::text::quoted;
use crate::formats::value::geometry::{Geometry, Ring};
use crate::formats::xml::{self, Attributes, Place, Step};
use crate::instance::{Kind, Point};
use std::collections::BTreeSet;

/// What a placemark's own `id` attribute is called among its fields.
const PLACEMARK_ID: &str = "placemark id";
const NUMBER_TYPES: [&str; 6] = ["int", "uint", "short", "ushort", "float", "double"];

pub(in crate::formats) fn read(intake: &mut Intake, text: &str) -> Result<()> {
    intake.note("KML");
    xml::check_count(intake.file(), text, "Placemark")?;
    let mut scan = Scan::default();
    xml::walk(intake.file(), text, |step, place| scan.take(step, place))?;
    for line in &scan.links {
        intake.warn(format!("line {line} links to another file, which is not read"));
    }
    let features = choose_folders(intake, &scan.folders, scan.features)?;
    scan.columns.hand_in(intake, features, &["name", PLACEMARK_ID])
}

/// Takes the folder that was asked for, or those named after the kind, or else everything.
fn choose_folders(
    intake: &mut Intake,
    folders: &[Folder],
    features: Vec<(Feature, Option<usize>)>,
) -> Result<Vec<Feature>> {
    let around = |folder| std::iter::successors(folder, |&at: &usize| folders[at].parent);
    let kind_of = |at: usize| {
        [Kind::Meter, Kind::Pole].into_iter().find(|&kind| mentions_only(&folders[at].name, kind))
    };
    // The outermost name is often the file's, and says nothing of single placemarks.
    let kinds =
        Vec::from_iter((0..folders.len()).map(|at| folders[at].parent.and_then(|_| kind_of(at))));
    let kind_in = |folder| around(folder).find_map(|at| kinds[at]);
    let of_links =
        folders.iter().find(|it| intake.links.is_some() && intake.is_subject_of(&it.name));
    let (kind, wanted) =
        (intake.kind, intake.wanted_layer().or(of_links.map(|it| it.name.as_str())));
    let by_kind = intake.links.is_none() && features.iter().any(|it| kind_in(it.1) == Some(kind));
    let is_taken = |folder| match wanted {
        Some(name) => around(folder).any(|at| same_name(&folders[at].name, name)),
        None => !by_kind || kind_in(folder) == Some(kind),
    };
    let (taken, left): (Vec<_>, Vec<_>) = features.into_iter().partition(|it| is_taken(it.1));
    if wanted.is_some() && taken.is_empty() {
        let names = Vec::from_iter(folders.iter().map(|folder| folder.name.clone()));
        return Err(intake.unclear_layer(&listed(&names)));
    }
    if wanted.is_some() || by_kind {
        intake.take_layer(!left.is_empty());
    } else if !intake.source.holds_both {
        let used = BTreeSet::from_iter(taken.iter().filter_map(|it| it.1));
        let names = Vec::from_iter(used.into_iter().map(|at| folders[at].name.clone()));
        if names.len() > 1 {
            let (names, subject) = (listed(&names), intake.subject());
            intake.warn(format!(
                "the folders {names} are all read as {subject}; `import --{subject}-layer` picks one"
            ));
        }
    }
    for (feature, _) in left.iter().filter(|it| kind_in(it.1).is_none_or(|named| named == kind)) {
        intake.skip_at(feature.line, "in another folder");
    }
    Ok(taken.into_iter().map(|(feature, _)| feature).collect())
}

struct Folder {
    name: String,
    parent: Option<usize>,
    depth: usize,
}

#[derive(Default)]
struct Scan {
    columns: Columns,
    /// Each with its innermost folder.
    features: Vec<(Feature, Option<usize>)>,
    folders: Vec<Folder>,
    /// The lines of links to other files.
    links: Vec<u64>,
    folder: Option<usize>,
    open: Option<Placemark>,
    /// Since the last start tag.
    text: String,
}

#[derive(Default)]
struct Placemark {
    line: u64,
    depth: usize,
    fields: Vec<(usize, String)>,
    /// The column of the open `Data` or `SimpleData`.
    column: Option<usize>,
    points: Vec<Point>,
    rings: Vec<Ring>,
    /// Whether the open boundary is a hole.
    boundary: Option<bool>,
    has_line: bool,
    fault: Option<String>,
}

impl Scan {
    fn take(&mut self, step: Step, place: Place) -> Result<(), String> {
        match step {
            Step::Start("Placemark", _) if self.open.is_some() => {
                return Err("a placemark is within another".to_owned());
            }
            Step::Start(name, attributes) => self.start(name, &attributes, place),
            Step::Text(piece) => self.text += piece,
            Step::End(name) => self.end(name, place.depth),
        }
        Ok(())
    }

    fn start(&mut self, name: &str, attributes: &Attributes, Place { line, depth }: Place) {
        self.text.clear();
        match (name, &mut self.open) {
            ("Document" | "Folder", None) => {
                self.folders.push(Folder { name: String::new(), parent: self.folder, depth });
                self.folder = Some(self.folders.len() - 1);
            }
            ("SimpleField", None) if NUMBER_TYPES.contains(&&*attributes.get("type")) => {
                self.columns.numeric.insert(attributes.get("name").into());
            }
            ("NetworkLink", None) => self.links.push(line),
            ("Placemark", open) => {
                let id = Some(attributes.get("id")).filter(|id| !id.is_empty());
                let fields =
                    Vec::from_iter(id.map(|id| (self.columns.named(PLACEMARK_ID), id.into())));
                *open = Some(Placemark { line, depth, fields, ..Placemark::default() });
            }
            ("Data" | "SimpleData", Some(open)) => {
                open.column = Some(self.columns.named(&attributes.get("name")));
            }
            ("outerBoundaryIs" | "innerBoundaryIs", Some(open)) => {
                open.boundary = Some(name == "innerBoundaryIs");
            }
            ("LineString" | "LinearRing" | "Track" | "Model", Some(open)) => {
                open.has_line |= open.boundary.is_none();
            }
            _ => {}
        }
    }

    fn end(&mut self, name: &str, depth: usize) {
        let text = std::mem::take(&mut self.text);
        let folder = self.folder.map(|at| &mut self.folders[at]);
        match (name, &mut self.open, folder) {
            ("name", None, Some(folder)) if depth == folder.depth + 1 => {
                folder.name = text.trim().into()
            }
            ("Document" | "Folder", None, Some(folder)) => self.folder = folder.parent,
            ("name" | "description", Some(open), _) if depth == open.depth + 1 => {
                open.fields.push((self.columns.named(name), text));
            }
            ("value" | "SimpleData", Some(open), _) => {
                open.fields.extend(open.column.take().map(|column| (column, text)));
            }
            ("coordinates", Some(open), _) => match (coordinates(&text), open.boundary) {
                (Some(points), Some(is_hole)) => open.rings.push(Ring { points, is_hole }),
                (Some(points), None) => open.points.extend(points),
                (None, _) => {
                    let text = quoted(text.trim());
                    open.fault = Some(format!("the coordinates {text} are not longitude,latitude"));
                }
            },
            ("outerBoundaryIs" | "innerBoundaryIs", Some(open), _) => open.boundary = None,
            ("Placemark", open, _) => {
                self.features.extend(open.take().map(|it| (it.into_feature(), self.folder)));
            }
            _ => {}
        }
    }
}

impl Placemark {
    fn into_feature(self) -> Feature {
        // A point beside a polygon only places its label.
        let geometry = match (self.has_line, self.rings.is_empty()) {
            (true, _) => Geometry::Other,
            (false, false) => Geometry::Area(self.rings),
            (false, true) => Geometry::Points(self.points),
        };
        let position = self.fault.map_or_else(|| geometry.position(true), Err);
        Feature { line: self.line, position, fields: self.fields }
    }
}

/// Tuples stand apart by spaces, which some writers also put after the commas within them.
fn coordinates(text: &str) -> Option<Vec<Point>> {
    let tight = Vec::from_iter(text.split(',').map(str::trim)).join(",");
    let point = |tuple: &str| {
        let numbers: Option<Vec<f64>> = tuple.split(',').map(|it| it.parse().ok()).collect();
        match numbers?[..] {
            [x, y] | [x, y, _] => Some(Point::new(x, y)),
            _ => None,
        }
    };
    tight.split_whitespace().map(point).collect()
}
