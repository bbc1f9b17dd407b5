//! With the cost fixed, the poles that leave the meters shallowest.

use crate::budget::Deadline;
use crate::formulations::builder::Builder;
use crate::formulations::names::Names;
use crate::model::ids::{Meter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;
use crate::proof::Demands;
use crate::solver::{ModelSize, Solver};
use good_lp::{Expression, variable};
use std::collections::BTreeMap;

/// Near meters have much the same depth, so an even sample stands for all: this many,
const SAMPLE: usize = 32;
/// and this many more for each DAP.
const SAMPLE_PER_DAP: usize = 4;

/// What the failures so far say about where the DAPs should be.
pub(crate) struct Siting {
    /// The meters whose depth counts for more.
    weights: BTreeMap<Meter, f64>,
    /// How often each pole's tree has failed.
    failures: PerPole<f64>,
    /// The size of the last program.
    pub size: ModelSize,
}

impl Siting {
    pub fn new(mesh: &Mesh) -> Self {
        Self { weights: BTreeMap::new(), failures: mesh.per_pole(0.0), size: ModelSize::default() }
    }

    /// Draws DAPs towards a meter that has failed, and away from the pole that it failed at.
    pub fn note_failure(&mut self, meter: Meter, pole: Pole) {
        *self.weights.entry(meter).or_default() += 2.0;
        self.failures[pole] += 1.0;
    }

    /// Poles of this cost that cover the demands, with the least sum of squared depths.
    pub fn solve(
        &mut self,
        demands: &Demands,
        rules: &Rules,
        cost: u64,
        solver: Solver,
        deadline: &Deadline,
    ) -> Option<Vec<Pole>> {
        let mesh = demands.mesh();
        let mut builder = Builder::new(mesh, rules, &Names::NONE);
        let poles = builder.poles();
        builder.covering(&poles, demands);
        let spent = poles.cost.clone();
        builder.program.require(if mesh.is_plain(rules) {
            spent.eq(cost as f64)
        } else {
            spent.leq(cost as f64)
        });
        let daps = (cost / mesh.mean_cost()).max(1) as usize;
        let mut weights = self.weights.clone();
        let stride = mesh.meter_count().div_ceil(SAMPLE + SAMPLE_PER_DAP * daps);
        let remote = demands.rows().sets.ids().filter_map(|row| demands.meter_behind(row));
        for meter in mesh.meters().step_by(stride).chain(remote) {
            *weights.entry(meter).or_default() += 1.0;
        }
        let (mut objective, mut least_total) = (Expression::default(), 0.0);
        for (meter, weight) in weights {
            let mut by_depth: BTreeMap<u32, Vec<Pole>> = BTreeMap::new();
            for (pole, &hops) in mesh.hops_to_poles(meter, builder.depth_limit).pairs() {
                by_depth.entry(hops.min(builder.depth_limit + 1)).or_default().push(pole);
            }
            least_total += weight;
            // Each variable says that the meter is deeper than one more of these depths.
            let mut deeper = Expression::from(1);
            for ((&depth, here), &next) in by_depth.iter().zip(by_depth.keys().skip(1)) {
                let still = builder.program.variable(variable().min(0));
                builder.program.require((still + poles.among(here.iter().copied())).geq(deeper));
                objective += weight * (f64::from(next).powi(2) - f64::from(depth).powi(2)) * still;
                deeper = still.into();
            }
        }
        // A failure weighs as much as taking a DAP's meters one hop deeper.
        for (pole, &failures) in self.failures.pairs().filter(|(_, failures)| **failures > 0.0) {
            objective += failures * 3.0 * least_total / daps as f64 * poles.among([pole]);
        }
        self.size = builder.program.size();
        Some(poles.chosen(&solver.steer(&builder.program, &objective, deadline)?))
    }
}
