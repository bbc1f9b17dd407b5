//! Simulated annealing of a routing under the paper's model, for near misses.
//!
//! The router makes many moves at once, at prices that hold only for small changes. Here each move is
//! weighed on its own, with the steps in the formulas and the traffic that the branch takes along.

mod hop;
mod judge;
mod ledger;
mod moves;
mod node;
mod survey;
mod trial;

#[cfg(test)]
mod tests;

use crate::budget::Effort;
use crate::model::ids::{PerMeter, Pole};
use crate::model::mesh::ANY_HOPS;
use crate::routing::{Annealed, Area, Routing, route};
use hop::{DEPTHS, Formulas};
use judge::Judge;
use ledger::Ledger;
use moves::Sweep;
use rand_chacha::ChaCha8Rng;
use survey::Survey;

/// The heat falls from the first to the second as the effort is spent.
const HEAT: [f32; 2] = [0.04, 0.002];
/// Larger areas would take much memory, and get too few sweeps.
const MOST_METERS: usize = 16_000;
/// Single precision cannot follow losses that are much smaller.
const FINEST_LOSS: f32 = 1e-4;
/// Up to this strain and this excess, which the router can pass on, the full model gets to see the routing.
const NEAR_MISS: f32 = 1.005;
const FEW_TOO_MANY: f32 = 10.0;
/// A routing with this much strain is given up once this share of the effort is spent.
const HOPELESS: [(f32, f32); 2] = [(6.0, 0.3), (1.8, 0.6)];
/// A meter too many at a DAP counts as this much strain.
const STRAIN_PER_EXCESS: f32 = 0.02;

/// It cools over all the effort. Every meter has a route in `start`.
pub(super) fn anneal(
    area: &Area,
    daps: &[Pole],
    start: &Routing,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<Annealed> {
    let (mesh, shape) = (area.mesh, &start.shape);
    let channel = area.rules.paper_tdma()?;
    let most_hops = area.rules.depth_limit().min(DEPTHS as u32);
    if mesh.meter_count() > MOST_METERS
        || area.allowed_loss < FINEST_LOSS
        || shape.max_hops() > most_hops
    {
        return None;
    }
    let fewest_hops = &mesh.hops_from(daps.iter().copied(), ANY_HOPS);
    // Routes with a single slot for each hop seldom work, so they are kept for where they are needed.
    let roomy = area.roomy_depth().filter(|depth| fewest_hops.iter().all(|hops| hops <= depth));
    let depth_limit = roomy.unwrap_or(u32::MAX).min(most_hops);
    let ledger = &mut Ledger::new(area, Formulas::new(area, channel), &start.forest, depth_limit);
    let (judge, mut survey) = (&mut Judge::new(mesh), Survey::new(mesh.meter_count()));
    let uplinks: PerMeter<_> =
        mesh.meters().map(|meter| mesh.parents_among(meter, daps).collect()).collect();
    let (mut best, mut least_strain, steps) = (start.forest.clone(), f32::MAX, effort.left());
    loop {
        survey.renew(ledger, judge);
        effort.spend(4 * mesh.neighbours.len() + 2000 * mesh.meter_count());
        let excess: f32 = daps.iter().map(|&dap| ledger.excess(ledger.fills[dap])).sum();
        let strain = survey.worst_strain.max(f32::from(excess > 0.0)) + STRAIN_PER_EXCESS * excess;
        let is_best = strain < least_strain;
        if is_best {
            (best, least_strain) = (ledger.forest(), strain);
        }
        let done = 1.0 - effort.left() as f32 / steps.max(1) as f32;
        let is_over = effort.is_spent()
            || HOPELESS.iter().any(|&(strain, share)| least_strain > strain && done > share);
        if is_over || is_best && survey.worst_strain <= NEAR_MISS && excess <= FEW_TOO_MANY {
            let routing = route(area, daps, Some(&best), 0, effort, random);
            if is_over || routing.is_valid() {
                return Some(Annealed { daps: daps.to_vec(), routing, strain: least_strain });
            }
        }
        let heat = HEAT[0] * (HEAT[1] / HEAT[0]).powf(done);
        let (survey, uplinks) = (&survey, &uplinks);
        effort.spend(Sweep { ledger, judge, survey, uplinks, fewest_hops, random }.run(heat));
    }
}
