//! Sets of poles that differ a little from one that fails.

use super::trial::Trial;
use crate::graph::shortest::shortest_forest;
use crate::instance::Point;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Shape;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// A set of DAPs in rising order, which may change within a budget. Existing DAPs stay.
pub(super) struct Siting<'a> {
    pub mesh: &'a Mesh,
    pub daps: Vec<Pole>,
    pub budget: u64,
}

impl Siting<'_> {
    /// One random move, mostly of a DAP near a failing meter. `range` is that of a pole, in metres.
    pub fn vary(&mut self, trial: &Trial, range: f64, random: &mut ChaCha8Rng) {
        let Some(&meter) = trial.failing.choose(random) else { return };
        let (mesh, trouble) = (self.mesh, self.mesh.meter_points[meter]);
        let kind = random.random_range(0..20);
        if kind < 8 && self.add_for(meter) {
            return;
        }
        let mut movable =
            Vec::from_iter(self.daps.iter().copied().filter(|&it| !mesh.existing[it]));
        movable.sort_by_key(|&dap| trouble.distance(mesh.pole_points[dap]).to_bits());
        let rank = (0..movable.len()).find(|_| random.random_bool(0.5)).unwrap_or(0);
        let (Some(&near), Some(&any)) = (movable.get(rank), movable.choose(random)) else { return };
        match kind {
            0 => {
                self.remove(any);
                self.add_for(meter);
            }
            1 => self.centre(),
            2 if mesh.costs[near] == 0 => self.remove(near),
            _ => {
                let from = mesh.pole_points[near];
                let apart = from.distance(trouble).max(1.0);
                let [across, along] = [(); 2].map(|()| random.random_range(-1.0..1.0));
                // Half of the steps lean towards the failing meter. Their lengths span two decades.
                let along = along + f64::from(kind % 2);
                let step = apart.max(range) * 0.5 * 0.02_f64.powf(random.random()) / apart;
                let (east, north) = (step * (trouble.x - from.x), step * (trouble.y - from.y));
                let to = Point::new(
                    from.x + along * east - across * north,
                    from.y + along * north + across * east,
                );
                self.remove(near);
                self.add_nearest(to, mesh.poles().filter(|&pole| pole != near));
            }
        }
    }

    pub fn remove(&mut self, dap: Pole) {
        self.daps.retain(|&it| it != dap);
    }

    /// Adds a DAP beside a meter, and says whether the budget has allowed one.
    pub fn add_for(&mut self, meter: Meter) -> bool {
        let (mesh, at) = (self.mesh, self.mesh.meter_points[meter]);
        let unchosen =
            mesh.uplinks.targets(meter).filter(|it| self.daps.binary_search(it).is_err());
        let cheapest = unchosen.clone().map(|pole| mesh.costs[pole]).min();
        let linked = Vec::from_iter(unchosen.filter(|&it| Some(mesh.costs[it]) == cheapest));
        self.add_nearest(at, linked.into_iter()) || self.add_nearest(at, mesh.poles())
    }

    fn add_nearest(&mut self, to: Point, poles: impl Iterator<Item = Pole>) -> bool {
        let mesh = self.mesh;
        let left = self.budget.saturating_sub(mesh.cost_of(&self.daps));
        let mut nearest = (f64::INFINITY, None);
        for pole in poles.filter(|&pole| mesh.costs[pole] <= left) {
            let square = to.squared_distance(mesh.pole_points[pole]);
            if square < nearest.0
                && let Err(place) = self.daps.binary_search(&pole)
            {
                nearest = (square, Some((place, pole)));
            }
        }
        nearest.1.map(|(place, pole)| self.daps.insert(place, pole)).is_some()
    }

    /// One round of Lloyd's algorithm: each new DAP moves to the middle of the meters that are fewest
    /// hops from it, onto a pole that is no dearer.
    pub fn centre(&mut self) {
        let mesh = self.mesh;
        let shape = Shape::of(&shortest_forest(mesh, &self.daps, None));
        for tree in trees(&shape, &shape.order).iter().filter(|it| !mesh.existing[it.0]) {
            let (dap, points) = (tree.0, tree.1.iter().map(|&meter| mesh.meter_points[meter]));
            let Some(middle) = Point::centre(points) else { continue };
            let square = |&it: &Meter| middle.squared_distance(mesh.meter_points[it]).to_bits();
            let central = tree.1.iter().copied().min_by_key(square);
            let linked = central.into_iter().flat_map(|meter| mesh.uplinks.targets(meter));
            self.remove(dap);
            let poles = linked.filter(|&pole| mesh.costs[pole] <= mesh.costs[dap]);
            self.add_nearest(middle, poles.chain([dap]));
        }
    }
}

/// These meters, by the DAP that each is routed to.
pub(super) fn trees(shape: &Shape, meters: &[Meter]) -> Vec<(Pole, Vec<Meter>)> {
    let mut sorted = meters.to_vec();
    sorted.sort_by_key(|&meter| shape.pole[meter]);
    let trees = sorted.chunk_by(|&a, &b| shape.pole[a] == shape.pole[b]);
    trees.map(|tree| (shape.pole[tree[0]], tree.to_vec())).collect()
}
