//! Sparse lists of radio links.

mod find;
mod rate;
mod runs;

pub(crate) use runs::Run;

use super::ids::{Id, Per};
use rate::Rate;
use std::iter::Zip;
use std::marker::PhantomData;
use std::slice::Iter;
use std::sync::Arc;

/// For each site, the sites that it has a link to, in rising order.
#[derive(Clone, Debug)]
pub(crate) struct Links<From, To> {
    /// They may go on past these sites.
    lists: Arc<Lists<To>>,
    sites: usize,
    from: PhantomData<From>,
}

#[derive(Clone, Debug)]
struct Lists<To> {
    starts: Vec<u32>,
    targets: Vec<To>,
    rates: Vec<Rate>,
    /// In full, where one radio cannot give them from the links' lengths.
    exact_rates: Option<Vec<f64>>,
    run_starts: Vec<u32>,
    runs: Vec<Run>,
}

impl<To> Default for Lists<To> {
    fn default() -> Self {
        let (targets, rates, exact_rates, runs) = Default::default();
        Self { starts: vec![0], targets, rates, exact_rates, run_starts: vec![0], runs }
    }
}

impl<To: Id> Lists<To> {
    fn end_site(&mut self) {
        self.end_site_at(self.targets.len());
    }

    fn end_site_at(&mut self, end: usize) {
        let start = self.starts[self.starts.len() - 1] as usize;
        runs::add_runs(&self.targets[start..end], &mut self.runs);
        self.starts.push(end as u32);
        self.run_starts.push(self.runs.len() as u32);
    }

    fn finish<From>(self) -> Links<From, To> {
        Links { sites: self.starts.len() - 1, lists: Arc::new(self), from: PhantomData }
    }
}

impl<From, To: Id> Default for Links<From, To> {
    fn default() -> Self {
        Lists::default().finish()
    }
}

impl<Site: Id> Links<Site, Site> {
    /// Those links that lead to the given sites, which are in rising order.
    pub fn towards(&self, sites: &[Site]) -> Self {
        self.reversed_from(sites.iter().copied(), self.sites)
    }
}

impl<From: Id, To: Id> Links<From, To> {
    /// These links and no others, each given once with its error rate.
    pub fn listed(source_count: usize, mut list: Vec<(From, To, f64)>) -> Self {
        list.sort_unstable_by_key(|&(from, to, _)| (from, to));
        let mut lists = Lists {
            targets: list.iter().map(|link| link.1).collect(),
            rates: list.iter().map(|link| Rate::below(link.2)).collect(),
            exact_rates: Some(list.iter().map(|link| link.2).collect()),
            ..Lists::default()
        };
        for source in From::all(source_count) {
            lists.end_site_at(list.partition_point(|link| link.0 <= source));
        }
        lists.finish()
    }

    /// Keeps each link's error rate in full.
    pub fn with_exact_rates(mut self, rate: impl Fn(From, To) -> f64) -> Self {
        let mut rates = Vec::with_capacity(self.len());
        for source in From::all(self.sites) {
            rates.extend(self.targets(source).iter().map(|&target| rate(source, target)));
        }
        Arc::make_mut(&mut self.lists).exact_rates = Some(rates);
        self
    }

    #[inline]
    fn span(&self, site: From) -> std::ops::Range<usize> {
        let starts = &self.lists.starts[site.index()..][..2];
        starts[0] as usize..starts[1] as usize
    }

    pub fn len(&self) -> usize {
        self.lists.starts[self.sites] as usize
    }

    #[inline]
    pub fn targets(&self, site: From) -> &[To] {
        &self.lists.targets[self.span(site)]
    }

