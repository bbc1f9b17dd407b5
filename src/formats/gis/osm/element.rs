//! What both OpenStreetMap encodings are read into.

use crate::error::Result;
use crate::instance::Point;

/// Values of `building` that rarely have a meter of their own.
const UNMETERED: [&str; 8] =
    ["carport", "garage", "garages", "greenhouse", "hut", "roof", "ruins", "shed"];

/// Takes each element of a file. An error ends the scan.
pub(super) type Visit<'a> = &'a mut dyn FnMut(Element) -> Result<()>;

pub(super) struct Element {
    pub id: i64,
    pub tags: Tags,
    pub shape: Shape,
    /// The middle of its box, which Overpass gives for `out center`.
    pub centre: Option<Point>,
}

pub(super) enum Shape {
    Node(Point),
    Way(Way),
    /// Its member ways.
    Relation(Vec<Member>),
}

#[derive(Clone, Default)]
pub(super) struct Way {
    pub nodes: Vec<i64>,
    /// The position of each node, in files that put them on the way.
    pub points: Vec<Option<Point>>,
}

impl Way {
    /// Its own positions, if it has them all.
    pub fn own_points(&self) -> Option<Vec<Point>> {
        self.points.iter().copied().collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
    }
}

pub(super) struct Member {
    pub way: i64,
    pub is_hole: bool,
    /// What the relation itself holds of the way.
    pub inline: Way,
}

impl Member {
    /// `None` for a role that is no part of an outline.
    pub fn new(way: i64, role: &str) -> Option<Self> {
        ["outer", "inner", "outline", ""].contains(&role).then_some(Self {
            way,
            is_hole: role == "inner",
            inline: Way::default(),
        })
    }
}

/// What the tags say, as far as it matters here.
#[derive(Clone, Copy, Default)]
pub(super) struct Tags {
    pub building: bool,
    pub unmetered: bool,
    pub address: bool,
    pub pole: bool,
    pub street_lamp: bool,
}

impl Tags {
    pub fn add(&mut self, key: &str, value: &str) {
        match (key, value) {
            ("building", "no" | "entrance") => {}
            ("building", _) => (self.building, self.unmetered) = (true, UNMETERED.contains(&value)),
            ("addr:housenumber", _) => self.address = true,
            ("power", "pole") | ("man_made", "utility_pole") => self.pole = true,
            ("highway", "street_lamp") => self.street_lamp = true,
            _ => {}
        }
    }

    pub fn of<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut tags = Self::default();
        pairs.for_each(|(key, value)| tags.add(key, value));
        tags
    }
}

impl Element {
    /// The usual short form, such as `w84791031`.
    pub fn label(&self) -> String {
        let letter = match self.shape {
            Shape::Node(_) => 'n',
            Shape::Way(_) => 'w',
            Shape::Relation(_) => 'r',
        };
        format!("{letter}{}", self.id)
    }
}
