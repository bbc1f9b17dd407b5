//! Longitudes as GeoJSON and KML want them: from -180 to 180, and no line across that edge.

use crate::instance::crs::Crs;
use crate::instance::plane::longitude_near;
use crate::instance::{Instance, Kind, Point};

pub(super) fn positions_in(instance: &Instance, crs: &Crs, kind: Kind) -> Vec<Point> {
    let mut positions = instance.positions_in(crs, kind);
    for at in positions.iter_mut().filter(|at| crs.is_geographic() && at.x.abs() > 180.0) {
        // Rounding drops the noise of the subtraction.
        at.x = (longitude_near(at.x, 0.0) * 1e12).round() / 1e12;
    }
    positions
}

/// The short way between two places, in two pieces if it crosses the 180th meridian.
pub(super) fn cut([from, to]: [[f64; 2]; 2]) -> Vec<[[f64; 2]; 2]> {
    let (edge, beyond) = (180_f64.copysign(from[0]), longitude_near(to[0], from[0]));
    if beyond == to[0] {
        vec![[from, to]]
    } else if from[0] == edge {
        vec![[[-edge, from[1]], to]]
    } else if beyond == edge {
        vec![[from, [edge, to[1]]]]
    } else {
        let latitude = from[1] + (to[1] - from[1]) * (edge - from[0]) / (beyond - from[0]);
        vec![[from, [edge, latitude]], [[-edge, latitude], to]]
    }
}
