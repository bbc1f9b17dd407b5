//! How prices rise as the moves of one round add up.
//!
//! Prices are first derivatives, so all meters would rush to the same quiet relay or DAP. This keeps
//! a running second-order term, which turns a round into a Gauss-Seidel sweep in which all may move.

use crate::model::bits::Dense;
use crate::model::ids::{Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape, route_of};

/// A price is taken to grow with this power of what a relay hears, and of what a DAP hears. Both are
/// on the high side, since a round that goes too far costs more than one that stops short.
const POWER_AT_RELAY: f64 = 20.0;
const POWER_AT_DAP: f64 = 40.0;

pub(super) struct Crowding<'a> {
    mesh: &'a Mesh,
    daps: Dense<Pole>,
    sizes: PerMeter<f32>,
    /// By how much the price of sending rises for each more source that is heard.
    at_relay: PerMeter<f32>,
    at_dap: PerPole<f32>,
    /// The sources that are heard beyond those at the round's start.
    more_at_relay: PerMeter<f32>,
    more_at_dap: PerPole<f32>,
    /// The relays that the move in hand adds to, with 1, or takes from, with -1.
    changed: Vec<(Meter, f32)>,
}

impl<'a> Crowding<'a> {
    pub fn new(mesh: &'a Mesh, shape: &Shape) -> Self {
        Self {
            mesh,
            daps: Dense::new(mesh.pole_count(), []),
            sizes: shape.size.map(|&size| size as f32),
            at_relay: mesh.per_meter(0.0),
            at_dap: mesh.per_pole(0.0),
            more_at_relay: mesh.per_meter(0.0),
            more_at_dap: mesh.per_pole(0.0),
            changed: Vec::new(),
        }
    }

    /// Adds one category's price for a source that a relay sends, and the sources that it hears.
    pub fn price_relay(&mut self, relay: Meter, price: f64, heard: f64) {
        self.at_relay[relay] += (POWER_AT_RELAY * price / heard) as f32;
    }

    pub fn price_dap(&mut self, dap: Pole, price: f64, heard: f64) {
        self.at_dap[dap] += (POWER_AT_DAP * price / heard) as f32;
        if !self.daps.contains(dap) {
            self.daps.toggle(dap);
        }
    }

    /// Takes a move if it still gains at the mean of the prices before and after it.
    pub fn book(&mut self, forest: &Forest, (meter, to): (Meter, Parent), gain: f32) -> bool {
        self.changed.clear();
        if let Parent::Meter(relay) = to {
            self.changed.extend(route_of(forest, relay).map(|it| (it, 1.0)));
        }
        let joined = self.changed.len();
        for relay in route_of(forest, meter).skip(1) {
            if let Some(common) = self.changed[..joined].iter().position(|it| it.0 == relay) {
                self.changed.drain(common..joined);
                break;
            }
            self.changed.push((relay, -1.0));
        }
        let size = self.sizes[meter];
        let before = size * self.rise();
        if before >= gain {
            return false;
        }
        self.shift(size);
        if before + size * self.rise() >= 2.0 * gain {
            self.shift(-size);
            return false;
        }
        self.changed.iter().for_each(|&(relay, sign)| self.sizes[relay] += sign * size);
        true
    }

    /// What the move in hand costs for each source, beyond the round's prices.
    fn rise(&mut self) -> f32 {
        let mut rise = 0.0;
        for &(relay, sign) in &self.changed {
            rise += sign * self.at_relay[relay] * self.more_at_relay[relay];
            self.mesh.uplinks.visit_within(relay, &mut self.daps, |dap, _| {
                rise += sign * self.at_dap[dap] * self.more_at_dap[dap];
                false
            });
        }
        rise
    }

    fn shift(&mut self, sources: f32) {
        for &(relay, sign) in &self.changed {
            let more = sign * sources;
            self.more_at_relay[relay] += more;
            let heard: &mut [f32] = &mut self.more_at_relay;
            for run in self.mesh.neighbours.runs(relay) {
                heard[run.first()..=run.last()].iter_mut().for_each(|it| *it += more);
            }
            self.mesh.uplinks.visit_within(relay, &mut self.daps, |dap, _| {
                self.more_at_dap[dap] += more;
                false
            });
        }
    }
}
