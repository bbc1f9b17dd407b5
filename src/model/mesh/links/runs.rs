//! Links as runs of far ends with consecutive numbers. Near sites have near numbers, so a site with
//! hundreds of links has only dozens of runs, and most work on its links can take a run at a time.

use super::{Links, Lists};
use crate::model::bits::{Dense, ones};
use crate::model::ids::{Id, Per};
use crate::model::mesh::in_parallel;
use std::marker::PhantomData;
use std::ops::Range;

/// Up to 64 numbers within one block of 64: the first, and six bits for the last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run(u32);

impl Run {
    pub fn of(site: impl Id) -> Self {
        Self((site.index() << 6 | (site.index() % 64)) as u32)
    }

    #[inline]
    pub fn first(self) -> usize {
        (self.0 >> 6) as usize
    }

    #[inline]
    pub fn last(self) -> usize {
        self.first() & !63 | (self.0 & 63) as usize
    }

    #[inline]
    pub fn len(self) -> usize {
        self.last() + 1 - self.first()
    }

    #[inline]
    pub fn block(self) -> usize {
        self.first() / 64
    }

    /// Its numbers as bits of its block.
    #[inline]
    pub fn word(self) -> u64 {
        u64::MAX << (self.first() % 64) & u64::MAX >> (63 - self.last() % 64)
    }
}

/// The far ends of one site's links.
#[derive(Clone)]
pub(crate) struct Targets<'a, To> {
    later: std::slice::Iter<'a, Run>,
    current: Range<u32>,
    to: PhantomData<To>,
}

impl<To: Id> Iterator for Targets<'_, To> {
    type Item = To;

    #[inline]
    fn next(&mut self) -> Option<To> {
        if self.current.is_empty() {
            let run = self.later.next()?;
            self.current = run.first() as u32..run.last() as u32 + 1;
        }
        self.current.start += 1;
        Some(To::new(self.current.start as usize - 1))
    }
}

impl Lists {
    /// Adds far ends to the current site, as bits of a block. They come after all that it has.
    #[inline]
    pub(super) fn add_word(&mut self, block: usize, word: u64) {
        let ends = ones(word & !(word << 1)).zip(ones(word & !(word >> 1)));
        ends.for_each(|(first, last)| self.runs.push(Run((64 * block as u32 + first) << 6 | last)));
    }

    /// As [`Self::add_word`], for up to 64 consecutive numbers.
    #[inline]
    pub(super) fn add_stretch(&mut self, mut first: usize, last: usize) {
        let has_runs = self.run_starts.last().is_some_and(|&it| (it as usize) < self.runs.len());
        let adjoins =
            |run: &mut Run| has_runs && run.last() + 1 == first && !first.is_multiple_of(64);
        first = self.runs.pop_if(adjoins).map_or(first, Run::first);
        if first / 64 != last / 64 {
            self.runs.push(Run((first << 6 | 63) as u32));
            first = last & !63;
        }
        self.runs.push(Run((first << 6 | (last % 64)) as u32));
    }
}

impl<From: Id, To: Id> Links<From, To> {
    #[inline]
    pub fn runs(&self, site: From) -> &[Run] {
        let starts = &self.lists.run_starts[site.index()..][..2];
        &self.lists.runs[starts[0] as usize..starts[1] as usize]
    }

    #[inline]
    pub fn targets(&self, site: From) -> Targets<'_, To> {
        Targets { later: self.runs(site).iter(), current: 0..0, to: PhantomData }
    }

    /// Where a link stands in the lists.
    pub(super) fn place(&self, from: From, to: To) -> Option<usize> {
        let runs = self.runs(from);
        let (before, rest) = runs.split_at(runs.partition_point(|run| run.last() < to.index()));
        let within = to.index().checked_sub(rest.first()?.first())?;
        Some(self.span(from).start + before.iter().map(|run| run.len()).sum::<usize>() + within)
    }

    /// Visits those of a site's links that lead into a set, with their error rates. Where the
    /// visit returns true, the far end leaves the set.
    #[inline]
    pub fn visit_within(
        &self,
        site: From,
        set: &mut Dense<To>,
        mut visit: impl FnMut(To, f32) -> bool,
    ) {
        let mut place = self.span(site).start;
        for &run in self.runs(site) {
            for bit in ones(run.word() & set.word(run.block())) {
                let target = 64 * run.block() + bit as usize;
                if visit(To::new(target), self.lists.rates[place + target - run.first()].get()) {
                    set.toggle(To::new(target));
                }
            }
            place += run.len();
        }
    }

    /// Adds up a value over one site's neighbours.
    pub fn sum(&self, site: From, values: &Per<To, f64>) -> f64 {
        let values: &[f64] = values;
        self.runs(site).iter().map(|run| values[run.first()..=run.last()].iter().sum::<f64>()).sum()
    }

    /// For each site, a value added up over its neighbours.
    pub fn sums(&self, values: &Per<To, f64>) -> Per<From, f64> {
        self.combined(values, 0.0, |sum, value| sum + value)
    }

    /// For each site, a value multiplied over its neighbours.
    pub fn products(&self, values: &Per<To, f64>) -> Per<From, f64> {
        self.combined(values, 1.0, |product, value| product * value)
    }

    /// Each run is two pieces that meet at a multiple of a power of two, and all such pieces are
    /// worked out beforehand. Unlike running totals, that loses no digits.
    fn combined(
        &self,
        values: &[f64],
        unit: f64,
        join: impl Fn(f64, f64) -> f64 + Sync,
    ) -> Per<From, f64> {
        // For each level, from a number to the middle of its group of 2, 4, ... 64.
        let mut pieces = Vec::from_iter(values.iter().map(|&it| [it; 6]));
        for level in 1..6 {
            for (half, number) in pieces.chunks_mut(1 << level).zip(0..) {
                let mut so_far = unit;
                let mut extend = |piece: &mut [f64; 6]| {
                    so_far = join(so_far, piece[0]);
                    piece[level] = so_far;
                };
                if number % 2 == 0 {
                    half.iter_mut().rev().for_each(&mut extend);
                } else {
                    half.iter_mut().for_each(&mut extend);
                }
            }
        }
        let of_run = |run: &Run| {
            let differing = (run.first() ^ run.last()) % 64;
            let level = (differing | 1).ilog2() as usize;
            let rest = [unit, pieces[run.last()][level]];
            join(pieces[run.first()][level], rest[usize::from(differing != 0)])
        };
        in_parallel(self.sites, |site| self.runs(site).iter().map(of_run).fold(unit, &join))
    }
}
