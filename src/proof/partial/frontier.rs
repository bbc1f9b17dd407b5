//! What is proven of the least cost for each number of served meters.

use super::cover::{PartialCover, idle_reach};
use crate::model::bits::Bits;
use crate::model::ids::{Meter, PerPole};
use crate::model::mesh::Mesh;
use crate::model::reach::redundancy::Redundancy;
use crate::model::rules::Rules;
use crate::proof::floor::most_meters_per_dap;

/// For each number from 0 to all meters, no plan that serves so many costs less. It never falls.
pub(crate) struct Frontier(Vec<u64>);

impl Frontier {
    /// The bound by capacity, and the covering problem from which stronger ones follow.
    pub fn new(mesh: &Mesh, rules: &Rules, redundancy: &Redundancy) -> (Self, PartialCover) {
        let reach = idle_reach(mesh, redundancy);
        let need = |meter| if rules.redundancy > 1 { redundancy.needs()[meter] } else { 1 };
        (Self::by_capacity(mesh, rules, &reach), PartialCover::new(mesh, &reach, need))
    }

    /// A DAP serves no more than its capacity, nor than it has in reach. At best, each meter pays
    /// its share of the poles that give most for their cost.
    fn by_capacity(mesh: &Mesh, rules: &Rules, reach: &PerPole<Bits<Meter>>) -> Self {
        let capacity = most_meters_per_dap(rules) as usize;
        let room = reach.iter().map(|meters| meters.len().min(capacity) as u64);
        let mut poles = Vec::from_iter(room.zip(&mesh.costs).filter(|pole| pole.0 > 0));
        poles.sort_by(|a, b| (a.1 * b.0).cmp(&(b.1 * a.0)));
        let (mut least, mut spent) = (vec![0], 0);
        for (room, cost) in poles {
            let left = mesh.meter_count() + 1 - least.len();
            least.extend((1..=room).take(left).map(|it| spent + (cost * it).div_ceil(room)));
            spent += cost;
        }
        least.resize(mesh.meter_count() + 1, spent);
        Self(least)
    }

    pub fn least_cost(&self, served: usize) -> u64 {
        self.0[served]
    }

    pub fn most_served(&self, budget: u64) -> usize {
        self.0.partition_point(|&cost| cost <= budget) - 1
    }

    /// Takes over what an exact method has proven of the plans that serve all meters.
    pub fn adopt_bound_for_all(&mut self, cost: u64) {
        self.raise(self.0.len() - 1, cost);
    }

    /// To serve so many or more takes at least this cost.
    pub(super) fn raise(&mut self, served: usize, cost: u64) {
        self.0.iter_mut().skip(served).for_each(|least| *least = cost.max(*least));
    }

    /// No plan serves more than `intercept`, and `slope` for each step of its cost.
    pub(super) fn raise_to_line(&mut self, intercept: f64, slope: f64) {
        for (served, least) in self.0.iter_mut().enumerate() {
            let cost = (served as f64 - intercept) / slope * (1.0 - 1e-12);
            *least = (cost.ceil() as u64).max(*least);
        }
    }
}
