//! One round of moves: meters take their branches to parents that cost less.

use super::area::Area;
use super::standing::{Estimate, Manner, Move, Pricing, Standing};
use crate::model::bits::Dense;
use crate::model::ids::{Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// The least chance that a lone meter is offered a move.
const LEAST_CHANCE: f32 = 0.01;
/// How the pressure on an overloaded DAP grows with each round.
const DAP_GROWTH: f32 = 1.44;
const MOST_ON_METER: f32 = 1e3;
const MOST_ON_DAP: f32 = 1e6;
/// A round may raise the penalty by this factor and still be kept.
const TOLERATED: f64 = 1.02;
/// Rounds take turns: all branches may move, or only those of up to so many meters.
const LARGEST_MOVERS: [u32; 3] = [u32::MAX, 4, 24];

/// The memory of past rounds: what has kept failing counts for more, and moves of a kind that has
/// done harm are made fewer at a time, since prices hold only for small changes.
pub(super) struct Pressure {
    manner: Manner,
    meters: PerMeter<f32>,
    poles: PerPole<f32>,
    chances: [f32; LARGEST_MOVERS.len()],
    turn: usize,
}

impl Pressure {
    pub fn new(mesh: &Mesh, manner: Manner) -> Self {
        let (meters, poles) = (mesh.per_meter(1.0), mesh.per_pole(1.0));
        Self { manner, meters, poles, chances: [manner.move_chance; 3], turn: 0 }
    }

    /// Starts these meters with the weight of many rounds of failing.
    pub fn favour(&mut self, meters: &[Meter], weight: f32) {
        meters.iter().for_each(|&meter| self.meters[meter] = weight);
    }

    /// Whether to keep the last round's moves. Unless they did much good, the next round moves
    /// branches of another size.
    pub fn keeps(&mut self, before: &Standing, after: &Standing) -> bool {
        let [before, after] =
            [before, after].map(|it| it.penalty(self.manner.penalty, &self.meters, &self.poles));
        let (most, chance) = (self.manner.move_chance, &mut self.chances[self.turn]);
        *chance = (*chance * if after < before { 1.5 } else { 0.5 }).clamp(LEAST_CHANCE, most);
        if after >= 0.9 * before {
            self.turn = (self.turn + 1) % LARGEST_MOVERS.len();
        }
        after < TOLERATED * before
    }

    /// The forest after one round of moves.
    pub fn reroute(
        &mut self,
        area: &Area,
        (estimate, standing): (&impl Estimate, &Standing),
        daps: &[Pole],
        forest: &Forest,
        random: &mut ChaCha8Rng,
    ) -> Forest {
        let (mesh, manner) = (area.mesh, self.manner);
        let weigh = |(pressure, &strain): (&mut f32, &f32)| {
            let change = if strain > 1.0 { manner.meter_growth } else { 0.97 };
            *pressure = (*pressure * change).clamp(1.0, MOST_ON_METER);
            *pressure * manner.penalty.of(strain).1
        };
        let weight: PerMeter<f32> =
            self.meters.iter_mut().zip(&standing.strain).map(weigh).collect();
        for &dap in daps {
            if standing.room[dap] < 0.0 {
                self.poles[dap] = (self.poles[dap] * DAP_GROWTH).min(MOST_ON_DAP);
            }
        }
        let (shape, mut forest) = (&standing.shape, forest.clone());
        let mut is_offered = |&relay: &Meter| {
            let rivals = mesh.neighbours.count(relay);
            rivals <= manner.relays_offered
                || random.random_range(0..rivals as u32)
                    < manner.relays_offered as u32 * shape.size[relay].min(4)
        };
        let relays = Dense::new(forest.len(), mesh.meters().filter(|it| is_offered(it)));
        let mut offers = (Dense::new(mesh.pole_count(), daps.iter().copied()), relays);
        let mut round = Round {
            area,
            standing,
            prices: estimate.prices(area, &forest, standing, &weight),
            overload_price: &self.poles,
            least_gain: manner.least_gain,
            room: standing.room.clone(),
            deepest: shape.deepest.clone(),
            moved: PerMeter::filled(false, forest.len()),
            place: PerMeter::filled(0, forest.len()),
        };
        shape.order.iter().zip(0..).for_each(|(&meter, place)| round.place[meter] = place);
        let mut movers = shape.order.clone();
        movers.retain(|&meter| {
            let overloaded = standing.room[shape.pole[meter]] < 0.0;
            let spared = if manner.spares_branches { shape.size[meter] as f32 } else { 1.0 };
            let chance = self.chances[self.turn] / spared.sqrt();
            shape.size[meter] <= LARGEST_MOVERS[self.turn]
                && random.random::<f32>() < chance * if overloaded { 2.0 } else { 1.0 }
        });
        movers.shuffle(random);
        movers.into_iter().for_each(|meter| round.offer_move(meter, &mut offers, &mut forest));
        drop(round);
        forest
    }
}

struct Round<'a, Prices> {
    area: &'a Area<'a>,
    standing: &'a Standing,
    prices: Prices,
    overload_price: &'a PerPole<f32>,
    least_gain: f32,
    room: PerPole<f32>,
    /// Grows as branches gain deeper meters.
    deepest: PerMeter<u32>,
    /// Meters whose route has changed in this round. They neither move again nor take children.
    moved: PerMeter<bool>,
    /// Each meter's place in the shape's order.
    place: PerMeter<u32>,
}

