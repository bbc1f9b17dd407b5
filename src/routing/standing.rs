//! How near each meter and DAP of a forest is to failing, whichever model says so.

use super::area::Area;
use super::{Annealed, Routing};
use crate::budget::Effort;
use crate::model::delay::evaluate::Evaluation;
use crate::model::hop::channel::Channel;
use crate::model::ids::{Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::scenario::Category;
use rand_chacha::ChaCha8Rng;

/// The strain of a meter with no route.
pub(super) const STRANDED: f32 = 1e3;

pub(super) struct Standing {
    pub shape: Shape,
    /// Of each meter's link to its parent.
    pub error_rates: PerMeter<f32>,
    /// The share of its allowed loss that each meter uses.
    pub strain: PerMeter<f32>,
    /// For each pole, how many more meters it can take.
    pub room: PerPole<f32>,
}

/// A quick stand-in for a delay model, with the prices that steer the router.
pub(super) trait Estimate: Sized {
    fn manner() -> Manner;

    /// See [`super::anneal`].
    fn anneal(
        area: &Area,
        daps: &[Pole],
        start: &Routing,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Option<Annealed>;

    /// Fills in the strains, and limits the room. `earlier` is that of the last round.
    fn new(
        area: &Area,
        forest: &Forest,
        daps: &[Pole],
        standing: &mut Standing,
        earlier: Option<&Self>,
    ) -> Self;

    /// Prices the moves of one round, for the sum of all meters' losses with these weights.
    fn prices<'a>(
        &'a self,
        area: &'a Area,
        forest: &Forest,
        standing: &'a Standing,
        weight: &PerMeter<f32>,
    ) -> impl Pricing + 'a;
}

/// How boldly the router may follow a model's prices.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub penalty: Penalty,
    /// The greatest chance that a meter is offered a move in a round.
    pub move_chance: f32,
    /// Whether that chance falls with the size of its branch.
    pub spares_branches: bool,
    /// About so many of its neighbours are offered to it.
    pub relays_offered: usize,
    /// A move must save this share of its branch's cost.
    pub least_gain: f32,
    /// How the pressure on a meter grows with each round in which it fails.
    pub meter_growth: f32,
}

/// What strain costs: one power of it up to a knee, and another from there on.
#[derive(Clone, Copy)]
pub(super) struct Penalty {
    pub power: i32,
    pub knee: f32,
    pub tail: f32,
}

pub(super) trait Pricing {
    /// What a branch costs under a parent, or `None` if it may not go there.
    fn cost(&self, it: &Move) -> Option<f32>;

    /// Whether a move that gains so much at these prices still does after a closer look.
    fn book(&mut self, _forest: &Forest, _it: (Meter, Parent), _gain: f32) -> bool {
        true
    }
}

/// A meter with its branch under some parent.
pub(super) struct Move {
    pub meter: Meter,
    pub parent: Parent,
    pub error_rate: f32,
    /// The depths that the meter and the deepest of its branch would have.
    pub depth: u32,
    pub deepest: u32,
}

impl Standing {
    /// Every meter is stranded until an estimate says otherwise.
    pub fn new(area: &Area, forest: &Forest) -> Self {
        let (mesh, shape) = (area.mesh, Shape::of(forest));
        let mut room =
            mesh.per_pole((area.rules.max_meters_per_dap as f32).min(forest.len() as f32));
        shape.order.iter().for_each(|&meter| room[shape.pole[meter]] -= 1.0);
        Self {
            shape,
            error_rates: mesh.error_rates(forest),
            strain: mesh.per_meter(STRANDED),
            room,
        }
    }

    pub fn limit_room(&mut self, channel: &Channel, dap_load: &PerPole<f64>) {
        for (room, load) in self.room.iter_mut().zip(dap_load) {
            *room = room.min(((channel.capacity() - load) / channel.rate) as f32);
        }
    }

    /// Takes over the full model's verdict. That model cannot see past a window's edge, so in a
    /// window the estimate's own failures stand. Says whether the estimate has missed a failure of
    /// non-critical traffic.
    pub fn correct(&mut self, area: &Area, evaluation: &Evaluation) -> bool {
        let (rules, non_critical) = (area.rules, evaluation.of(Category::NonCritical));
        let estimated = area.is_window() && !area.needs_full_model();
        let mut missed = false;
        for &meter in &self.shape.order {
            let strain =
                (evaluation.least_reliability(meter).max(1e-9).ln() / rules.target.ln()) as f32;
            missed |= self.strain[meter] <= 1.0
                && non_critical.is_some_and(|it| it.reliability[meter] < rules.target);
            let strain = if evaluation.falls_short(rules, meter) {
                strain.max(1.001)
            } else {
                strain.min(1.0)
            };
            self.strain[meter] = if estimated { strain.max(self.strain[meter]) } else { strain };
        }
        evaluation.traffic.iter().for_each(|it| self.limit_room(&it.channel, &it.dap_load));
        missed
    }

    /// What the router aims to lower: all penalties and the DAPs' excess, each under its pressure.
    pub fn penalty(
        &self,
        penalty: Penalty,
        on_meters: &PerMeter<f32>,
        on_poles: &PerPole<f32>,
    ) -> f64 {
        let strains =
            self.strain.iter().zip(on_meters).map(|(&it, pressure)| penalty.of(it).0 * pressure);
        let excess = self.room.iter().zip(on_poles).map(|(room, price)| (-room).max(0.0) * price);
        strains.chain(excess).map(f64::from).sum()
    }

    pub fn shortfall(&self, area: &Area, daps: &[Pole]) -> f64 {
        let missed = self.strain.iter().filter(|&&strain| strain > 1.0);
        let excess = daps.iter().map(|&dap| -self.room[dap]).filter(|&excess| excess > 0.0);
        let terms = missed.map(|strain| strain.ln()).chain(excess);
        // No routing helps a meter that is cut off, so that is worse than any load.
        let depths = 1..=area.rules.depth_limit();
        let cut_off = self.shape.depth.iter().filter(|depth| !depths.contains(depth));
        (cut_off.count() * self.strain.len()) as f64
            + terms.map(|term| 0.05 + f64::from(term)).sum::<f64>()
    }

    pub fn strain_with_overload(&self, area: &Area) -> PerMeter<f32> {
        let capacity = area.rules.meters_per_dap_limit().max(1) as f32;
        let mut strain = self.strain.clone();
        for &meter in &self.shape.order {
            let room = self.room[self.shape.pole[meter]];
            if room < 0.0 {
                strain[meter] = strain[meter].max(1.001 - room / capacity);
            }
        }
        strain
    }
}

impl Penalty {
    /// A strain's penalty and its slope.
    #[inline]
    pub fn of(self, strain: f32) -> (f32, f32) {
        let Self { power, knee, tail } = self;
        let near = strain.min(knee);
        let steep = near.powi(power - 1);
        let (value, slope) = (0.01 * near + steep * near / power as f32, 0.01 + steep);
        if strain <= knee {
            return (value, slope);
        }
        let beyond = (strain / knee).powf(tail);
        (value + slope * knee * (beyond - 1.0) / tail, slope * beyond * knee / strain)
    }
}
