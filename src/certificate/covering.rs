//! The covering problem that links, the hop limit and the cap give, and a proof of a bound on it.

use super::prover::{Lemma, Row, prove, shares};
use crate::budget::Deadline;
use crate::cover::Rows;
use crate::graph::wave::coverage;
use crate::model::bits::transpose;
use crate::model::ids::{Id, Meter, PerMeter, Pole};
use crate::model::mesh::parts::{Piece, independent_parts};
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::model::reach::redundancy::Redundancy;

/// Past this many pairs of a meter and a pole in a part, its rows take too much memory.
const MOST_PAIRS: usize = 2_000_000_000;

/// Variables are the places of the instance's poles, counted from 1.
pub(super) struct Covering<'a> {
    pub problem: &'a Problem,
    /// These two go by variable, and have an unused entry for 0.
    pub costs: Vec<u64>,
    pub in_plan: Vec<bool>,
    /// How many DAPs each meter must have in reach.
    pub needs: PerMeter<u32>,
    /// Each row holds the poles within the hop limit of any of its meters.
    pub rows: Vec<(Vec<Meter>, Row)>,
    pub lemma: Lemma,
}

impl<'a> Covering<'a> {
    /// The plan is valid.
    pub fn prove(problem: &'a Problem, plan: &Plan, deadline: &Deadline) -> Self {
        let (mesh, rules) = (&problem.mesh, &problem.rules);
        let needs = match rules.redundancy {
            1 => mesh.per_meter(1),
            _ => Redundancy::new(mesh, rules).needs().clone(),
        };
        let (costs, in_plan) = (vec![0; mesh.pole_count() + 1], vec![false; mesh.pole_count() + 1]);
        let (rows, lemma) = Default::default();
        let mut covering = Self { problem, costs, in_plan, needs, rows, lemma };
        for pole in mesh.poles() {
            let variable = covering.variable(pole);
            covering.costs[variable] = mesh.costs[pole];
        }
        plan.daps.iter().for_each(|pole| covering.in_plan[pole.get() + 1] = true);
        let parts = independent_parts(mesh);
        for (part, share) in parts.iter().zip(shares(parts.iter().map(|it| it.meters.len()))) {
            covering.add_part(part, &deadline.share(share));
        }
        covering
    }

    pub fn variable(&self, pole: Pole) -> usize {
        self.problem.pole_at(pole).get() + 1
    }

    pub fn hop_limit(&self) -> u32 {
        self.problem.rules.depth_limit()
    }

    pub fn meters_per_dap(&self) -> u32 {
        self.problem.rules.meters_per_dap_limit().max(1)
    }

    /// Tries the cap alone, reach alone and then both, since either alone is far easier.
    fn add_part(&mut self, part: &Piece, deadline: &Deadline) {
        let to_serve_all = part.meters.len().div_ceil(self.meters_per_dap() as usize);
        let need =
            part.meters.iter().map(|&it| self.needs[it] as usize).fold(to_serve_all, usize::max);
        let cap = (part.meters.to_vec(), self.row(part, part.mesh.poles(), need));
        let paid = cap.1.variables.iter().filter(|&&it| self.in_plan[it]);
        let paid: u64 = paid.map(|&it| self.costs[it]).sum();
        let attempt = |rows: Vec<(Vec<Meter>, Row)>| {
            let bare = Vec::from_iter(rows.iter().map(|it| it.1.clone()));
            (prove(&bare, &self.costs, &self.in_plan, self.rows.len() + 1, deadline), rows)
        };
        let mut best = attempt(vec![cap.clone()]);
        let fits = part.meters.len() * part.poles.len() <= MOST_PAIRS;
        if best.0.bound < paid && fits && !deadline.has_passed() {
            let reach = self.reach_rows(part);
            let alone = attempt(reach.clone());
            let is_short = alone.0.bound < paid && to_serve_all > 1;
            let both = is_short.then(|| attempt(reach.into_iter().chain([cap]).collect()));
            for other in [alone].into_iter().chain(both) {
                let cover_cost = other.0.cover_cost;
                if other.0.bound > best.0.bound {
                    best = other;
                }
                best.0.cover_cost = cover_cost;
            }
        } else {
            best.0.cover_cost = paid;
        }
        self.lemma.add(best.0);
        self.rows.extend(best.1);
    }

    /// A row for each meter, but for those that hold another's whole.
    fn reach_rows(&self, part: &Piece) -> Vec<(Vec<Meter>, Row)> {
        let reached = coverage(&part.mesh, part.mesh.depth_limit(&self.problem.rules));
        let needs = part.meters.iter().map(|&meter| self.needs[meter]);
        let rows = Rows::from_iter(transpose(&reached, part.meters.len()).into_iter().zip(needs));
        let with_meter = |row: crate::model::ids::Row| {
            let meter = part.meters[Meter::new(row.index())];
            (vec![meter], self.row(part, rows.sets[row].iter(), rows.needs[row] as usize))
        };
        rows.undominated(part.poles.len()).into_iter().map(with_meter).collect()
    }

    fn row(&self, part: &Piece, poles: impl Iterator<Item = Pole>, need: usize) -> Row {
        let mut variables = Vec::from_iter(poles.map(|pole| self.variable(part.poles[pole])));
        variables.sort_unstable();
        Row { variables, need }
    }
}
