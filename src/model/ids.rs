//! The numbers of meters and poles in a mesh, and lists that only the right kind of number indexes.

use std::marker::PhantomData;

/// A number from 0 that stands for one kind of thing.
pub(crate) trait Id: Copy + Ord + Send + Sync + std::fmt::Debug + 'static {
    /// Stands for none, where an `Option` would double the memory.
    const ABSENT: Self;

    fn new(index: usize) -> Self;

    fn index(self) -> usize;

    /// The first `count` numbers.
    fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::new)
    }
}

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl Id for $name {
            const ABSENT: Self = Self(u32::MAX);

            #[inline]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id_type! {
    /// A meter of a mesh. Its place in the instance is a [`MeterIndex`](crate::MeterIndex).
    Meter
}

id_type! {
    /// A pole of a mesh. Its place in the instance is a [`PoleIndex`](crate::PoleIndex).
    Pole
}

id_type! {
    /// A row of a covering problem.
    Row
}

id_type! {
    /// A pole's place among those that a covering problem has kept.
    Column
}

/// For a plain list's places.
impl Id for usize {
    const ABSENT: Self = Self::MAX;

    #[inline]
    fn new(index: usize) -> Self {
        index
    }

    #[inline]
    fn index(self) -> usize {
        self
    }
}

/// A value for each number of one kind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Per<Key, T>(Vec<T>, PhantomData<Key>);

pub(crate) type PerMeter<T> = Per<Meter, T>;
pub(crate) type PerPole<T> = Per<Pole, T>;

impl<Key: Id, T> Per<Key, T> {
    pub fn filled(value: T, count: usize) -> Self
    where
        T: Clone,
    {
        vec![value; count].into()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Key> + Clone + use<Key, T> {
        Key::all(self.len())
    }

    pub fn pairs(&self) -> impl DoubleEndedIterator<Item = (Key, &T)> + Clone {
        self.iter().enumerate().map(|(index, value)| (Key::new(index), value))
    }

    pub fn map<U>(&self, change: impl FnMut(&T) -> U) -> Per<Key, U> {
        self.iter().map(change).collect()
    }

    /// `None` past the end, which lets an empty list stand for "not known".
    pub fn get(&self, key: Key) -> Option<&T> {
        self.0.get(key.index())
    }

    pub fn get_mut(&mut self, key: Key) -> Option<&mut T> {
        self.0.get_mut(key.index())
    }

    /// Adds a value, and returns its number.
    pub fn push(&mut self, value: T) -> Key {
        self.0.push(value);
        Key::new(self.len() - 1)
    }
}

impl<Key, T> Default for Per<Key, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<Key, T> From<Vec<T>> for Per<Key, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

impl<Key, T> FromIterator<T> for Per<Key, T> {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<Key, T> Extend<T> for Per<Key, T> {
    fn extend<Values: IntoIterator<Item = T>>(&mut self, values: Values) {
        self.0.extend(values);
    }
}

impl<Key, T> IntoIterator for Per<Key, T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, Key, T> IntoIterator for &'a Per<Key, T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<Key, T> std::ops::Deref for Per<Key, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<Key, T> std::ops::DerefMut for Per<Key, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<Key: Id, T> std::ops::Index<Key> for Per<Key, T> {
    type Output = T;

    fn index(&self, key: Key) -> &T {
        &self.0[key.index()]
    }
}

impl<Key: Id, T> std::ops::IndexMut<Key> for Per<Key, T> {
    fn index_mut(&mut self, key: Key) -> &mut T {
        &mut self.0[key.index()]
    }
}
