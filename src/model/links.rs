//! Sparse lists of radio links.

use super::nearby::Nearby;
use super::radio::Radio;
use crate::error::{Error, Result};
use crate::instance::Point;

/// The most links of one kind, counting each from both ends. They take 8 bytes each.
pub(crate) const MOST_LINKS: usize = 1_000_000_000;
/// How many sites are looked at to foresee the number of links.
const SAMPLE: usize = 500;
/// Marks a site that a renumbering leaves out.
pub(crate) const ABSENT: u32 = u32::MAX;

/// For each site, the sites that it has a link to, in rising order.
#[derive(Clone, Debug)]
pub(crate) struct Links {
    starts: Vec<u32>,
    targets: Vec<u32>,
    /// Rounded down, so that a bound may rest on them. The verifier works them out afresh.
    error_rates: Vec<f32>,
}

impl Default for Links {
    fn default() -> Self {
        Self { starts: vec![0], targets: Vec::new(), error_rates: Vec::new() }
    }
}

impl Links {
    /// The links among one set of points.
    pub fn among(points: &[Point], radio: &Radio) -> Result<Self> {
        Self::find(points, None, radio)
    }

    /// The links from one set of points to another.
    pub fn between(sources: &[Point], targets: &[Point], radio: &Radio) -> Result<Self> {
        Self::find(sources, Some(targets), radio)
    }

    fn find(sources: &[Point], others: Option<&[Point]>, radio: &Radio) -> Result<Self> {
        let (targets, mutual) = (others.unwrap_or(sources), others.is_none());
        let nearby = Nearby::new(if radio.reaches(0.0) { targets } else { &[] });
        let stride = sources.len().div_ceil(SAMPLE).max(1);
        let mut foreseen = 0;
        for &source in sources.iter().step_by(stride) {
            nearby.within(source, radio.range_m(), |_| foreseen += stride);
        }
        let mut links = Self::default();
        links.reserve(foreseen + foreseen / 16, foreseen, radio)?;
        let mut found = Vec::new();
        // Where each earlier site's list has its link back to the current one.
        let mut twins = vec![0; if mutual { sources.len() } else { 0 }];
        for (&source, from) in sources.iter().zip(0..) {
            found.clear();
            nearby.within(source, radio.range_m(), |to| found.push(to));
            found.sort_unstable();
            let needed = links.len() + found.len();
            if needed > links.targets.capacity().min(MOST_LINKS) {
                links.reserve(needed + needed / 8, needed, radio)?;
            }
            for &to in &found {
                let metres = source.distance(targets[to as usize]);
                if mutual && to <= from {
                    if to == from {
                        twins[to as usize] = links.len();
                    } else if radio.reaches(metres) {
                        links.push(to, links.error_rates[twins[to as usize]]);
                        twins[to as usize] += 1;
                    }
                } else if let Some(rate) = radio.link(metres) {
                    let near = rate as f32;
                    links.push(to, if f64::from(near) > rate { near.next_down() } else { near });
                }
            }
            links.end_site();
        }
        Ok(links)
    }

    fn reserve(&mut self, room: usize, expected: usize, radio: &Radio) -> Result<()> {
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
            "the sites stand so close that a range of {:.0} m gives about {expected} links, and \
             {obstacle}; check the units, look for sites stacked on one point, or crop the region",
            radio.range_m()
        )))
    }

    fn push(&mut self, target: u32, error_rate: f32) {
        self.targets.push(target);
        self.error_rates.push(error_rate);
    }

    fn end_site(&mut self) {
        self.starts.push(self.targets.len() as u32);
    }

    fn span(&self, site: u32) -> std::ops::Range<usize> {
        self.starts[site as usize] as usize..self.starts[site as usize + 1] as usize
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn targets(&self, site: u32) -> &[u32] {
        &self.targets[self.span(site)]
    }

    /// A site's links, as the far end and the packet error rate.
    pub fn of(&self, site: u32) -> impl Iterator<Item = (u32, f32)> + Clone + '_ {
        let span = self.span(site);
        self.targets[span.clone()].iter().copied().zip(self.error_rates[span].iter().copied())
    }

    pub fn error_rate(&self, from: u32, to: u32) -> Option<f32> {
        let offset = self.targets(from).binary_search(&to).ok()?;
        Some(self.error_rates[self.span(from).start + offset])
    }

    pub fn worst_error_rate(&self) -> f32 {
        self.error_rates.iter().copied().fold(0.0, f32::max)
    }

    /// Adds up a value over a site's neighbours.
    pub fn sum(&self, site: u32, values: &[f64]) -> f64 {
        self.combine(site, values, 0.0, |sum, value| sum + value)
    }

    /// Multiplies a value over a site's neighbours.
    pub fn product(&self, site: u32, values: &[f64]) -> f64 {
        self.combine(site, values, 1.0, |product, value| product * value)
    }

    /// Four running results keep the processor from waiting on each operation in turn.
    fn combine(&self, site: u32, values: &[f64], unit: f64, join: impl Fn(f64, f64) -> f64) -> f64 {
        let (quads, rest) = self.targets(site).as_chunks::<4>();
        let mut lanes = [unit; 4];
        for quad in quads {
            for (lane, &target) in lanes.iter_mut().zip(quad) {
                *lane = join(*lane, values[target as usize]);
            }
        }
        let rest = rest.iter().map(|&target| values[target as usize]);
        lanes.into_iter().chain(rest).fold(unit, join)
    }

    /// The same links, listed from their far ends.
    pub fn reversed(&self, target_count: usize) -> Self {
        self.reversed_from(0..self.starts.len() as u32 - 1, target_count)
    }

    /// Of links among one set of sites, those that lead to the given ones, which are in rising order.
    pub fn towards(&self, sites: &[u32]) -> Self {
        self.reversed_from(sites.iter().copied(), self.starts.len() - 1)
    }

    fn reversed_from(
        &self,
        sources: impl Iterator<Item = u32> + Clone,
        target_count: usize,
    ) -> Self {
        let mut starts = vec![0; target_count + 1];
        for &target in sources.clone().flat_map(|source| self.targets(source)) {
            starts[target as usize + 1] += 1;
        }
        for site in 0..target_count {
            starts[site + 1] += starts[site];
        }
        let (mut next, total) = (starts.clone(), starts[target_count] as usize);
        let (mut targets, mut error_rates) = (vec![0; total], vec![0.0; total]);
        for source in sources {
            for (target, rate) in self.of(source) {
                let slot = &mut next[target as usize];
                (targets[*slot as usize], error_rates[*slot as usize]) = (source, rate);
                *slot += 1;
            }
        }
        Self { starts, targets, error_rates }
    }

    /// The links of some sources, with targets renumbered in their order, or [`ABSENT`].
    pub fn restricted(&self, sources: &[u32], renumbered: &[u32]) -> Self {
        let most = sources.iter().map(|&source| self.span(source).len()).sum();
        let mut links = Self::default();
        links.targets.reserve_exact(most);
        links.error_rates.reserve_exact(most);
        for &source in sources {
            for (target, rate) in self.of(source) {
                if renumbered[target as usize] != ABSENT {
                    links.push(renumbered[target as usize], rate);
                }
            }
            links.end_site();
        }
        links
    }
}
