//! The one position that a feature counts as.

use crate::instance::Point;
use crate::instance::plane::longitude_near;

/// A closed outline, in either direction.
pub(in crate::formats) struct Ring {
    pub points: Vec<Point>,
    pub is_hole: bool,
}

pub(in crate::formats) enum Geometry {
    Missing,
    Points(Vec<Point>),
    /// The rings of one polygon or of several.
    Area(Vec<Ring>),
    /// A line, a curve or a collection.
    Other,
}

impl Geometry {
    /// The point itself, or the centre of area. Longitudes may wrap if it is `geographic`.
    pub fn position(self, geographic: bool) -> Result<Point, String> {
        let position = match self {
            Self::Points(points) if points.len() > 1 => {
                return Err(format!("it holds {} points, and a site has one", points.len()));
            }
            Self::Other => return Err("it is neither a point nor a polygon".to_owned()),
            Self::Missing => None,
            Self::Points(points) => points.first().copied(),
            Self::Area(rings) => centre(&rings, geographic),
        };
        let finite = position.filter(|at| at.x.is_finite() && at.y.is_finite());
        finite.ok_or_else(|| "its geometry is empty".to_owned())
    }
}

/// The rings of a polygon that lists its outline first and then its holes.
pub(in crate::formats) fn outline_then_holes(
    rings: impl IntoIterator<Item = Vec<Point>>,
) -> impl Iterator<Item = Ring> {
    rings.into_iter().enumerate().map(|(index, points)| Ring { points, is_hole: index > 0 })
}

fn centre(rings: &[Ring], geographic: bool) -> Option<Point> {
    // Offsets from one corner keep the products small, and so exact enough.
    let origin = *rings.iter().find_map(|ring| ring.points.first())?;
    let offset = |at: &Point| {
        let x = if geographic { longitude_near(at.x, origin.x) } else { at.x };
        Point::new(x - origin.x, at.y - origin.y)
    };
    let (mut area, mut moment) = (0.0, Point::default());
    for ring in rings {
        let corners = ring.points.iter().map(offset);
        let (mut ring_area, mut x, mut y) = (0.0, 0.0, 0.0);
        for (from, to) in corners.clone().zip(corners.cycle().skip(1)) {
            let cross = from.x * to.y - to.x * from.y;
            ring_area += cross;
            x += (from.x + to.x) * cross;
            y += (from.y + to.y) * cross;
        }
        let sign = if ring.is_hole { -ring_area.signum() } else { ring_area.signum() };
        area += sign * ring_area;
        moment = Point::new(moment.x + sign * x, moment.y + sign * y);
    }
    let corners = || rings.iter().flat_map(|ring| &ring.points).map(offset);
    let (low, high) = Point::extent(corners())?;
    let by_area = Point::new(moment.x / (3.0 * area), moment.y / (3.0 * area));
    // An outline that is flat or crosses itself has no centre of area within it.
    let within = (low.x..=high.x).contains(&by_area.x) && (low.y..=high.y).contains(&by_area.y);
    let centre = if within { by_area } else { Point::centre(corners())? };
    let x = origin.x + centre.x;
    let crossed = geographic && origin.x.abs() <= 180.0 && x.abs() > 180.0;
    Some(Point::new(if crossed { longitude_near(x, 0.0) } else { x }, origin.y + centre.y))
}
