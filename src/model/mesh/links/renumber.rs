//! The links of some sites, under new numbers.
//!
//! The new numbers must keep the order of each site's far ends. Those that are left out have
//! [`Id::ABSENT`].

use super::{Links, Lists, Run};
use crate::model::ids::{Id, Per};
use std::ops::Range;
use std::sync::Arc;

impl<From: Id, To: Id> Links<From, To> {
    /// The links of the first so many sites, which takes no memory.
    pub fn leading(&self, sites: usize) -> Self {
        Self { sites, ..self.clone() }
    }

    pub fn restricted(&self, sources: &[From], renumbered: &Per<To, To>) -> Self {
        let most = sources.iter().map(|&source| self.count(source)).sum();
        let exact_rates = self.lists.exact_rates.as_ref().map(|_| Vec::with_capacity(most));
        let mut lists = Lists::new(Vec::with_capacity(most), exact_rates);
        sources.iter().for_each(|&source| self.copy_site(source, &mut lists, |it| renumbered[it]));
        lists.finish()
    }

    fn copy_site(&self, site: From, lists: &mut Lists, renumbered: impl Fn(To) -> To) {
        for kept in lists.add_renumbered(self.runs(site), self.span(site).start, renumbered) {
            lists.rates.extend_from_slice(&self.lists.rates[kept.clone()]);
            if let (Some(new), Some(old)) = (&mut lists.exact_rates, &self.lists.exact_rates) {
                new.extend_from_slice(&old[kept]);
            }
        }
        lists.end_site(lists.rates.len());
    }

    /// As [`Self::restricted`] to `first` and then `later`. The rates of `first`, which is in
    /// rising order, stay in the memory that they have.
    pub fn rearranged(mut self, first: &[From], later: &[From], renumbered: &Per<To, To>) -> Self {
        let later = self.restricted(later, renumbered);
        let old = Arc::make_mut(&mut self.lists);
        let mut lists = Lists::new(std::mem::take(&mut old.rates), old.exact_rates.take());
        lists.runs.reserve(old.runs.len() + old.runs.len() / 4);
        let mut end = 0;
        for &site in first {
            let start = self.span(site).start;
            for kept in lists.add_renumbered(self.runs(site), start, |it: To| renumbered[it]) {
                lists.rates.copy_within(kept.clone(), end);
                lists.exact_rates.iter_mut().for_each(|rates| rates.copy_within(kept.clone(), end));
                end += kept.len();
            }
            lists.end_site(end);
        }
        lists.rates.truncate(end);
        lists.exact_rates.iter_mut().for_each(|rates| rates.truncate(end));
        From::all(later.sites).for_each(|site| later.copy_site(site, &mut lists, |same| same));
        lists.rates.shrink_to_fit();
        lists.finish()
    }
}

impl Lists {
    /// Adds the far ends that are kept to the current site, and returns the old places of their rates.
    fn add_renumbered<To: Id>(
        &mut self,
        runs: &[Run],
        mut place: usize,
        renumbered: impl Fn(To) -> To,
    ) -> Vec<Range<usize>> {
        let mut kept: Vec<Range<usize>> = Vec::new();
        let mut keep = |first: To, count: usize, place: usize| {
            self.add_stretch(first.index(), first.index() + count - 1);
            let start = kept.pop_if(|it| it.end == place).map_or(place, |it| it.start);
            kept.push(start..place + count);
        };
        for run in runs {
            let [first, last] = [run.first(), run.last()].map(|it| renumbered(To::new(it)));
            if first != To::ABSENT && first.index() + run.len() - 1 == last.index() {
                keep(first, run.len(), place);
            } else {
                let each = (run.first()..=run.last()).map(To::new).map(&renumbered).zip(place..);
                each.filter(|it| it.0 != To::ABSENT).for_each(|(new, place)| keep(new, 1, place));
            }
            place += run.len();
        }
        kept
    }
}