impl<Prices: Pricing> Round<'_, Prices> {
    fn offer_move(
        &mut self,
        meter: Meter,
        (daps, relays): &mut (Dense<Pole>, Dense<Meter>),
        forest: &mut Forest,
    ) {
        let (mesh, shape) = (self.area.mesh, &self.standing.shape);
        let Some(current) = forest[meter].filter(|_| !self.moved[meter]) else { return };
        let branch = self.place[meter]..self.place[meter] + shape.size[meter];
        let staying = self.cost(meter, current, self.standing.error_rates[meter]);
        let (mut best, mut least) =
            (current, staying.unwrap_or(f32::MAX) * (1.0 - self.least_gain));
        let deepest_parent = shape.depth[meter] + if shape.size[meter] == 1 { 2 } else { 0 };
        let mut weigh = |parent, error_rate| {
            if let Some(cost) = self.cost(meter, parent, error_rate).filter(|&it| it < least) {
                (best, least) = (parent, cost);
            }
        };
        mesh.uplinks.visit_within(meter, daps, |dap, error_rate| {
            weigh(Parent::Pole(dap), error_rate);
            false
        });
        mesh.neighbours.visit_within(meter, relays, |relay, error_rate| {
            if shape.depth[relay] <= deepest_parent
                && !self.moved[relay]
                && !branch.contains(&self.place[relay])
            {
                weigh(Parent::Meter(relay), error_rate);
            }
            false
        });
        if best == current
            || !self.prices.book(forest, (meter, best), staying.unwrap_or(f32::MAX) - least)
        {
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
    #[inline]
    fn below(&self, parent: Parent) -> (u32, Pole) {
        let shape = &self.standing.shape;
        match parent {
            Parent::Pole(pole) => (1, pole),
            Parent::Meter(relay) => (shape.depth[relay] + 1, shape.pole[relay]),
        }
    }

    /// What a meter's branch costs under a parent, or `None` if going deeper would make it fail.
    #[inline]
    fn cost(&self, meter: Meter, parent: Parent, error_rate: f32) -> Option<f32> {
        let (area, shape) = (self.area, &self.standing.shape);
        let ((depth, pole), size) = (self.below(parent), shape.size[meter] as f32);
        let deepest = self.deepest[meter] + depth - shape.depth[meter];
        let cost = self.prices.cost(&Move { meter, parent, error_rate, depth, deepest })?;
        let room = self.room[pole] + if pole == shape.pole[meter] { size } else { 0.0 };
        let excess = (size - room).clamp(0.0, size);
        Some(cost + excess * area.allowed_loss * self.overload_price[pole])
    }
}
