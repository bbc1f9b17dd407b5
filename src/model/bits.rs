//! Sparse bit sets. Near sites have near numbers, so a neighbourhood fills few words.

use crate::model::ids::{Id, Per};
use std::marker::PhantomData;

/// A set of numbers, as its nonzero 64-bit words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bits<T> {
    /// Rising. A number lies in block `number / 64`.
    blocks: Vec<u32>,
    words: Vec<u64>,
    member: PhantomData<T>,
}

impl<T> Default for Bits<T> {
    fn default() -> Self {
        Self { blocks: Vec::new(), words: Vec::new(), member: PhantomData }
    }
}

/// The places of a word's ones.
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        place
    })
}

impl<T: Id> FromIterator<T> for Bits<T> {
    /// The numbers must rise.
    fn from_iter<Numbers: IntoIterator<Item = T>>(numbers: Numbers) -> Self {
        let mut set = Self::default();
        for number in numbers.into_iter().map(|it| it.index() as u32) {
            match set.words.last_mut().filter(|_| set.blocks.last() == Some(&(number / 64))) {
                Some(word) => *word |= 1 << (number % 64),
                None => set.push(number / 64, 1 << (number % 64)),
            }
        }
        set
    }
}

impl<T: Id> Bits<T> {
    /// Adds a block after all others.
    pub fn push(&mut self, block: u32, word: u64) {
        if word != 0 {
            self.blocks.push(block);
            self.words.push(word);
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.blocks.shrink_to_fit();
        self.words.shrink_to_fit();
    }

    pub fn words(&self) -> impl Iterator<Item = (usize, u64)> + '_ {
        self.blocks.iter().map(|&block| block as usize).zip(self.words.iter().copied())
    }

    pub fn iter(&self) -> impl Iterator<Item = T> + '_ {
        self.words()
            .flat_map(|(block, word)| ones(word).map(move |bit| T::new(block * 64 + bit as usize)))
    }

    pub fn contains(&self, member: T) -> bool {
        let number = member.index() as u32;
        let place = self.blocks.binary_search(&(number / 64));
        place.is_ok_and(|place| self.words[place] >> (number % 64) & 1 == 1)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// How many of the numbers are also in a dense set.
    pub fn count_in(&self, dense: &Dense<T>) -> usize {
        self.words().map(|(block, word)| (word & dense.0[block]).count_ones() as usize).sum()
    }

    /// The numbers that are also in a dense set.
    pub fn within(&self, dense: &Dense<T>) -> Self {
        let mut common = Self::default();
        self.words().for_each(|(block, word)| common.push(block as u32, word & dense.0[block]));
        common
    }

    pub fn add_to(&self, dense: &mut Dense<T>) {
        self.words().for_each(|(block, word)| dense.0[block] |= word);
    }

    pub fn remove_from(&self, dense: &mut Dense<T>) {
        self.words().for_each(|(block, word)| dense.0[block] &= !word);
    }

    pub fn intersect(&mut self, other: &Self) {
        let (mut kept, mut theirs) = (0, 0);
        for mine in 0..self.blocks.len() {
            let block = self.blocks[mine];
            while other.blocks.get(theirs).is_some_and(|&it| it < block) {
                theirs += 1;
            }
            if other.blocks.get(theirs) == Some(&block) {
                (self.blocks[kept], self.words[kept]) =
                    (block, self.words[mine] & other.words[theirs]);
                kept += usize::from(self.words[kept] != 0);
            }
        }
        self.blocks.truncate(kept);
        self.words.truncate(kept);
    }

    pub fn is_within(&self, other: &Self) -> bool {
        let mut theirs = other.words();
        self.words().all(|(block, word)| {
            theirs.find(|it| it.0 >= block).is_some_and(|it| it.0 == block && word & !it.1 == 0)
        })
    }

    pub fn has_more_than(&self, count: usize) -> bool {
        self.words.len() > count || self.len() > count
    }

    /// About so many members from all over the set, the last first.
    pub fn spread(&self, count: usize) -> impl Iterator<Item = T> + '_ {
        let words = self.blocks.iter().zip(&self.words).rev().step_by(self.words.len() / count + 1);
        words.map(|(&block, word)| T::new(block as usize * 64 + word.ilog2() as usize))
    }
}

/// A set with a bit for every number below some size.
#[derive(Clone, Debug)]
pub(crate) struct Dense<T>(Vec<u64>, PhantomData<T>);

impl<T> Default for Dense<T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<T: Id> Dense<T> {
    pub fn new(size: usize, members: impl IntoIterator<Item = T>) -> Self {
        let mut words = vec![0; size.div_ceil(64)];
        members.into_iter().map(T::index).for_each(|at| words[at / 64] |= 1 << (at % 64));
        Self(words, PhantomData)
    }

    pub fn contains(&self, member: T) -> bool {
        self.0[member.index() / 64] >> (member.index() % 64) & 1 == 1
    }

    /// Empties the set into a sparse one, in place of what that held.
    pub fn take_into(&mut self, all: &mut Bits<T>) {
        all.blocks.clear();
        all.words.clear();
        self.0.iter_mut().zip(0..).for_each(|(word, block)| all.push(block, std::mem::take(word)));
    }

    /// The members from 64 times a number on.
    #[inline]
    pub fn word(&self, block: usize) -> u64 {
        self.0[block]
    }

    #[inline]
    pub fn toggle(&mut self, member: T) {
        self.0[member.index() / 64] ^= 1 << (member.index() % 64);
    }
}

/// Mirrors a 64 by 64 bit matrix in its diagonal, by swapping ever smaller squares.
pub(crate) fn transpose_square(square: &mut [u64; 64]) {
    let (mut side, mut mask) = (32, u64::from(u32::MAX));
    while side > 0 {
        for rows in square.chunks_exact_mut(2 * side) {
            let (upper, lower) = rows.split_at_mut(side);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = ((*upper >> side) ^ *lower) & mask;
                *upper ^= difference << side;
                *lower ^= difference;
            }
        }
        side /= 2;
        mask ^= mask << side;
    }
}

/// For each number below `size`, the sets that hold it.
pub(crate) fn transpose<Set: Id, T: Id>(
    sets: &Per<Set, Bits<T>>,
    size: usize,
) -> Per<T, Bits<Set>> {
    let mut holders = vec![Bits::default(); size];
    let mut squares = vec![[0; 64]; size.div_ceil(64)];
    for (group, block_of_sets) in sets.chunks(64).zip(0..) {
        let mut touched = Vec::new();
        for (place, set) in group.iter().enumerate() {
            for (block, word) in set.words() {
                squares[block][place] = word;
                touched.push(block);
            }
        }
        touched.sort_unstable();
        touched.dedup();
        for block in touched {
            let mut square = std::mem::replace(&mut squares[block], [0; 64]);
            transpose_square(&mut square);
            for (holder, word) in holders[block * 64..].iter_mut().zip(square) {
                holder.push(block_of_sets, word);
            }
        }
    }
    holders.iter_mut().for_each(Bits::shrink_to_fit);
    holders.into()
}
