//! Sparse lists of radio links.

mod find;
mod rate;
mod renumber;
mod runs;

pub(crate) use runs::{Run, Targets};

use crate::model::ids::Id;
use rate::Rate;
use std::iter::Zip;
use std::marker::PhantomData;
use std::ops::Range;
use std::slice::Iter;
use std::sync::Arc;

/// For each site, the sites that it has a link to, in rising order.
#[derive(Clone, Debug)]
pub(crate) struct Links<From, To> {
    /// They may go on past these sites.
    lists: Arc<Lists>,
    sites: usize,
    ends: PhantomData<(From, To)>,
}

#[derive(Clone, Debug)]
struct Lists {
    /// Where each site's rates start.
    starts: Vec<u32>,
    rates: Vec<Rate>,
    /// In full, where one radio cannot give them from the links' lengths.
    exact_rates: Option<Vec<f64>>,
    run_starts: Vec<u32>,
    runs: Vec<Run>,
}

impl Lists {
    fn new(rates: Vec<Rate>, exact_rates: Option<Vec<f64>>) -> Self {
        Self { starts: vec![0], rates, exact_rates, run_starts: vec![0], runs: Vec::new() }
    }

    /// `end` is where the next site's rates start.
    fn end_site(&mut self, end: usize) {
        self.starts.push(end as u32);
        self.run_starts.push(self.runs.len() as u32);
    }

    fn finish<From, To>(self) -> Links<From, To> {
        Links { sites: self.starts.len() - 1, lists: Arc::new(self), ends: PhantomData }
    }

    /// `targets` has the far end for each rate, and `ends` the end of each site's.
    fn with_targets<From, To: Id>(
        mut self,
        targets: &[To],
        ends: impl Iterator<Item = usize>,
    ) -> Links<From, To> {
        let mut start = 0;
        for end in ends {
            for block in targets[start..end].chunk_by(|a, b| a.index() / 64 == b.index() / 64) {
                let word = block.iter().fold(0, |word, it| word | 1 << (it.index() % 64));
                self.add_word(block[0].index() / 64, word);
            }
            self.end_site(end);
            start = end;
        }
        self.finish()
    }
}

impl<From, To> Default for Links<From, To> {
    fn default() -> Self {
        Lists::new(Vec::new(), None).finish()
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
        let (targets, rates): (Vec<To>, Vec<f64>) = list.iter().map(|it| (it.1, it.2)).unzip();
        let ends = From::all(source_count).map(|from| list.partition_point(|link| link.0 <= from));
        Lists::new(rates.iter().map(|&it| Rate::below(it)).collect(), Some(rates))
            .with_targets(&targets, ends)
    }

    /// Keeps each link's error rate in full.
    pub fn with_exact_rates(mut self, rate: impl Fn(From, To) -> f64) -> Self {
        let mut rates = Vec::with_capacity(self.len());
        for source in From::all(self.sites) {
            rates.extend(self.targets(source).map(|target| rate(source, target)));
        }
        Arc::make_mut(&mut self.lists).exact_rates = Some(rates);
        self
    }

    #[inline]
    fn span(&self, site: From) -> Range<usize> {
        let starts = &self.lists.starts[site.index()..][..2];
        starts[0] as usize..starts[1] as usize
    }

    pub fn len(&self) -> usize {
        self.lists.starts[self.sites] as usize
    }

    /// The number of a site's links.
    pub fn count(&self, site: From) -> usize {
        self.span(site).len()
    }

    /// A site's links, as the far end and a floor on the packet error rate. On the built-in error curve
    /// that is within 1% of it.
    #[inline]
    pub fn of(&self, site: From) -> Ends<'_, To> {
        Ends(self.targets(site).zip(&self.lists.rates[self.span(site)]))
    }

    pub fn error_rate(&self, from: From, to: To) -> Option<f32> {
        Some(self.lists.rates[self.place(from, to)?].get())
    }

    /// `None` unless the rates are kept in full. Then it holds the rate, if there is such a link.
    pub fn exact_rate(&self, from: From, to: To) -> Option<Option<f64>> {
        let rates = self.lists.exact_rates.as_ref()?;
        Some(self.place(from, to).map(|place| rates[place]))
    }

    pub fn worst_error_rate(&self) -> f32 {
        self.lists.rates[..self.len()].iter().copied().fold(Rate::default(), Rate::max).get()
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
        // How the number of links changes from each far end to the next.
        let mut next = vec![0_usize; target_count + 1];
        for run in sources.clone().flat_map(|source| self.runs(source)) {
            next[run.first()] = next[run.first()].wrapping_add(1);
            next[run.last() + 1] = next[run.last() + 1].wrapping_sub(1);
        }
        let (mut count, mut total) = (0_usize, 0);
        for start in &mut next {
            count = count.wrapping_add(std::mem::replace(start, total));
            total += count;
        }
        let (mut targets, mut rates) = (vec![From::new(0); total], vec![Rate::default(); total]);
        for source in sources {
            for (target, &rate) in self.targets(source).zip(&self.lists.rates[self.span(source)]) {
                let slot = &mut next[target.index()];
                (targets[*slot], rates[*slot]) = (source, rate);
                *slot += 1;
            }
        }
        Lists::new(rates, None).with_targets(&targets, next.into_iter().take(target_count))
    }
}

/// The far ends of one site's links, with their packet error rates.
#[derive(Clone)]
pub(crate) struct Ends<'a, To>(Zip<Targets<'a, To>, Iter<'a, Rate>>);

impl<To: Id> Iterator for Ends<'_, To> {
    type Item = (To, f32);

    #[inline]
    fn next(&mut self) -> Option<(To, f32)> {
        self.0.next().map(|(target, rate)| (target, rate.get()))
    }
}

#[cfg(test)]
mod tests;
