//! The variables for poles, their objective, and the rows that are about poles.

use super::builder::{Builder, LEEWAY, Links};
use super::names::reach_row;
use crate::model::ids::{Id, PerPole, Pole};
use crate::model::mesh::forest::Parent;
use crate::model::reach::redundancy::Redundancy;
use crate::proof::{Demands, LowerBound};
use crate::solver::Values;
use good_lp::{Expression, Variable, variable};

/// The paper's x.
pub(super) struct Poles {
    chosen: PerPole<Variable>,
    /// The program's objective.
    pub cost: Expression,
}

impl Poles {
    pub fn among(&self, poles: impl IntoIterator<Item = Pole>) -> Expression {
        poles.into_iter().map(|pole| self.chosen[pole]).sum()
    }

    /// In rising order.
    pub fn chosen(&self, values: &Values) -> Vec<Pole> {
        self.chosen.ids().filter(|&pole| values.is_one(self.chosen[pole])).collect()
    }
}

impl Builder<'_> {
    /// x, and the objective.
    pub fn poles(&mut self) -> Poles {
        let (mesh, names) = (self.mesh, self.names);
        let define =
            |pole| self.program.priced(variable().name(names.pole("x", pole)), mesh.costs[pole]);
        let chosen: PerPole<Variable> = mesh.poles().map(define).collect();
        for pole in mesh.poles().filter(|&pole| mesh.costs[pole] == 0) {
            self.require(names.pole("free", pole), Expression::from(chosen[pole]).eq(1));
        }
        Poles { cost: chosen.pairs().map(|(pole, &it)| mesh.costs[pole] as f64 * it).sum(), chosen }
    }

    /// So many DAPs in each set of poles as every valid plan has there.
    pub fn covering(&mut self, poles: &Poles, demands: &Demands) {
        for (row, demanded) in demands.rows().sets.pairs() {
            let need = demands.rows().needs[row];
            let name = match demands.meter_behind(row) {
                Some(meter) => self.names.meter(reach_row(need), meter),
                None => format!("refuted_{}", row.index()),
            };
            self.require(name, poles.among(demanded.iter()).geq(f64::from(need)));
        }
    }

    /// Every meter's DAPs in reach, where it needs more than one.
    pub fn redundancy(&mut self, poles: &Poles) {
        let (mesh, rules) = (self.mesh, self.rules);
        let rule = Redundancy::new(mesh, rules);
        for meter in mesh.meters().filter(|_| rules.redundancy > 1) {
            self.require(
                self.names.meter("redundancy", meter),
                poles.among(rule.poles_of(meter)).geq(f64::from(rule.needs()[meter])),
            );
        }
    }

    pub fn at_least(&mut self, poles: &Poles, least: LowerBound) {
        if least.get() > 0 {
            self.require("least".into(), poles.cost.clone().geq(least.get() as f64));
        }
    }

    /// y only to a chosen pole, and each DAP's capacity.
    pub fn daps(&mut self, poles: &Poles, links: &Links) {
        let (names, room) = (self.names, LEEWAY * self.rules.traffic_per_dap());
        for (meter, links) in links.pairs() {
            for link in links {
                let Parent::Pole(pole) = link.parent else { continue };
                let only_to_dap = (link.used - poles.chosen[pole]).leq(0);
                self.require(names.link("has_dap", meter, link.parent), only_to_dap);
            }
        }
        for ((pole, &chosen), intake) in poles.chosen.pairs().zip(self.intakes(links)) {
            self.require(names.pole("meters", pole), intake.meters.leq(self.most_flow * chosen));
            if room < self.most_flow * intake.most_repeats {
                self.require(names.pole("capacity", pole), intake.traffic.leq(room * chosen));
            }
        }
    }
}
