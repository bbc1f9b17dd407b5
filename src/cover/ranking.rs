//! Columns in order of a key that keeps changing: a binary heap that knows each column's place.

use crate::model::ids::{Column, Per};

const UNRANKED: u32 = u32::MAX;

pub(super) struct Ranking {
    /// No key is above those at `2 * place + 1` and the next.
    heap: Vec<(u64, Column)>,
    places: Per<Column, u32>,
}

impl Ranking {
    pub fn new(columns: usize) -> Self {
        Self { heap: Vec::new(), places: Per::filled(UNRANKED, columns) }
    }

    #[inline]
    pub fn contains(&self, column: Column) -> bool {
        self.places[column] != UNRANKED
    }

    /// The column with the least key. It is the spared one only if there is no other.
    pub fn least(&self, spared: Column) -> Option<Column> {
        let (&(_, first), others) = self.heap.split_first()?;
        let second = || others.iter().take(2).min().map_or(first, |it| it.1);
        Some(if first == spared { second() } else { first })
    }

    /// Adds a column, or gives it another key.
    pub fn set(&mut self, column: Column, key: u64) {
        if !self.contains(column) {
            self.places[column] = self.heap.len() as u32;
            self.heap.push((key, column));
        }
        self.settle(self.places[column] as usize, (key, column));
    }

    pub fn remove(&mut self, column: Column) {
        let place = std::mem::replace(&mut self.places[column], UNRANKED) as usize;
        if let Some(last) = self.heap.pop().filter(|last| last.1 != column) {
            self.settle(place, last);
        }
    }

    /// Moves a gap up or down to where an entry belongs, and puts the entry there.
    fn settle(&mut self, mut gap: usize, entry: (u64, Column)) {
        while gap > 0 && self.heap[(gap - 1) / 2].0 > entry.0 {
            self.put(gap, self.heap[(gap - 1) / 2]);
            gap = (gap - 1) / 2;
        }
        while let Some(left) = self.heap.get(2 * gap + 1) {
            let is_right = self.heap.get(2 * gap + 2).is_some_and(|right| right.0 < left.0);
            let child = 2 * gap + 1 + usize::from(is_right);
            if self.heap[child].0 >= entry.0 {
                break;
            }
            self.put(gap, self.heap[child]);
            gap = child;
        }
        self.put(gap, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (u64, Column)) {
        self.heap[place] = entry;
        self.places[entry.1] = place as u32;
    }
}
