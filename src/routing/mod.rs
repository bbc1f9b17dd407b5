//! Routing with load in mind, for a given set of DAPs.
//!
//! A router that fails has proven nothing. Nothing here may feed a bound.

mod area;
mod balance;
mod contention;
mod corridors;
mod dropping;
mod paper;
mod reachable;
mod request;
mod reroute;
mod self_routed;
mod shared_channel;
mod standing;

pub(crate) use area::Area;
pub(crate) use reachable::{route_in_haste, route_or_drop, within_reach};
pub use request::{RouteEffort, RouteOptions};
pub(crate) use self_routed::judged;

use crate::budget::Effort;
use crate::graph::shortest::shortest_forest;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::forest::{Forest, Shape};
use crate::model::scenario::DelayModel;
use paper::PaperEstimate;
use rand_chacha::ChaCha8Rng;
use shared_channel::SharedChannelEstimate;
use standing::{Estimate, Manner, Standing};
use std::sync::atomic::Ordering::Relaxed;

/// Rounds without progress after which a quick and a thorough routing give up.
pub(crate) const QUICK: usize = 5;
pub(crate) const THOROUGH: usize = 30;
/// A round makes progress if it brings the shortfall below this share of the last mark.
const PROGRESS: f64 = 0.93;
/// The estimate errs on the safe side by less than this, so nearer misses go to the full model.
const NEAR_MISS: f32 = 1.02;
/// A routing that annealing leaves with less strain than this is worth another attempt.
pub(crate) const NEAR_STRAIN: f32 = 1.25;
/// The head start in pressure that keeps corridors open.
const CORRIDOR_PRESSURE: f32 = 30.0;

/// The best routing found for a set of DAPs.
#[derive(Clone)]
pub(crate) struct Routing {
    pub forest: Forest,
    pub shape: Shape,
    /// For each meter, the share of its allowed loss or of its DAP's capacity that is used,
    /// whichever is more. Above 1 it fails.
    pub strain: PerMeter<f32>,
    /// How far from valid the routing is. It is 0 only if the full model accepts it.
    pub shortfall: f64,
    counts_non_critical: bool,
}

impl Routing {
    pub fn is_valid(&self) -> bool {
        self.shortfall == 0.0
    }

    /// A routing from before non-critical traffic was followed has been judged too kindly.
    pub fn beats(&self, earlier: &Self) -> bool {
        self.shortfall < earlier.shortfall
            || self.counts_non_critical && !earlier.counts_non_critical
    }

    pub fn worst_strain(&self) -> f32 {
        self.strain.iter().copied().fold(0.0, f32::max)
    }

    /// Whether longer routing has a fair chance.
    pub fn is_near(&self) -> bool {
        self.shortfall < 0.2 * self.forest.len() as f64
    }

    pub fn failing(&self) -> impl Iterator<Item = Meter> + '_ {
        self.strain.ids().filter(|&meter| self.strain[meter] > 1.0)
    }
}

#[derive(Clone)]
pub(crate) struct Annealed {
    pub daps: Vec<Pole>,
    pub routing: Routing,
    /// That of its worst meter, with more for DAPs that are too full. It ranks near misses.
    pub strain: f32,
}

/// The least strained routing to the DAPs that a long search finds from `start`, or `None` where the
/// delay model in use has no such search. It ends at the first valid one, and else takes up to all
/// the effort.
pub(crate) fn anneal(
    area: &Area,
    daps: &[Pole],
    start: &Routing,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<Annealed> {
    if area.rules.routes_itself || effort.is_spent() || start.shape.order.len() < start.forest.len()
    {
        return None;
    }
    let anneal = match area.rules.delay_model {
        DelayModel::Paper => PaperEstimate::anneal,
        DelayModel::SharedChannel => SharedChannelEstimate::anneal,
    };
    anneal(area, daps, start, effort, random)
}

/// Routes from the shortest routes, or from what `earlier` has for the same DAPs, and then moves
/// load away from the meters that fail until `patience` rounds bring no progress.
pub(crate) fn route(
    area: &Area,
    daps: &[Pole],
    earlier: Option<&Forest>,
    patience: usize,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Routing {
    if area.rules.routes_itself {
        return self_routed::route(area, daps, effort);
    }
    let route = match area.rules.delay_model {
        DelayModel::Paper => route_by::<PaperEstimate>,
        DelayModel::SharedChannel => route_by::<SharedChannelEstimate>,
    };
    route(area, daps, earlier, (patience, None), effort, random)
}

/// The model has a manner of its own, unless one is given.
fn route_by<Model: Estimate>(
    area: &Area,
    daps: &[Pole],
    earlier: Option<&Forest>,
    (patience, manner): (usize, Option<Manner>),
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Routing {
    let mut pressure = reroute::Pressure::new(area.mesh, manner.unwrap_or_else(Model::manner));
    let corridors =
        earlier.is_none().then(|| corridors::corridor_forest(area, daps, effort, random)).flatten();
    let mut forest = match corridors {
        Some((forest, deep)) => {
            pressure.favour(&deep, CORRIDOR_PRESSURE);
            forest
        }
        None => shortest_forest(area.mesh, daps, earlier),
    };
    balance::share_out(area, daps, &mut forest, effort);
    let mut kept: Option<(Forest, Model, Standing)> = None;
    let mut best: Option<Routing> = None;
    let (mut mark, mut idle_rounds) = (f64::INFINITY, 0);
    loop {
        let mut standing = Standing::new(area, &forest);
        let estimate =
            Model::new(area, &forest, daps, &mut standing, kept.as_ref().map(|it| &it.1));
        effort.spend(area.steps_per_round());
        let near = standing.strain.iter().all(|&strain| strain <= NEAR_MISS)
            && daps.iter().all(|&dap| standing.room[dap] >= 0.0);
        if near || area.needs_full_model() {
            let evaluation = Evaluation::new(area.mesh, area.rules, &forest);
            effort.spend(area.steps_per_evaluation());
            if standing.correct(area, &evaluation)
                && area.rules.delay_model == DelayModel::Paper
                && !area.non_critical_binds.swap(true, Relaxed)
            {
                // Earlier rounds were judged too kindly to compare with.
                (kept, best, mark) = (None, None, f64::INFINITY);
            }
        }
        let shortfall = standing.shortfall(area, daps);
        if best.as_ref().is_none_or(|best| shortfall < best.shortfall) {
            let (shape, strain) = (standing.shape.clone(), standing.strain_with_overload(area));
            best = Some(Routing {
                forest: forest.clone(),
                shape,
                strain,
                shortfall,
                counts_non_critical: area.non_critical_binds.load(Relaxed),
            });
        }
        idle_rounds += 1;
        if shortfall < PROGRESS * mark {
            (mark, idle_rounds) = (shortfall, 0);
        }
        let cut_off = standing.shape.order.len() < forest.len()
            || kept.is_none()
                && earlier.is_none()
                && standing.shape.max_hops() > area.rules.depth_limit();
        if shortfall == 0.0 || cut_off || idle_rounds >= patience || effort.is_late() {
            return best.expect("the first round sets it");
        }
        let (from, estimate, standing) = match kept.take() {
            Some(before) if !pressure.keeps(&before.2, &standing) => kept.insert(before),
            _ => kept.insert((forest, estimate, standing)),
        };
        forest = pressure.reroute(area, (estimate, standing), daps, from, random);
    }
}
