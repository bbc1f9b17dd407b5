//! Sparse lists of radio links.

use super::ids::{Id, Per};
use super::nearby::Nearby;
use super::radio::Radio;
use crate::error::{Error, Result};
use crate::instance::Point;
use std::iter::{Copied, Zip};
use std::marker::PhantomData;
use std::slice::Iter;

/// The most links of one kind, counting each from both ends. They take 8 bytes each.
pub(crate) const MOST_LINKS: usize = 1_000_000_000;
/// How many sites are looked at to foresee the number of links.
const SAMPLE: usize = 500;

/// The far ends of one site's links, with their packet error rates.
pub(crate) type Ends<'a, To> = Zip<Copied<Iter<'a, To>>, Copied<Iter<'a, f32>>>;

/// For each site, the sites that it has a link to, in rising order.
#[derive(Clone, Debug)]
pub(crate) struct Links<From, To> {
    starts: Vec<u32>,
    targets: Vec<To>,
    /// Rounded down, so that a bound may rest on them. The verifier works them out afresh.
    error_rates: Vec<f32>,
    /// In full, where one radio cannot give them from the links' lengths.
    exact_rates: Option<Vec<f64>>,
    from: PhantomData<From>,
}

impl<From, To> Default for Links<From, To> {
    fn default() -> Self {
        Self {
            starts: vec![0],
            targets: Vec::new(),
            error_rates: Vec::new(),
            exact_rates: None,
            from: PhantomData,
        }
    }
}

impl<Site: Id> Links<Site, Site> {
    /// The links among one set of points.
    pub fn among(points: &Per<Site, Point>, radio: &Radio) -> Result<Self> {
        Self::find(points, None, |_| radio)
    }

    /// Those links that lead to the given sites, which are in rising order.
    pub fn towards(&self, sites: &[Site]) -> Self {
        self.reversed_from(sites.iter().copied(), self.starts.len() - 1)
    }
}

impl<From: Id, To: Id> Links<From, To> {
    /// The links from one set of points to another.
    pub fn between(
        sources: &Per<From, Point>,
        targets: &Per<To, Point>,
        radio: &Radio,
    ) -> Result<Self> {
        Self::find(sources, Some(targets), |_| radio)
    }

    /// As [`Self::between`], where each source has a radio of its own.
    pub fn by_own_radios(
        sources: &Per<From, Point>,
        targets: &Per<To, Point>,
        radios: &Per<From, &Radio>,
    ) -> Result<Self> {
        Self::find(sources, Some(targets), |source| radios[From::new(source)])
    }

    /// These links and no others, each given once with its error rate.
    pub fn listed(source_count: usize, mut list: Vec<(From, To, f64)>) -> Self {
        list.sort_unstable_by_key(|&(from, to, _)| (from, to));
        let mut links =
            Self { exact_rates: Some(list.iter().map(|link| link.2).collect()), ..Self::default() };
        let mut rest = list.into_iter().peekable();
        for source in From::all(source_count) {
            while let Some((_, target, rate)) = rest.next_if(|link| link.0 == source) {
                links.push(target, rounded_down(rate));
            }
            links.end_site();
        }
        links
    }

    /// Keeps each link's error rate in full.
    pub fn with_exact_rates(self, rate: impl Fn(From, To) -> f64) -> Self {
        let mut rates = Vec::with_capacity(self.len());
        for source in From::all(self.starts.len() - 1) {
            rates.extend(self.targets(source).iter().map(|&target| rate(source, target)));
        }
        Self { exact_rates: Some(rates), ..self }
    }

