//! The chosen members of a row, kept in two words.

use crate::model::ids::Id;
use std::marker::PhantomData;

/// How many are chosen, and the exclusive or of their numbers: the member itself if it is alone.
#[derive(Clone, Copy)]
pub(crate) struct Holders<T> {
    count: u32,
    mixed: u32,
    member: PhantomData<T>,
}

impl<T> Default for Holders<T> {
    fn default() -> Self {
        Self { count: 0, mixed: 0, member: PhantomData }
    }
}

impl<T: Id> Holders<T> {
    #[inline]
    pub fn add(&mut self, member: T) {
        self.count += 1;
        self.mixed ^= member.index() as u32;
    }

    #[inline]
    pub fn remove(&mut self, member: T) {
        self.count -= 1;
        self.mixed ^= member.index() as u32;
    }

    #[inline]
    pub fn count(self) -> u32 {
        self.count
    }

    #[inline]
    pub fn only(self) -> Option<T> {
        (self.count == 1).then(|| T::new(self.mixed as usize))
    }
}
