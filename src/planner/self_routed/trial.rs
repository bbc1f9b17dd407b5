//! A set of poles with its verdict.

use crate::budget::Effort;
use crate::graph::placement::Placement;
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::forest::{Forest, Shape};
use crate::model::reach::redundancy::Redundancy;
use crate::routing::{Area, judged};

/// What a meter adds to the score when it only just fails. A meter that only just passes adds half,
/// which draws the search towards margins.
const FAILURE: f64 = 0.05;

#[derive(Clone)]
pub(super) struct Trial {
    /// In rising order, with the existing ones.
    pub daps: Vec<Pole>,
    pub forest: Forest,
    pub shape: Shape,
    /// The meters with no route within the depth limit, or else with too few DAPs in reach, or else
    /// those that fail under load.
    pub failing: Vec<Meter>,
    /// `None` if meters fail whatever the load, which is then not worked out.
    strain: Option<PerMeter<f32>>,
}

impl Trial {
    pub fn new(area: &Area, redundancy: &Redundancy, daps: Vec<Pole>, effort: &mut Effort) -> Self {
        let (mesh, depths) = (area.mesh, 1..=area.rules.depth_limit());
        let forest = mesh.self_routes(area.rules, &daps, &mesh.all_meters());
        effort.spend(mesh.steps_per_self_routing() * area.rules.redundancy as usize);
        let shape = Shape::of(&forest);
        let mut failing =
            Vec::from_iter(mesh.meters().filter(|&it| !depths.contains(&shape.depth[it])));
        if failing.is_empty() {
            failing = redundancy.short_of(&daps);
        }
        if !failing.is_empty() {
            return Self { daps, forest, shape, failing, strain: None };
        }
        let routing = judged(area, &daps, forest, effort);
        let failing = routing.failing().collect();
        Self { daps, forest: routing.forest, shape, failing, strain: Some(routing.strain) }
    }

    pub fn is_valid(&self) -> bool {
        self.failing.is_empty()
    }

    /// Lower is better. Meters that are cut off count before any load, and among sets that cut off
    /// as many, those with shorter routes have more room to move.
    pub fn score(&self, weights: &PerMeter<f64>) -> (f64, f64) {
        let Some(strain) = &self.strain else {
            let hops = self.shape.depth.iter().map(|&depth| f64::from(depth).powi(2)).sum();
            return (self.failing.iter().map(|&meter| weights[meter]).sum(), hops);
        };
        let penalty = |strain: f64| match strain {
            ..=1.0 => 0.5 * FAILURE * strain.powi(8),
            _ => FAILURE + strain.ln(),
        };
        (0.0, strain.iter().zip(weights).map(|(&it, weight)| weight * penalty(it.into())).sum())
    }

    pub fn into_placement(self, area: &Area) -> Placement {
        Placement::new(area.mesh, area.rules, self.forest, &self.daps)
    }
}
