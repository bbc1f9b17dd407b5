//! One round of moves: meters take their branches to parents that cost less.

use super::area::Area;
use super::standing::{Estimate, Move, Standing};
use crate::model::forest::{Forest, Parent};
use crate::model::ids::{Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// The chance that a lone meter is offered a move. Prices hold only while few meters move at once.
const MOVE_CHANCE: f32 = 0.5;
/// How much weight a meter or an overloaded DAP gains for each round in which it fails.
const GROWTH: f32 = 1.2;
const MOST_WEIGHT: f32 = 1e6;

/// The memory of past rounds: what has kept failing counts for more.
pub(super) struct Pressure {
    meters: PerMeter<f32>,
    poles: PerPole<f32>,
}

impl Pressure {
    pub fn new(mesh: &Mesh) -> Self {
        Self { meters: mesh.per_meter(1.0), poles: mesh.per_pole(1.0) }
    }

    pub fn reroute(
        &mut self,
        area: &Area,
        (estimate, standing): (&impl Estimate, &Standing),
        daps: &[Pole],
        forest: &mut Forest,
        random: &mut ChaCha8Rng,
    ) {
        let weigh = |(pressure, &strain): (&mut f32, &f32)| {
            let change = if strain > 1.0 { GROWTH } else { 0.97 };
            *pressure = (*pressure * change).clamp(1.0, MOST_WEIGHT);
            *pressure * (0.01 + strain.min(1.5).powi(3))
        };
        let weight: PerMeter<f32> =
            self.meters.iter_mut().zip(&standing.strain).map(weigh).collect();
        let mut is_dap = area.mesh.per_pole(false);
        for &dap in daps {
            is_dap[dap] = true;
            if standing.room[dap] < 0.0 {
                self.poles[dap] = (self.poles[dap] * GROWTH * GROWTH).min(MOST_WEIGHT);
            }
        }
        let shape = &standing.shape;
        let mut round = Round {
            area,
            standing,
            price: estimate.prices(area, forest, standing, &weight),
            overload_price: &self.poles,
            is_dap,
            room: standing.room.clone(),
            deepest: shape.deepest.clone(),
            moved: PerMeter::filled(false, forest.len()),
            place: PerMeter::filled(0, forest.len()),
        };
        shape.order.iter().zip(0..).for_each(|(&meter, place)| round.place[meter] = place);
        let mut movers = shape.order.clone();
        movers.retain(|&meter| {
            let overloaded = standing.room[shape.pole[meter]] < 0.0;
            let chance = MOVE_CHANCE / (shape.size[meter] as f32).sqrt();
            random.random::<f32>() < chance * if overloaded { 2.0 } else { 1.0 }
        });
        movers.shuffle(random);
        movers.into_iter().for_each(|meter| round.offer_move(meter, forest));
    }
}

struct Round<'a, Price> {
    area: &'a Area<'a>,
    standing: &'a Standing,
    price: Price,
    overload_price: &'a PerPole<f32>,
    is_dap: PerPole<bool>,
    room: PerPole<f32>,
    /// Grows as branches gain deeper meters.
    deepest: PerMeter<u32>,
    /// Meters whose route has changed in this round. They neither move again nor take children.
    moved: PerMeter<bool>,
    /// Each meter's place in the shape's order.
    place: PerMeter<u32>,
}

impl<Price: Fn(&Move) -> Option<f32>> Round<'_, Price> {
    fn offer_move(&mut self, meter: Meter, forest: &mut Forest) {
        let (mesh, shape) = (self.area.mesh, &self.standing.shape);
        let Some(current) = forest[meter].filter(|_| !self.moved[meter]) else { return };
        let branch = self.place[meter]..self.place[meter] + shape.size[meter];
        let staying = self.cost(meter, current, self.standing.error_rates[meter]);
        let (mut best, mut least) = (current, staying.unwrap_or(f32::MAX) * 0.999);
        let deepest_parent = shape.depth[meter] + if shape.size[meter] == 1 { 2 } else { 0 };
        for (parent, error_rate) in mesh.parents_of(meter) {
            let available = match parent {
                Parent::Pole(pole) => self.is_dap[pole],
                Parent::Meter(relay) => {
                    shape.depth[relay] <= deepest_parent
                        && !self.moved[relay]
                        && !branch.contains(&self.place[relay])
                }
            };
            if available
                && let Some(cost) = self.cost(meter, parent, error_rate)
                && cost < least
            {
                (best, least) = (parent, cost);
            }
        }
        if best == current {
            return;
        }
        let ((depth, pole), size) = (self.below(best), shape.size[meter] as f32);
        self.room[shape.pole[meter]] += size;
        self.room[pole] -= size;
        branch.for_each(|place| self.moved[shape.order[place as usize]] = true);
        forest[meter] = Some(best);
        let deepest = self.deepest[meter] + depth - shape.depth[meter];
        let mut above = best;
        while let Parent::Meter(relay) = above {
            self.deepest[relay] = self.deepest[relay].max(deepest);
            above = forest[relay].expect("a relay has a route");
        }
    }

    /// The depth and the pole of a meter with this parent.
    fn below(&self, parent: Parent) -> (u32, Pole) {
        let shape = &self.standing.shape;
        match parent {
            Parent::Pole(pole) => (1, pole),
            Parent::Meter(relay) => (shape.depth[relay] + 1, shape.pole[relay]),
        }
    }

    /// What a meter's branch costs under a parent, or `None` if going deeper would make it fail.
    fn cost(&self, meter: Meter, parent: Parent, error_rate: f32) -> Option<f32> {
        let (area, shape) = (self.area, &self.standing.shape);
        let ((depth, pole), size) = (self.below(parent), shape.size[meter] as f32);
        let deepest = self.deepest[meter] + depth - shape.depth[meter];
        let cost = (self.price)(&Move { meter, parent, error_rate, depth, deepest })?;
        let room = self.room[pole] + if pole == shape.pole[meter] { size } else { 0.0 };
        let excess = (size - room).clamp(0.0, size);
        Some(cost + excess * area.allowed_loss * self.overload_price[pole])
    }
}
