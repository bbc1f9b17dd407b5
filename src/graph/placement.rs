//! A routing with all the DAPs that go with it, and their cost.

use crate::model::ids::{Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, daps_of};
use crate::model::mesh::parts::Piece;
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::model::reach::redundancy::Redundancy;
use crate::model::required::self_routed_share;
use crate::model::rules::Rules;

/// How many of the meters that lack DAPs in reach are looked at in one round.
const SAMPLE: usize = 64;

#[derive(Clone)]
pub(crate) struct Placement {
    pub forest: Forest,
    /// In rising order. With redundancy, some may have no meter.
    pub daps: Vec<Pole>,
    pub cost: u64,
}

impl Placement {
    /// With redundancy the `spares` are kept, unless they are free and not needed, and more are
    /// added if those are too few. In a mesh that routes itself, added ones may change the routes:
    /// see [`Self::follows_from_its_daps`].
    pub fn new(mesh: &Mesh, rules: &Rules, forest: Forest, spares: &[Pole]) -> Self {
        let mut daps = daps_of(&forest);
        if rules.redundancy > 1 {
            daps.extend(spares.iter().filter(|&&it| mesh.costs[it] > 0 || rules.routes_itself));
            daps = mesh.with_existing(&daps);
            add_spares(mesh, &Redundancy::new(mesh, rules), &mut daps);
        }
        Self { cost: mesh.cost_of(&daps), forest, daps }
    }

    /// Whether the mesh takes these routes with these DAPs and the existing ones. Planned routes
    /// always are taken.
    pub fn follows_from_its_daps(&self, mesh: &Mesh, rules: &Rules) -> bool {
        !rules.routes_itself
            || self.forest
                == mesh.self_routes(rules, &mesh.with_existing(&self.daps), &mesh.all_meters())
    }
}

/// These poles, the existing DAPs, and the spares that redundancy asks for, in rising order.
pub(crate) fn with_spares(mesh: &Mesh, rules: &Rules, poles: &[Pole]) -> Vec<Pole> {
    let mut daps = mesh.with_existing(poles);
    add_spares(mesh, &Redundancy::new(mesh, rules), &mut daps);
    daps
}

/// Takes the poles that help the most meters for their cost, until no meter lacks any.
fn add_spares(mesh: &Mesh, redundancy: &Redundancy, daps: &mut Vec<Pole>) {
    loop {
        let short = redundancy.short_of(daps);
        if short.is_empty() {
            return;
        }
        let unchosen = |&meter: &Meter| {
            Vec::from_iter(redundancy.poles_of(meter).filter(|it| daps.binary_search(it).is_err()))
        };
        let mut rows =
            Vec::from_iter(short.iter().step_by(short.len().div_ceil(SAMPLE)).map(unchosen));
        let mut gains = mesh.per_pole(0_u32);
        rows.iter().flatten().for_each(|&pole| gains[pole] += 1);
        // The last few of a sample say little about the meters around them.
        let enough = if short.len() > SAMPLE { rows.len() / 2 } else { 0 };
        while rows.len() > enough {
            let worth = |&pole: &Pole| (f64::from(gains[pole]) / mesh.costs[pole] as f64).to_bits();
            let useful = mesh.poles().filter(|&pole| gains[pole] > 0);
            let best =
                useful.max_by_key(worth).expect("a meter that lacks a DAP has a pole for it");
            for helped in rows.extract_if(.., |row| row.contains(&best)) {
                helped.into_iter().for_each(|pole| gains[pole] -= 1);
            }
            daps.push(best);
        }
        daps.sort_unstable();
    }
}

impl Problem {
    /// The plan of a forest, with the spare DAPs that redundancy asks for. A mesh that routes itself
    /// takes to those too, and the meters that then fail are left out.
    pub(crate) fn plan_with_spares(&self, forest: Forest, spares: &[Pole]) -> Plan {
        let (mesh, rules) = (&self.mesh, &self.rules);
        let mut placement = Placement::new(mesh, rules, forest, spares);
        if rules.routes_itself && rules.redundancy > 1 {
            placement.forest = self_routed_share(mesh, rules, &placement.daps, mesh.all_meters());
        }
        self.plan_with(&placement.forest, &placement.daps)
    }

    /// The plan that the placements of all independent parts make together.
    pub(crate) fn plan_of_parts<'a>(
        &self,
        parts: impl Iterator<Item = (&'a Piece, &'a Placement)>,
    ) -> Plan {
        let (mut forest, mut daps) = (self.mesh.per_meter(None), Vec::new());
        for (part, placement) in parts {
            part.put(&placement.forest, &mut forest);
            daps.extend(placement.daps.iter().map(|&dap| part.poles[dap]));
        }
        self.plan_with(&forest, &daps)
    }
}
