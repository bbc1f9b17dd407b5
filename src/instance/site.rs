//! Positions, sites, and the indices that keep a meter from being used as a pole.

use serde::{Deserialize, Serialize};

/// A position on the instance's plane, in ground metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Metres east.
    pub x: f64,
    /// Metres north.
    pub y: f64,
}

impl Point {
    /// The point `x` metres east and `y` metres north of the origin.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The distance to `other`, in metres.
    pub fn distance(self, other: Self) -> f64 {
        self.squared_distance(other).sqrt()
    }

    #[inline]
    pub(crate) fn squared_distance(self, other: Self) -> f64 {
        let (east, north) = (self.x - other.x, self.y - other.y);
        east * east + north * north
    }

    /// The mean position, if there are any points.
    pub(crate) fn centre(points: impl IntoIterator<Item = Self>) -> Option<Self> {
        let (x, y, count) =
            points.into_iter().fold((0.0, 0.0, 0.0), |(x, y, n), p| (x + p.x, y + p.y, n + 1.0));
        (count > 0.0).then(|| Self::new(x / count, y / count))
    }

    /// The south-west and north-east corners of the box around the points, if there are any.
    pub(crate) fn extent(points: impl IntoIterator<Item = Self>) -> Option<(Self, Self)> {
        points.into_iter().map(|point| (point, point)).reduce(|(low, high), (p, _)| {
            (Self::new(low.x.min(p.x), low.y.min(p.y)), Self::new(high.x.max(p.x), high.y.max(p.y)))
        })
    }
}

/// A meter or a pole.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The id, as typed in the user's file.
    pub id: String,
    /// Where it stands.
    pub position: Point,
}

impl Site {
    /// A site at (`x`, `y`), in metres.
    pub fn new(id: impl Into<String>, x: f64, y: f64) -> Self {
        Self { id: id.into(), position: Point::new(x, y) }
    }
}

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(u32);

        impl $name {
            /// The index of the site at `position` in its list.
            pub fn new(position: usize) -> Self {
                Self(u32::try_from(position).unwrap_or(u32::MAX))
            }

            /// The site's position in its list.
            pub fn get(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type! {
    /// A position in [`Instance::meters`](crate::Instance::meters).
    MeterIndex
}

index_type! {
    /// A position in [`Instance::poles`](crate::Instance::poles).
    PoleIndex
}
