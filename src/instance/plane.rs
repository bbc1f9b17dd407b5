//! From longitude and latitude to ground metres.

use super::site::Point;

const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// The plane that touches the WGS 84 ellipsoid at one place.
///
/// Trigonometry comes from `libm`, so that positions are the same on every platform.
#[derive(Clone, Debug)]
pub(crate) struct TangentPlane {
    origin: [f64; 3],
    east: [f64; 3],
    north: [f64; 3],
}

impl TangentPlane {
    /// The plane at a longitude (`x`) and latitude (`y`).
    pub fn at(degrees: Point) -> Self {
        let (sin_lon, cos_lon) = libm::sincos(degrees.x.to_radians());
        let (sin_lat, cos_lat) = libm::sincos(degrees.y.to_radians());
        Self {
            origin: earth_centred(degrees),
            east: [-sin_lon, cos_lon, 0.0],
            north: [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
        }
    }

    /// The plane at the mean longitude and latitude, also across the 180th meridian.
    pub fn at_mean_of(degrees: impl Iterator<Item = Point> + Clone) -> Self {
        let reference = degrees.clone().next().map_or(0.0, |first| first.x);
        let unwrapped = degrees.map(|at| Point::new(longitude_near(at.x, reference), at.y));
        Self::at(Point::centre(unwrapped).unwrap_or_default())
    }

    /// Metres east and north of the place where the plane touches.
    pub fn project(&self, degrees: Point) -> Point {
        let at = earth_centred(degrees);
        let along = |axis: [f64; 3]| (0..3).map(|i| (at[i] - self.origin[i]) * axis[i]).sum();
        Point::new(along(self.east), along(self.north))
    }
}

/// The same meridian, written within half a turn of `reference`.
pub(crate) fn longitude_near(longitude: f64, reference: f64) -> f64 {
    longitude - 360.0 * ((longitude - reference) / 360.0).round()
}

/// The straight distance between two places, through the earth.
pub(crate) fn chord_m(from: Point, to: Point) -> f64 {
    let (from, to) = (earth_centred(from), earth_centred(to));
    (0..3).map(|i| (from[i] - to[i]) * (from[i] - to[i])).sum::<f64>().sqrt()
}

fn earth_centred(degrees: Point) -> [f64; 3] {
    let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
    let (sin_lon, cos_lon) = libm::sincos(degrees.x.to_radians());
    let (sin_lat, cos_lat) = libm::sincos(degrees.y.to_radians());
    let normal = EQUATORIAL_RADIUS_M / (1.0 - eccentricity_squared * sin_lat * sin_lat).sqrt();
    [
        normal * cos_lat * cos_lon,
        normal * cos_lat * sin_lon,
        normal * (1.0 - eccentricity_squared) * sin_lat,
    ]
}
