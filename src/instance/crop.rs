//! Cutting a subregion out of an instance.

use super::{Instance, Kind, Layer, Link, LinkEnd, MeterIndex, Point, PoleIndex, Site};
use crate::error::{Error, Result};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

/// Which part of an instance to keep: a box, or the meters nearest to a centre.
///
/// Coordinates are those of the instance's meter file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Crop {
    /// West, south, east, north. Sites on the edge are kept.
    #[serde(rename = "box")]
    pub bounds: Option<[f64; 4]>,
    /// How many meters to keep around the centre. Poles within their disc are kept too.
    pub meters: Option<usize>,
    #[serde(alias = "center")]
    pub centre: Option<Centre>,
    /// Picks a meter as the centre, when none is given. The default is 0.
    pub seed: Option<u64>,
}

/// `[x, y]`, or a meter's id.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "`centre` must be [x, y], or a meter's id in quotes")]
pub(crate) enum Centre {
    At([f64; 2]),
    Meter(String),
}

/// The places of the meters and of the poles to keep.
type Kept = [Vec<usize>; 2];

impl Crop {
    /// The subregion, with the sites in their old order and the credit of the whole.
    pub fn apply(&self, whole: &Instance) -> Result<Instance> {
        let ([meters, poles], suffix) = match (self.bounds, self.meters, &self.centre, self.seed) {
            (Some(bounds), None, None, None) => (within_box(whole, bounds)?, "box".to_owned()),
            (None, Some(count), Some(_), None) => (self.disc(whole, count)?, count.to_string()),
            (None, Some(count), None, seed) => {
                (self.disc(whole, count)?, format!("{count}-s{}", seed.unwrap_or(0)))
            }
            _ => {
                let cause = "a crop needs either `box`, or `meters` with `centre` or `seed`";
                return Err(Error::Usage(cause.to_owned()));
            }
        };
        let layer = |kind, places: &[usize]| {
            let site = |&place: &usize| Site {
                id: whole.sites(kind)[place].id.clone(),
                position: whole.own_position(kind, place),
            };
            Layer { crs: whole.crs(kind).clone(), sites: places.iter().map(site).collect() }
        };
        // Projecting afresh makes the crop the same problem as its files read back.
        let name = format!("{}-{suffix}", whole.name());
        let part =
            Instance::from_layers(&name, layer(Kind::Meter, &meters), layer(Kind::Pole, &poles))?;
        let details = poles.iter().map(|&place| whole.pole_details(PoleIndex::new(place)));
        let mut part = part.with_pole_details(details.collect())?;
        if let Some(links) = whole.links() {
            part = part.with_links(links_within(links, &meters, &poles))?;
        }
        Ok(Instance { credit: whole.credit.clone(), ..part })
    }

    fn disc(&self, whole: &Instance, count: usize) -> Result<Kept> {
        let (name, meters) = (whole.name(), whole.meters());
        if count == 0 || count > meters.len() {
            let cause =
                format!("cannot keep {count} meters of {name:?}, which has {}", meters.len());
            return Err(Error::Usage(cause));
        }
        let centre = match &self.centre {
            Some(Centre::At([x, y])) => point_in(whole, Point::new(*x, *y))?,
            Some(Centre::Meter(id)) => {
                let unknown = || Error::Usage(format!("{name:?} has no meter {id:?}"));
                meters.iter().find(|meter| meter.id == *id).ok_or_else(unknown)?.position
            }
            None => {
                let mut random = ChaCha8Rng::seed_from_u64(self.seed.unwrap_or(0));
                meters[random.random_range(0..meters.len() as u64) as usize].position
            }
        };
        let distance = |site: &Site| site.position.distance(centre);
        let mut nearest: Vec<usize> = (0..meters.len()).collect();
        let (_, &mut farthest, _) = nearest.select_nth_unstable_by(count - 1, |&a, &b| {
            distance(&meters[a]).total_cmp(&distance(&meters[b])).then(a.cmp(&b))
        });
        nearest.truncate(count);
        nearest.sort_unstable();
        let radius = distance(&meters[farthest]);
        Ok([nearest, places(whole.poles(), |pole| distance(pole) <= radius)])
    }
}

/// The links with both ends among these places, which rise, renumbered to match.
fn links_within(links: &[Link], meters: &[usize], poles: &[usize]) -> Vec<Link> {
    let meter = |old: MeterIndex| meters.binary_search(&old.get()).ok().map(MeterIndex::new);
    let kept = |link: &Link| {
        let to = match link.to {
            LinkEnd::Meter(relay) => LinkEnd::Meter(meter(relay)?),
            LinkEnd::Pole(pole) => {
                LinkEnd::Pole(PoleIndex::new(poles.binary_search(&pole.get()).ok()?))
            }
        };
        Some(Link::new(meter(link.from)?, to, link.packet_error_rate))
    };
    links.iter().filter_map(kept).collect()
}

/// The centre on the plane. One far outside the region is a slip, such as latitude first.
fn point_in(whole: &Instance, own: Point) -> Result<Point> {
    const LEAST_MARGIN_M: f64 = 1_000.0;
    let centre = whole.on_plane(own);
    let (low, high) = Point::extent(whole.meters().iter().map(|m| m.position)).unwrap_or_default();
    let middle = Point::new((low.x + high.x) / 2.0, (low.y + high.y) / 2.0);
    if centre.distance(middle) <= low.distance(high) + LEAST_MARGIN_M {
        Ok(centre)
    } else {
        Err(missed(whole, &format!("the centre {},{} is far from every meter", own.x, own.y)))
    }
}

fn within_box(whole: &Instance, [west, south, east, north]: [f64; 4]) -> Result<Kept> {
    let crs = whole.crs(Kind::Meter);
    // As in GeoJSON, a box whose west is past its east spans the 180th meridian.
    let wraps = crs.is_geographic() && west > 0.0 && east < 0.0;
    let inside = |at: &Point| {
        let between =
            if wraps { at.x >= west || at.x <= east } else { (west..=east).contains(&at.x) };
        between && (south..=north).contains(&at.y)
    };
    let meters = places(&whole.positions_in(crs, Kind::Meter), inside);
    if meters.is_empty() {
        return Err(missed(whole, "the box (west,south,east,north) holds no meter"));
    }
    Ok([meters, places(&whole.positions_in(crs, Kind::Pole), inside)])
}

fn places<T>(items: &[T], keep: impl Fn(&T) -> bool) -> Vec<usize> {
    (0..items.len()).filter(|&place| keep(&items[place])).collect()
}

fn missed(whole: &Instance, cause: &str) -> Error {
    let own = (0..whole.meters().len()).map(|place| whole.own_position(Kind::Meter, place));
    Error::Usage(match Point::extent(own) {
        Some((low, high)) => format!(
            "{cause}: the meters of {:?} lie within {},{},{},{}",
            whole.name(),
            low.x,
            low.y,
            high.x,
            high.y
        ),
        None => format!("{cause}: {:?} has none", whole.name()),
    })
}
