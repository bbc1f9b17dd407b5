//! The columns behind each state, shared between the states that have them in common.

use crate::model::ids::{Column, Id};

/// A set of columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Trail(u32);

#[derive(Clone, Copy)]
enum Step {
    Start,
    Add(Trail, Column),
    Join(Trail, Trail),
}

/// Each step comes after those that it builds on.
#[derive(Clone)]
pub(super) struct Trails {
    steps: Vec<Step>,
    tidy_at: usize,
}

const FEW_STEPS: usize = 1 << 15;

impl Trails {
    pub fn new() -> Self {
        Self { steps: vec![Step::Start], tidy_at: FEW_STEPS }
    }

    pub fn add(&mut self, trail: Trail, column: Column) -> Trail {
        self.push(Step::Add(trail, column))
    }

    pub fn join(&mut self, one: Trail, other: Trail) -> Trail {
        self.push(Step::Join(one, other))
    }

    fn push(&mut self, step: Step) -> Trail {
        self.steps.push(step);
        Trail(self.steps.len() as u32 - 1)
    }

    pub fn columns(&self, trail: Trail) -> Vec<Column> {
        let (mut columns, mut pending) = (Vec::new(), vec![trail]);
        while let Some(Trail(at)) = pending.pop() {
            match self.steps[at as usize] {
                Step::Start => {}
                Step::Add(before, column) => {
                    columns.push(column);
                    pending.push(before);
                }
                Step::Join(one, other) => pending.extend([one, other]),
            }
        }
        columns.sort_unstable_by_key(|column| column.index());
        columns.dedup();
        columns
    }

    pub fn is_cluttered(&self) -> bool {
        self.steps.len() > self.tidy_at
    }

    /// Forgets every step that none of these trails needs, and renumbers them.
    pub fn tidy(&mut self, in_use: Vec<&mut Trail>) {
        let mut needed = vec![false; self.steps.len()];
        needed[0] = true;
        in_use.iter().for_each(|trail| needed[trail.0 as usize] = true);
        for (at, &step) in self.steps.iter().enumerate().rev() {
            match step {
                Step::Add(before, _) if needed[at] => needed[before.0 as usize] = true,
                Step::Join(one, other) if needed[at] => {
                    (needed[one.0 as usize], needed[other.0 as usize]) = (true, true);
                }
                _ => {}
            }
        }
        let mut renumbered = vec![Trail::default(); needed.len()];
        for (at, step) in std::mem::take(&mut self.steps).into_iter().enumerate() {
            let new = |Trail(old)| renumbered[old as usize];
            renumbered[at] = match step {
                _ if !needed[at] => continue,
                Step::Start => self.push(step),
                Step::Add(before, column) => self.add(new(before), column),
                Step::Join(one, other) => self.join(new(one), new(other)),
            };
        }
        self.tidy_at = FEW_STEPS + 3 * self.steps.len();
        in_use.into_iter().for_each(|trail| *trail = renumbered[trail.0 as usize]);
    }
}
