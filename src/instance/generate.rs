//! Seeded areas: poles along streets, and homes beside them.

use super::{Instance, Point, Site};
use crate::error::{Error, Result};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

const MOST_SITES: usize = 20_000_000;
const MOST_STREET_PIECES: f64 = 5e7;
/// Streets are cut into straight pieces of about this length.
const PIECE_M: f64 = 100.0;

/// The kind of area.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Layout {
    /// Hamlets and farms on roads 700 m apart
    Rural,
    /// Evenly built-up streets 240 m apart
    Suburban,
    /// Close-set buildings on streets 110 m apart
    Urban,
    /// Dense neighbourhoods that thin out along a main road
    Town,
    /// No streets: every site anywhere, with equal chance
    Uniform,
}

/// What a layout looks like, unless the recipe says otherwise.
struct Look {
    meters_per_km2: f64,
    poles_per_meter: f64,
    street_spacing_m: f64,
    /// The least and the greatest distance from a street to a home.
    setback_m: (f64, f64),
}

impl Layout {
    fn look(self) -> Look {
        let (meters_per_km2, poles_per_meter, street_spacing_m, setback_m) = match self {
            Self::Rural => (25.0, 0.9, 700.0, (15.0, 90.0)),
            Self::Suburban => (500.0, 0.1, 240.0, (10.0, 30.0)),
            Self::Urban => (1000.0, 0.15, 110.0, (6.0, 25.0)),
            Self::Town => (200.0, 0.1, 200.0, (10.0, 35.0)),
            Self::Uniform => (500.0, 0.25, f64::INFINITY, (0.0, 0.0)),
        };
        Look { meters_per_km2, poles_per_meter, street_spacing_m, setback_m }
    }
}

/// Everything that decides a generated instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Recipe {
    pub layout: Layout,
    pub meters: usize,
    /// By default, the layout's usual share of the meters.
    pub poles: Option<usize>,
    /// Meters per km², which sets the area. By default, the layout's usual density.
    pub density: Option<f64>,
    /// The area's length from west to east. By default it is a square.
    pub length_km: Option<f64>,
    #[serde(default)]
    pub seed: u64,
}

struct StreetPiece {
    from: Point,
    to: Point,
    /// Homes per metre, relative to other pieces.
    built_up: f64,
}

impl Recipe {
    pub fn new(layout: Layout, meters: usize, seed: u64) -> Self {
        Self { layout, meters, poles: None, density: None, length_km: None, seed }
    }

    /// The instance, named after the layout, meter count and seed. Positions are whole centimetres.
    pub fn generate(&self) -> Result<Instance> {
        let look = self.layout.look();
        let pole_count = self
            .poles
            .unwrap_or_else(|| (self.meters as f64 * look.poles_per_meter).ceil() as usize);
        if self.meters.max(pole_count) > MOST_SITES {
            return Err(Error::TooLarge(format!(
                "at most {MOST_SITES} meters or poles are generated"
            )));
        }
        let corner = self.far_corner(&look)?;
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let (meters, poles) = if self.layout == Layout::Uniform {
            let mut scatter = |count| -> Vec<Point> {
                let mut along = |length: f64| length * random.random::<f64>();
                (0..count).map(|_| Point::new(along(corner.x), along(corner.y))).collect()
            };
            (scatter(self.meters), scatter(pole_count))
        } else {
            let streets = self.streets(corner, &look, &mut random);
            let homes =
                line_streets(&streets, self.meters, look.setback_m, &mut random, |it| it.built_up);
            (homes, line_streets(&streets, pole_count, (3.0, 5.0), &mut random, |_| 1.0))
        };
        let sites = |prefix: char, points: Vec<Point>| {
            let snap = |metres: f64, most: f64| (metres.clamp(0.0, most) * 100.0).round() / 100.0;
            let site = |(number, at): (usize, Point)| {
                Site::new(
                    format!("{prefix}{}", number + 1),
                    snap(at.x, corner.x),
                    snap(at.y, corner.y),
                )
            };
            points.into_iter().enumerate().map(site).collect()
        };
        let name = format!("{:?}-{}-s{}", self.layout, self.meters, self.seed).to_lowercase();
        Instance::new(name, sites('m', meters), sites('p', poles))
    }