    fn find<'a>(
        sources: &[Point],
        others: Option<&[Point]>,
        radio_of: impl Fn(usize) -> &'a Radio,
    ) -> Result<Self> {
        let (targets, mutual) = (others.unwrap_or(sources), others.is_none());
        let range_m = (0..sources.len()).map(|it| radio_of(it).range_m()).fold(0.0, f64::max);
        let any_links = (0..sources.len()).any(|it| radio_of(it).reaches(0.0));
        let nearby = Nearby::<To>::new(if any_links { targets } else { &[] });
        let stride = sources.len().div_ceil(SAMPLE).max(1);
        let mut foreseen = 0;
        for (from, &source) in sources.iter().enumerate().step_by(stride) {
            nearby.within(source, radio_of(from).range_m(), |_| foreseen += stride);
        }
        let mut links = Self::default();
        links.reserve(foreseen + foreseen / 16, foreseen, range_m)?;
        let mut found = Vec::new();
        // Where each earlier site's list has its link back to the current one.
        let mut twins = vec![0; if mutual { sources.len() } else { 0 }];
        for (&source, from) in sources.iter().zip(0_usize..) {
            let radio = radio_of(from);
            found.clear();
            nearby.within(source, radio.range_m(), |to| found.push(to));
            found.sort_unstable();
            let needed = links.len() + found.len();
            if needed > links.targets.capacity().min(MOST_LINKS) {
                links.reserve(needed + needed / 8, needed, range_m)?;
            }
            for &target in &found {
                let to = target.index();
                let metres = source.distance(targets[to]);
                if mutual && to <= from {
                    if to == from {
                        twins[to] = links.len();
                    } else if radio.reaches(metres) {
                        links.push(target, links.error_rates[twins[to]]);
                        twins[to] += 1;
                    }
                } else if let Some(rate) = radio.link(metres) {
                    links.push(target, rounded_down(rate));
                }
            }
            links.end_site();
        }
        Ok(links)
    }

    fn reserve(&mut self, room: usize, expected: usize, range_m: f64) -> Result<()> {
        let more = room - self.len();
        let obstacle = if expected > MOST_LINKS {
            format!("the limit is {MOST_LINKS}")
        } else if self.targets.try_reserve_exact(more).is_err()
            || self.error_rates.try_reserve_exact(more).is_err()
        {
            format!("they need {} MB of memory, which is not to be had", room / 125_000)
        } else {
            return Ok(());
        };
        Err(Error::TooLarge(format!(
            "the sites stand so close that a range of {range_m:.0} m gives about {expected} links, and \
             {obstacle}; check the units, look for sites stacked on one point, or crop the region"
        )))
    }

    fn push(&mut self, target: To, error_rate: f32) {
        self.targets.push(target);
        self.error_rates.push(error_rate);
    }

    fn end_site(&mut self) {
        self.starts.push(self.targets.len() as u32);
    }

    fn span(&self, site: From) -> std::ops::Range<usize> {
        self.starts[site.index()] as usize..self.starts[site.index() + 1] as usize
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn targets(&self, site: From) -> &[To] {
        &self.targets[self.span(site)]
    }

    /// A site's links, as the far end and the packet error rate.
    pub fn of(&self, site: From) -> Ends<'_, To> {
        let span = self.span(site);
        self.targets[span.clone()].iter().copied().zip(self.error_rates[span].iter().copied())
    }

    pub fn error_rate(&self, from: From, to: To) -> Option<f32> {
        let offset = self.targets(from).binary_search(&to).ok()?;
        Some(self.error_rates[self.span(from).start + offset])
    }

    /// `None` unless the rates are kept in full. Then it holds the rate, if there is such a link.
    pub fn exact_rate(&self, from: From, to: To) -> Option<Option<f64>> {
        let rates = &self.exact_rates.as_ref()?[self.span(from)];
        Some(self.targets(from).binary_search(&to).ok().map(|offset| rates[offset]))
    }

    pub fn worst_error_rate(&self) -> f32 {
        self.error_rates.iter().copied().fold(0.0, f32::max)
    }

    /// Adds up a value over a site's neighbours.
    pub fn sum(&self, site: From, values: &Per<To, f64>) -> f64 {
        self.combine(site, values, 0.0, |sum, value| sum + value)
    }

    /// Multiplies a value over a site's neighbours.
    pub fn product(&self, site: From, values: &Per<To, f64>) -> f64 {
        self.combine(site, values, 1.0, |product, value| product * value)
    }

    /// Four running results keep the processor from waiting on each operation in turn.
    fn combine(
        &self,
        site: From,
        values: &Per<To, f64>,
        unit: f64,
        join: impl Fn(f64, f64) -> f64,
    ) -> f64 {
        let (quads, rest) = self.targets(site).as_chunks::<4>();
        let mut lanes = [unit; 4];
        for quad in quads {
            for (lane, &target) in lanes.iter_mut().zip(quad) {
                *lane = join(*lane, values[target]);
            }
        }
        let rest = rest.iter().map(|&target| values[target]);
        lanes.into_iter().chain(rest).fold(unit, join)
    }

    /// The same links, listed from their far ends.
    pub fn reversed(&self, target_count: usize) -> Links<To, From> {
        self.reversed_from(From::all(self.starts.len() - 1), target_count)
    }

    fn reversed_from(
        &self,
        sources: impl Iterator<Item = From> + Clone,
        target_count: usize,
    ) -> Links<To, From> {
        let mut starts = vec![0; target_count + 1];
        for &target in sources.clone().flat_map(|source| self.targets(source)) {
            starts[target.index() + 1] += 1;
        }
        for site in 0..target_count {
            starts[site + 1] += starts[site];
        }
        let (mut next, total) = (starts.clone(), starts[target_count] as usize);
        let (mut targets, mut error_rates) = (vec![From::ABSENT; total], vec![0.0; total]);
        for source in sources {
            for (target, rate) in self.of(source) {
                let slot = &mut next[target.index()];
                (targets[*slot as usize], error_rates[*slot as usize]) = (source, rate);
                *slot += 1;
            }
        }
        Links { starts, targets, error_rates, exact_rates: None, from: PhantomData }
    }

    /// The links of some sources, with targets renumbered in their order, or [`Id::ABSENT`].
    pub fn restricted(&self, sources: &[From], renumbered: &Per<To, To>) -> Self {
        let most = sources.iter().map(|&source| self.span(source).len()).sum();
        let mut links = Self::default();
        links.targets.reserve_exact(most);
        links.error_rates.reserve_exact(most);
        for &source in sources {
            for (target, rate) in self.of(source) {
                if renumbered[target] != To::ABSENT {
                    links.push(renumbered[target], rate);
                }
            }
            links.end_site();
        }
        links.exact_rates = self.exact_rates.as_ref().map(|rates| {
            let places = sources.iter().flat_map(|&source| self.span(source));
            places
                .filter(|&at| renumbered[self.targets[at]] != To::ABSENT)
                .map(|at| rates[at])
                .collect()
        });
        links
    }
}

fn rounded_down(rate: f64) -> f32 {
    let near = rate as f32;
    if f64::from(near) > rate { near.next_down() } else { near }
}
