//! A set of a table's slots.

use crate::model::bits::ones;
use std::array::from_fn;

const WORDS: usize = 6;
/// The most rows that one table can follow.
pub(super) const SLOTS: usize = 64 * WORDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mask([u64; WORDS]);

impl FromIterator<usize> for Mask {
    #[inline]
    fn from_iter<Slots: IntoIterator<Item = usize>>(slots: Slots) -> Self {
        let mut mask = Self::EMPTY;
        slots.into_iter().for_each(|slot| mask.0[slot / 64] |= 1 << (slot % 64));
        mask
    }
}

impl Mask {
    pub const EMPTY: Self = Self([0; WORDS]);

    #[inline]
    pub fn with(self, other: Self) -> Self {
        Self(from_fn(|at| self.0[at] | other.0[at]))
    }

    #[inline]
    pub fn within(self, other: Self) -> Self {
        Self(from_fn(|at| self.0[at] & other.0[at]))
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        Self(from_fn(|at| self.0[at] & !other.0[at]))
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    pub fn has(self, slot: usize) -> bool {
        self.0[slot / 64] >> (slot % 64) & 1 == 1
    }

    #[inline]
    pub fn first(self) -> Option<usize> {
        let at = self.0.iter().position(|&word| word != 0)?;
        Some(64 * at + self.0[at].trailing_zeros() as usize)
    }

    #[inline]
    pub fn slots(self) -> impl Iterator<Item = usize> {
        (0..WORDS).flat_map(move |at| ones(self.0[at]).map(move |bit| 64 * at + bit as usize))
    }
}