    /// A site's links, as the far end and a floor on the packet error rate that is within 1% of it.
    #[inline]
    pub fn of(&self, site: From) -> Ends<'_, To> {
        Ends(self.targets(site).iter().zip(&self.lists.rates[self.span(site)]))
    }

    pub fn error_rate(&self, from: From, to: To) -> Option<f32> {
        let offset = self.targets(from).binary_search(&to).ok()?;
        Some(self.lists.rates[self.span(from).start + offset].get())
    }

    /// `None` unless the rates are kept in full. Then it holds the rate, if there is such a link.
    pub fn exact_rate(&self, from: From, to: To) -> Option<Option<f64>> {
        let rates = &self.lists.exact_rates.as_ref()?[self.span(from)];
        Some(self.targets(from).binary_search(&to).ok().map(|offset| rates[offset]))
    }

    pub fn worst_error_rate(&self) -> f32 {
        self.lists.rates[..self.len()].iter().copied().fold(Rate::default(), Rate::max).get()
    }

    /// Adds up a value over one site's neighbours. Four running sums keep the processor from
    /// waiting on each addition in turn.
    pub fn sum(&self, site: From, values: &Per<To, f64>) -> f64 {
        let (quads, rest) = self.targets(site).as_chunks::<4>();
        let mut lanes = [0.0; 4];
        for quad in quads {
            lanes.iter_mut().zip(quad).for_each(|(lane, &target)| *lane += values[target]);
        }
        lanes.into_iter().chain(rest.iter().map(|&target| values[target])).sum()
    }

    /// The same links, listed from their far ends.
    pub fn reversed(&self, target_count: usize) -> Links<To, From> {
        self.reversed_from(From::all(self.sites), target_count)
    }

    fn reversed_from(
        &self,
        sources: impl Iterator<Item = From> + Clone,
        target_count: usize,
    ) -> Links<To, From> {
        let mut next = vec![0; target_count + 1];
        for source in sources.clone() {
            self.targets(source).iter().for_each(|target| next[target.index() + 1] += 1);
        }
        (0..target_count).for_each(|site| next[site + 1] += next[site]);
        let total = next.pop().unwrap_or(0);
        let (mut targets, mut rates) = (vec![From::new(0); total], vec![Rate::default(); total]);
        for source in sources {
            for (target, &rate) in
                self.targets(source).iter().zip(&self.lists.rates[self.span(source)])
            {
                let slot = &mut next[target.index()];
                (targets[*slot], rates[*slot]) = (source, rate);
                *slot += 1;
            }
        }
        let mut lists = Lists { targets, rates, ..Lists::default() };
        next.into_iter().for_each(|end| lists.end_site_at(end));
        lists.finish()
    }

    /// The links of the first so many sites, which takes no memory.
    pub fn leading(&self, sites: usize) -> Self {
        Self { sites, ..self.clone() }
    }

    /// The links of some sources, with targets renumbered in their order, or [`Id::ABSENT`].
    pub fn restricted(&self, sources: &[From], renumbered: &Per<To, To>) -> Self {
        let most = sources.iter().map(|&source| self.span(source).len()).sum();
        let mut lists = Lists::default();
        lists.targets.reserve_exact(most);
        lists.rates.reserve_exact(most);
        lists.exact_rates = self.lists.exact_rates.as_ref().map(|_| Vec::new());
        for &source in sources {
            lists.add(&self.lists, self.span(source), |target| renumbered[target]);
        }
        lists.finish()
    }

    /// As [`Self::restricted`] to `first` and then `later`. The links of `first`, which are in
    /// rising order, are not copied.
    pub fn rearranged(self, first: &[From], later: &[From], renumbered: &Per<To, To>) -> Self {
        let later = self.restricted(later, renumbered);
        let mut lists = Arc::unwrap_or_clone(self.lists);
        let starts = std::mem::replace(&mut lists.starts, vec![0]);
        lists.run_starts.truncate(1);
        lists.runs.clear();
        let mut end = 0;
        for source in first.iter().map(|it| it.index()) {
            let Lists { targets, rates, exact_rates, .. } = &mut lists;
            let places = starts[source] as usize..starts[source + 1] as usize;
            let mut is_whole = true;
            for target in &mut targets[places.clone()] {
                *target = renumbered[*target];
                is_whole &= *target != To::ABSENT;
            }
            let mut start = places.start;
            while start < places.end {
                let present = targets[start..places.end].iter().take_while(|&&it| it != To::ABSENT);
                let kept = start..if is_whole { places.end } else { start + present.count() };
                targets.copy_within(kept.clone(), end);
                rates.copy_within(kept.clone(), end);
                exact_rates.iter_mut().for_each(|rates| rates.copy_within(kept.clone(), end));
                (start, end) = (kept.end + 1, end + kept.len());
            }
            lists.end_site_at(end);
        }
        lists.targets.truncate(end);
        lists.rates.truncate(end);
        lists.exact_rates.iter_mut().for_each(|rates| rates.truncate(end));
        From::all(later.sites).for_each(|it| lists.add(&later.lists, later.span(it), |same| same));
        lists.targets.shrink_to_fit();
        lists.rates.shrink_to_fit();
        lists.finish()
    }
}

impl<To: Id> Lists<To> {
    /// Adds a site with some links of another list, but for those renumbered to [`Id::ABSENT`].
    fn add(&mut self, other: &Self, places: std::ops::Range<usize>, renumbered: impl Fn(To) -> To) {
        for place in places {
            let target = renumbered(other.targets[place]);
            if target != To::ABSENT {
                self.targets.push(target);
                self.rates.push(other.rates[place]);
                if let (Some(own), Some(others)) = (&mut self.exact_rates, &other.exact_rates) {
                    own.push(others[place]);
                }
            }
        }
        self.end_site();
    }
}

/// The far ends of one site's links, with their packet error rates.
#[derive(Clone)]
pub(crate) struct Ends<'a, To>(Zip<Iter<'a, To>, Iter<'a, Rate>>);

impl<To: Id> Iterator for Ends<'_, To> {
    type Item = (To, f32);

    #[inline]
    fn next(&mut self) -> Option<(To, f32)> {
        self.0.next().map(|(&target, rate)| (target, rate.get()))
    }
}

#[cfg(test)]
mod tests;
