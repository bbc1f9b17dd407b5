//! The ancestor variables, which only the paper's program has.

use super::builder::{Builder, Links};
use crate::model::ids::Meter;
use crate::model::mesh::forest::Parent;
use crate::model::mesh::{Mesh, UNREACHED};
use crate::solver::ModelSize;
use good_lp::{Expression, Variable, variable};
use std::collections::BTreeMap;

/// How many meters are looked at to estimate the size.
const SAMPLE: usize = 32;

/// The other meters that could relay for a meter within the depth limit.
fn possible_ancestors(mesh: &Mesh, meter: Meter, depth_limit: u32) -> impl Iterator<Item = Meter> {
    let depths = mesh.hops_to_meters([meter], depth_limit);
    mesh.meters().filter(move |&other| other != meter && depths[other] != UNREACHED)
}

pub(super) fn estimated_size(mesh: &Mesh, depth_limit: u32) -> ModelSize {
    let stride = mesh.meter_count().div_ceil(SAMPLE).max(1);
    let sampled =
        mesh.meters().step_by(stride).map(|it| possible_ancestors(mesh, it, depth_limit).count());
    let (pairs, links) =
        (stride * sampled.sum::<usize>(), mesh.neighbours.len() + mesh.uplinks.len());
    ModelSize {
        variables: 2 * pairs + 2 * links,
        constraints: 7 * pairs / 2 + 4 * links,
        nonzeros: 9 * pairs + 17 * links,
    }
}

impl Builder<'_> {
    /// z, and the products w of z and y. The parents decide the plan, so z need not be
    /// whole, which makes the solvers several times quicker.
    pub fn ancestors(&mut self, links: &Links) {
        let (mesh, names, direct) = (self.mesh, self.names, self.per_meter("direct", 0.0, 1.0));
        let mut ancestor: BTreeMap<(Meter, Meter), Variable> = BTreeMap::new();
        for (meter, links) in mesh.meters().zip(links) {
            let to_poles = links.iter().filter(|link| matches!(link.parent, Parent::Pole(_)));
            let to_poles: Expression = to_poles.map(|link| link.used).sum();
            self.require(names.meter("is_direct", meter), to_poles.eq(direct[meter]));
            let mut connected = Expression::from(direct[meter]);
            for other in possible_ancestors(mesh, meter, self.depth_limit) {
                let name = |prefix| names.link(prefix, meter, Parent::Meter(other));
                let above = self.program.variable(variable().clamp(0, 1).name(name("z")));
                let product = self.program.variable(variable().clamp(0, 1).name(name("w")));
                self.require(name("w_z"), (product - above).leq(0));
                self.require(name("w_y"), (product - direct[other]).leq(0));
                self.require(name("w_both"), (above + direct[other] - product).leq(1));
                if let Some(&below) = ancestor.get(&(other, meter)) {
                    self.require(name("one_way"), (above + below).leq(1));
                }
                ancestor.insert((meter, other), above);
                connected += product;
            }
            self.require(names.meter("connected", meter), connected.eq(1));

            for link in links {
                let Parent::Meter(relay) = link.parent else { continue };
                let name = names.link("parent_above", meter, link.parent);
                self.require(name, (link.used - ancestor[&(meter, relay)]).leq(0));
            }
        }
    }
}