    fn far_corner(&self, look: &Look) -> Result<Point> {
        let density = self.density.unwrap_or(look.meters_per_km2);
        let area_km2 = self.meters.max(1) as f64 / density;
        let length_km = self.length_km.unwrap_or(area_km2.sqrt());
        for (key, value) in [("density", density), ("length_km", length_km)] {
            if !(value > 0.0 && value.is_finite()) {
                return Err(Error::Usage(format!("`{key}` must be above 0, and is {value}")));
            }
        }
        let corner = Point::new(1e3 * length_km, 1e3 * area_km2 / length_km);
        let pieces = (corner.x * corner.y / look.street_spacing_m * 2.0 + corner.x) / PIECE_M;
        if pieces > MOST_STREET_PIECES || corner.x.max(corner.y) > 1e6 {
            return Err(Error::TooLarge(format!(
                "an area of {length_km:.3} by {:.3} km is too large to generate; raise `density`",
                corner.y / 1e3
            )));
        }
        Ok(corner)
    }

    /// A grid of gently winding streets. A strip too narrow for a grid gets one road.
    fn streets(&self, corner: Point, look: &Look, random: &mut ChaCha8Rng) -> Vec<StreetPiece> {
        let spacing = look.street_spacing_m;
        let roads = (corner.y / spacing).round().max(1.0) as usize;
        let cross_streets = if roads > 1 { (corner.x / spacing).round() as usize } else { 0 };
        let neighbourhoods: Vec<(Point, f64)> = (0..9)
            .map(|_| {
                let x = corner.x * (0.15 + 0.7 * random.random::<f64>());
                let y = corner.y * random.random_range(0.2..0.8);
                (Point::new(x, y), (corner.x * corner.y).sqrt() * random.random_range(0.05..0.12))
            })
            .collect();
        let mut pieces = Vec::new();
        for street in 0..roads + cross_streets {
            let eastward = street < roads;
            let (length, lane, place) = if eastward {
                (corner.x, corner.y / roads as f64, street)
            } else {
                (corner.y, corner.x / cross_streets as f64, street - roads)
            };
            let (phase, wave_m) =
                (random.random_range(0.0..6.0), spacing * random.random_range(0.8..1.6));
            let count = (length / PIECE_M).ceil() as usize;
            let point = |step: usize| {
                let along = length * step as f64 / count as f64;
                let across = lane * (place as f64 + 0.5 + 0.15 * libm::sin(phase + along / wave_m));
                if eastward { Point::new(along, across) } else { Point::new(across, along) }
            };
            for step in 0..count {
                let (from, to, luck) = (point(step), point(step + 1), random.random::<f64>());
                let built_up = match self.layout {
                    Layout::Rural => 0.03 + luck * luck * luck * luck,
                    Layout::Town => {
                        let pull = |&(centre, radius): &(Point, f64)| {
                            libm::exp(-0.5 * (from.distance(centre) / radius).powi(2))
                        };
                        let pull = neighbourhoods.iter().map(pull).sum::<f64>().min(1.0);
                        let main_road = street == roads / 2;
                        if pull < 0.12 && !main_road {
                            continue;
                        }
                        pull * (0.5 + luck) + 0.1 * luck * luck * luck
                    }
                    _ => 0.5 + luck,
                };
                pieces.push(StreetPiece { from, to, built_up });
            }
        }
        pieces
    }
}

/// Puts one site at random in each of `count` stretches of street of equal weight.
fn line_streets(
    streets: &[StreetPiece],
    count: usize,
    (near_m, far_m): (f64, f64),
    random: &mut ChaCha8Rng,
    per_metre: impl Fn(&StreetPiece) -> f64,
) -> Vec<Point> {
    let weight = |piece: &StreetPiece| piece.from.distance(piece.to) * per_metre(piece);
    let stretch = streets.iter().map(weight).sum::<f64>() / count as f64;
    let (mut current, mut passed) = (0, 0.0);
    let place = |number: usize| {
        let position = stretch * (number as f64 + random.random::<f64>());
        while current + 1 < streets.len() && passed + weight(&streets[current]) < position {
            passed += weight(&streets[current]);
            current += 1;
        }
        let piece = &streets[current];
        let (east, north) = (piece.to.x - piece.from.x, piece.to.y - piece.from.y);
        let along = (position - passed) / weight(piece);
        let side = if random.random() { 1.0 } else { -1.0 };
        let aside = side * random.random_range(near_m..far_m) / piece.from.distance(piece.to);
        Point::new(
            piece.from.x + along * east - aside * north,
            piece.from.y + along * north + aside * east,
        )
    };
    (0..count).map(place).collect()
}
