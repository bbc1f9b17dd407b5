//! A routing with all the DAPs that go with it, and their cost.

use crate::model::ids::{Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, daps_of};
use crate::model::mesh::parts::Piece;
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::model::reach::redundancy::Redundancy;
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
    /// added if those are too few.
    pub fn new(mesh: &Mesh, rules: &Rules, forest: Forest, spares: &[Pole]) -> Self {
        let mut daps = daps_of(&forest);
        if rules.redundancy > 1 {
            daps.extend(spares.iter().filter(|&&pole| mesh.costs[pole] > 0));
            daps.extend(mesh.poles().filter(|&pole| mesh.existing[pole]));
            daps.sort_unstable();
            daps.dedup();
            add_spares(mesh, &Redundancy::new(mesh, rules), &mut daps);
        }
        Self { cost: mesh.cost_of(&daps), forest, daps }
    }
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
    /// The plan of a forest, with the spare DAPs that redundancy asks for.
    pub(crate) fn plan_with_spares(&self, forest: Forest, spares: &[Pole]) -> Plan {
        let placement = Placement::new(&self.mesh, &self.rules, forest, spares);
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
