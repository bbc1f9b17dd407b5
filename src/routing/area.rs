//! A mesh to be routed, with the load that its surroundings put on it.

use super::estimate::Activity;
use crate::graph::parts::Piece;
use crate::model::forest::{Forest, Shape};
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::Mesh;
use crate::model::rules::{Channel, Rules};
use std::cell::Cell;

/// A window keeps this share of the allowed loss in hand, since its surroundings change too.
const WINDOW_MARGIN: f64 = 0.02;

pub(crate) struct Area<'a> {
    pub mesh: &'a Mesh,
    pub rules: &'a Rules,
    /// For each meter, the activity summed over neighbours outside the mesh. Empty if there are none.
    pub(super) outside: Activity,
    /// The most that -ln(reliability) may be.
    pub(super) allowed_loss: f32,
    /// The estimate follows mission-critical traffic. This is set once the other kind has failed first.
    pub(super) non_critical_binds: Cell<bool>,
}

impl<'a> Area<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        Self {
            mesh,
            rules,
            outside: Activity::default(),
            allowed_loss: -rules.target.ln() as f32,
            non_critical_binds: Cell::new(rules.mission_critical.is_none()),
        }
    }

    /// Makes windows onto this area, in each of which the rest of `forest` is a fixed load.
    pub fn windows(
        &self,
        forest: &Forest,
        shape: &Shape,
    ) -> impl for<'b> Fn(&'b Piece, &'b Rules) -> Area<'b> {
        let activity = Activity::new(self, &self.mesh.error_rates(forest), shape);
        move |piece, rules| {
            let from_outside = |everywhere: &PerMeter<f64>,
                                beyond: &PerMeter<f64>|
             -> PerMeter<f64> {
                let inside: PerMeter<f64> = piece.meters.iter().map(|&it| everywhere[it]).collect();
                let of = |(number, &meter): (Meter, &Meter)| {
                    let around = self.mesh.neighbours.sum(meter, everywhere);
                    let outer = around - piece.mesh.neighbours.sum(number, &inside);
                    outer.max(0.0) + beyond.get(meter).unwrap_or(&0.0)
                };
                piece.meters.pairs().map(of).collect()
            };
            Area {
                mesh: &piece.mesh,
                rules,
                outside: Activity {
                    arrival: from_outside(&activity.arrival, &self.outside.arrival),
                    busy: from_outside(&activity.busy, &self.outside.busy),
                },
                allowed_loss: (-rules.target.ln() * (1.0 - WINDOW_MARGIN)) as f32,
                non_critical_binds: self.non_critical_binds.clone(),
            }
        }
    }

    pub(super) fn is_window(&self) -> bool {
        !self.outside.busy.is_empty()
    }

    pub(super) fn needs_full_model(&self) -> bool {
        self.non_critical_binds.get()
    }

    /// The category whose load steers the router. TDMA's formulas stand in for either.
    pub(super) fn channel(&self) -> Option<&'a Channel> {
        self.rules.channels().next()
    }

    /// The steps of one estimate and one round of moves.
    pub fn steps_per_round(&self) -> usize {
        5 * self.mesh.neighbours.len() + 400 * self.mesh.meter_count() + 4 * self.mesh.pole_count()
    }

    pub fn steps_per_evaluation(&self) -> usize {
        15 * self.mesh.neighbours.len() + 2500 * self.mesh.meter_count()
    }
}
