//! Where 64 searches have been, and where they are about to arrive. Each is one bit of a word.

use crate::model::ids::Id;
use crate::model::mesh::links::Run;
use std::marker::PhantomData;

/// Sites are kept in blocks of 64, and only the blocks that a search reaches cost it anything.
pub(super) struct Front<Site> {
    /// For each site, the sources that have reached it.
    pub seen: Vec<[u64; 64]>,
    /// The blocks that have been reached.
    pub reached: Vec<usize>,
    is_reached: Vec<bool>,
    /// The sources that are about to arrive at the 1, 2, 4, ... 32 sites from each on.
    marks: Vec<[[u64; 64]; 6]>,
    marked: Vec<usize>,
    is_marked: Vec<bool>,
    site: PhantomData<Site>,
}

impl<Site: Id> Front<Site> {
    pub fn new(sites: usize) -> Self {
        let blocks = sites.div_ceil(64);
        Self {
            seen: vec![[0; 64]; blocks],
            reached: Vec::new(),
            is_reached: vec![false; blocks],
            marks: vec![[[0; 64]; 6]; blocks],
            marked: Vec::new(),
            is_marked: vec![false; blocks],
            site: PhantomData,
        }
    }

    pub fn forget(&mut self) {
        for block in self.reached.drain(..) {
            (self.seen[block], self.is_reached[block]) = ([0; 64], false);
        }
    }

    /// Any run is two stretches of the same power of two, which may overlap.
    #[inline]
    pub fn mark(&mut self, runs: &[Run], sources: u64) {
        let (marks, is_marked) = (&mut self.marks[..], &mut self.is_marked[..]);
        for run in runs {
            let (first, last) = (run.first() % 64, run.last() % 64);
            let level = ((last.wrapping_sub(first) % 64) | 1).ilog2() as usize;
            let stretches = &mut marks[run.block()][level];
            stretches[first] |= sources;
            stretches[(last + 1 - (1 << level)) % 64] |= sources;
            if !std::mem::replace(&mut is_marked[run.block()], true) {
                self.marked.push(run.block());
            }
        }
    }

    /// Takes the marks, and visits each site with the sources that are new to it.
    pub fn advance(&mut self, mut visit: impl FnMut(Site, u64)) {
        for block in self.marked.drain(..) {
            let mut arriving = [0; 64];
            for (level, stretches) in self.marks[block].iter_mut().enumerate().rev() {
                let longer = arriving;
                arriving[1 << level..].iter_mut().zip(&longer).for_each(|(it, above)| *it |= above);
                arriving.iter_mut().zip(stretches).for_each(|(it, own)| *it |= std::mem::take(own));
            }
            self.is_marked[block] = false;
            if !std::mem::replace(&mut self.is_reached[block], true) {
                self.reached.push(block);
            }
            for (place, (seen, arriving)) in self.seen[block].iter_mut().zip(arriving).enumerate() {
                if arriving & !*seen != 0 {
                    visit(Site::new(64 * block + place), arriving & !*seen);
                    *seen |= arriving;
                }
            }
        }
    }
}
