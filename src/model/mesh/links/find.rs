//! Finds the links that radios give.

use super::rate::{Rate, RateTable};
use super::{Links, Lists};
use crate::error::{Error, Result};
use crate::instance::Point;
use crate::model::ids::{Id, Per};
use crate::model::mesh::nearby::Nearby;
use crate::model::mesh::radio::Radio;

/// The most links of one kind, counting each from both ends. They take about 3 bytes each.
const MOST_LINKS: usize = 1_000_000_000;
/// How many sites are looked at to foresee the number of links.
const SAMPLE: usize = 500;
/// Sites within this share of the range of each other make do with one search of the tree.
const HUDDLE: f64 = 0.4;

impl<Site: Id> Links<Site, Site> {
    /// The links among one set of points.
    pub fn among(points: &Per<Site, Point>, radio: &Radio) -> Result<Self> {
        let mut rates = RateTable::new(radio);
        Self::find(points, None, |_| radio, |_, square_metres| rates.at(square_metres))
    }
}

impl<From: Id, To: Id> Links<From, To> {
    /// The links from one set of points to another.
    pub fn between(
        sources: &Per<From, Point>,
        targets: &Per<To, Point>,
        radio: &Radio,
    ) -> Result<Self> {
        let mut rates = RateTable::new(radio);
        Self::find(sources, Some(targets), |_| radio, |_, square_metres| rates.at(square_metres))
    }

    /// As [`Self::between`], where each source has a radio of its own.
    pub fn by_own_radios(
        sources: &Per<From, Point>,
        targets: &Per<To, Point>,
        radios: &Per<From, &Radio>,
    ) -> Result<Self> {
        let radio_of = |source| radios[From::new(source)];
        let rate = |source, square_metres: f64| {
            Rate::below(radio_of(source).packet_error_rate(square_metres.sqrt()))
        };
        Self::find(sources, Some(targets), radio_of, rate)
    }

    fn find<'a>(
        sources: &[Point],
        others: Option<&[Point]>,
        radio_of: impl Fn(usize) -> &'a Radio,
        mut rate: impl FnMut(usize, f64) -> Rate,
    ) -> Result<Self> {
        let targets = others.unwrap_or(sources);
        let range_m = (0..sources.len()).map(|it| radio_of(it).range_m()).fold(0.0, f64::max);
        let any_links = (0..sources.len()).any(|it| radio_of(it).reaches(0.0));
        let nearby = Nearby::<To>::new(if any_links { targets } else { &[] });
        let stride = sources.len().div_ceil(SAMPLE).max(1);
        let mut foreseen = 0;
        for (from, &source) in sources.iter().enumerate().step_by(stride) {
            nearby.within(source, radio_of(from).range_m(), |_| foreseen += stride);
        }
        let mut lists = Lists::new(Vec::new(), None);
        lists.reserve(foreseen + foreseen / 16, foreseen, range_m)?;
        let (mut candidates, mut places, mut squares) = (Vec::new(), Vec::new(), Vec::new());
        for (huddle, centre, radius_m) in huddles(sources, HUDDLE * range_m) {
            candidates.clear();
            nearby
                .within(centre, range_m + radius_m + 1e-6, |to| candidates.push(to.index() as u32));
            candidates.sort_unstable();
            places.clear();
            places.extend(candidates.iter().map(|&to| (targets[to as usize], 1_u64 << (to % 64))));
            squares.resize(candidates.len(), 0.0);
            let blocks = candidates.chunk_by(|a, b| a / 64 == b / 64);
            let blocks = Vec::from_iter(blocks.map(|it| (it[0] as usize / 64, it.len())));
            for from in huddle {
                let (source, most) = (sources[from], radio_of(from).squared_range());
                let (mut count, mut rest) = (0, &places[..]);
                for &(block, length) in &blocks {
                    let itself = u64::from(others.is_none() && block == from / 64) << (from % 64);
                    let mut word = 0;
                    for &(place, bit) in rest.split_off(..length).unwrap_or_default() {
                        let square = source.squared_distance(place);
                        squares[count] = square;
                        let is_link = (square <= most) & (bit != itself);
                        word |= bit * u64::from(is_link);
                        count += usize::from(is_link);
                    }
                    lists.add_word(block, word);
                }
                let needed = lists.rates.len() + count;
                if needed > lists.rates.capacity().min(MOST_LINKS) {
                    lists.reserve(needed + needed / 8, needed, range_m)?;
                }
                lists.rates.extend(squares[..count].iter().map(|&square| rate(from, square)));
                lists.end_site(needed);
            }
        }
        Ok(lists.finish())
    }
}

/// Cuts points into stretches that are at most so far across, each with a circle that holds it.
fn huddles(
    points: &[Point],
    across_m: f64,
) -> impl Iterator<Item = (std::ops::Range<usize>, Point, f64)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end;
        let (mut low, mut high) = (*points.get(start)?, points[start]);
        while let Some((wider_low, wider_high)) = points
            .get(end)
            .and_then(|&next| Point::extent([low, high, next]))
            .filter(|(low, high)| low.distance(*high) <= across_m)
        {
            (low, high, end) = (wider_low, wider_high, end + 1);
        }
        let centre = Point::new(0.5 * (low.x + high.x), 0.5 * (low.y + high.y));
        Some((start..end, centre, centre.distance(low).max(centre.distance(high))))
    })
}

impl Lists {
    fn reserve(&mut self, room: usize, expected: usize, range_m: f64) -> Result<()> {
        let more = room - self.rates.len();
        let obstacle = if expected > MOST_LINKS {
            format!("the limit is {MOST_LINKS}")
        } else if self.rates.try_reserve_exact(more).is_err() {
            format!("they need {} MB of memory, which is not to be had", room / 350_000)
        } else {
            return Ok(());
        };
        Err(Error::TooLarge(format!(
            "the sites stand so close that a range of {range_m:.0} m gives about {expected} links, and \
             {obstacle}; check the units, look for sites stacked on one point, or crop the region"
        )))
    }
}
