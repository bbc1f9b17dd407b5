//! The variables for poles, their objective, and the rows that are about poles.

use super::builder::{Builder, LEEWAY, Links};
use crate::model::forest::Parent;
use crate::model::ids::{Id, PerPole, Pole};
use crate::proof::{Demands, LowerBound};
use crate::solver::Values;
use good_lp::{Expression, Variable, variable};

/// The paper's x.
pub(super) struct Poles(PerPole<Variable>);

impl Poles {
    pub fn among(&self, poles: impl IntoIterator<Item = Pole>) -> Expression {
        poles.into_iter().map(|pole| self.0[pole]).sum()
    }

    /// The program's objective.
    pub fn count(&self) -> Expression {
        self.among(self.0.ids())
    }

    /// In rising order.
    pub fn chosen(&self, values: &Values) -> Vec<Pole> {
        self.0.ids().filter(|&pole| values.is_one(self.0[pole])).collect()
    }
}

impl Builder<'_> {
    /// x, and the objective.
    pub fn poles(&mut self) -> Poles {
        let define = |pole| variable().name(self.names.pole("x", pole));
        Poles(self.mesh.poles().map(|pole| self.program.counted(define(pole))).collect())
    }

    /// A DAP in each set of poles of which every valid plan uses one.
    pub fn covering(&mut self, poles: &Poles, demands: &Demands) {
        for (row, demanded) in demands.rows().pairs() {
            let name = match demands.meter_behind(row) {
                Some(meter) => self.names.meter("reach", meter),
                None => format!("refuted_{}", row.index()),
            };
            self.require(name, poles.among(demanded.iter()).geq(1));
        }
    }

    pub fn at_least(&mut self, poles: &Poles, least: LowerBound) {
        if least.get() > 0 {
            self.require("least".into(), poles.count().geq(least.get() as f64));
        }
    }

    /// y only to a chosen pole, and each DAP's capacity.
    pub fn daps(&mut self, poles: &Poles, links: &Links) {
        let (names, room) = (self.names, LEEWAY * self.rules.traffic_per_dap());
        for (meter, links) in links.pairs() {
            for link in links {
                let Parent::Pole(pole) = link.parent else { continue };
                let only_to_dap = (link.used - poles.0[pole]).leq(0);
                self.require(names.link("has_dap", meter, link.parent), only_to_dap);
            }
        }
        for ((pole, &chosen), intake) in poles.0.pairs().zip(self.intakes(links)) {
            self.require(names.pole("meters", pole), intake.meters.leq(self.most_flow * chosen));
            if room < self.most_flow * intake.most_repeats {
                self.require(names.pole("capacity", pole), intake.traffic.leq(room * chosen));
            }
        }
    }
}
