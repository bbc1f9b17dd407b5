//! Moves each DAP to the middle of the tree that the router gave it, and out of earshot of other trees.
//!
//! Under the shared-channel model a DAP pays for all that it hears, whoever serves it. Hop counts
//! alone would crowd the DAPs into the densest part of a town.

use super::Medians;
use crate::budget::Effort;
use crate::model::ids::Pole;
use crate::routing::Routing;

/// Only poles within this factor of the best by hops are weighed for what they would hear.
const SHORTLIST: f32 = 12.0;

impl Medians<'_> {
    /// A DAP's score is its tree's mean cost in hops, times e to the power of `shyness` for each tree
    /// of that size that it overhears.
    pub fn recentre(
        &self,
        daps: &[Pole],
        routing: &Routing,
        shyness: f32,
        effort: &mut Effort,
    ) -> Vec<Pole> {
        let (mesh, shape, mut moved) = (self.mesh, &routing.shape, daps.to_vec());
        for (place, &dap) in daps.iter().enumerate() {
            let mut costs = mesh.per_pole(0.0_f32);
            for probe in self.probes.iter().filter(|it| shape.pole[it.meter] == dap) {
                for (cost, &hops) in costs.iter_mut().zip(&probe.hops) {
                    *cost += probe.weight * self.cost[hops as usize];
                }
            }
            let own = shape.pole.iter().filter(|&&pole| pole == dap).count();
            let foreign = mesh.meters().map(|it| u32::from(shape.pole[it] != dap) * shape.size[it]);
            let foreign = foreign.map(f64::from).collect();
            let least = costs.iter().copied().fold(f32::MAX, f32::min);
            let score = |&pole: &Pole| {
                let overheard = mesh.downlinks.sum(pole, &foreign) as f32 / own as f32;
                ((costs[pole].ln().max(0.0) + shyness * overheard).to_bits(), pole != dap)
            };
            let is_open = |&it: &Pole| it == dap || !moved.contains(&it);
            let shortlist =
                mesh.poles().filter(|&it| least > 0.0 && costs[it] <= SHORTLIST * least);
            moved[place] = shortlist.filter(is_open).min_by_key(score).unwrap_or(dap);
            effort.spend(3 * mesh.meter_count() + mesh.downlinks.len() / daps.len());
        }
        effort.spend(self.probes.len() * mesh.pole_count());
        moved.sort_unstable();
        moved
    }
}
