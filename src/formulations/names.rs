//! The names in exported programs.

use crate::model::ids::{Meter, Pole};
use crate::model::mesh::forest::Parent;
use crate::model::problem::Problem;
use std::fmt::Display;

/// Two ids and a prefix must fit the 100 characters that CBC allows a name in an LP file.
const LONGEST_ID: usize = 32;

/// Names for variables and rows, made of the user's ids and safe in MPS and LP files.
pub(crate) struct Names<'a>(Option<&'a Problem>);

impl<'a> Names<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        Self(Some(problem))
    }

    /// Empty names, for a program that is only solved.
    pub const NONE: Self = Self(None);

    pub fn meter(&self, prefix: impl Display, meter: Meter) -> String {
        self.name(prefix, &[Parent::Meter(meter)])
    }

    pub fn pole(&self, prefix: impl Display, pole: Pole) -> String {
        self.name(prefix, &[Parent::Pole(pole)])
    }

    pub fn site(&self, prefix: impl Display, site: Parent) -> String {
        self.name(prefix, &[site])
    }

    pub fn link(&self, prefix: impl Display, meter: Meter, parent: Parent) -> String {
        self.name(prefix, &[Parent::Meter(meter), parent])
    }

    fn name(&self, prefix: impl Display, sites: &[Parent]) -> String {
        let Some(problem) = self.0 else { return String::new() };
        let label = |site: &Parent| match *site {
            Parent::Meter(meter) => {
                let meter = problem.meter_at(meter);
                safe_label(&problem.instance()[meter].id, meter.get())
            }
            Parent::Pole(pole) => {
                let pole = problem.pole_at(pole);
                safe_label(&problem.instance()[pole].id, pole.get())
            }
        };
        format!("{prefix}({})", Vec::from_iter(sites.iter().map(label)).join(","))
    }
}

/// The id itself if it is plain. Otherwise its plain characters, and its row number to keep it apart.
fn safe_label(id: &str, place: usize) -> String {
    let plain = |character: char| if character.is_ascii_alphanumeric() { character } else { '_' };
    let label: String = id.chars().take(LONGEST_ID).map(plain).collect();
    if label == id { label } else { format!("{label}#{}", place + 1) }
}

/// The prefix for a meter's covering row. It may have one for its route and one for redundancy.
pub(crate) fn reach_row(need: u32) -> String {
    if need == 1 { "reach".to_owned() } else { format!("reach{need}") }
}
