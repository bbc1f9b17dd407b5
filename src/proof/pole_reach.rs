//! Each pole's reach, for users' own methods.

use super::floor::own_load;
use crate::graph::wave::coverage;
use crate::instance::MeterIndex;
use crate::model::bits::Bits;
use crate::model::ids::{Meter, PerPole};
use crate::model::problem::Problem;
use crate::model::reach::Reach;

impl Problem {
    /// For each pole of the instance, the required meters in its reach, in the instance's order. No
    /// valid plan serves a meter from a pole that lacks it here. Under load, a DAP cannot serve all
    /// of its reach at once.
    pub fn reach(&self) -> Vec<Vec<MeterIndex>> {
        let mesh = &self.mesh;
        let reach = Reach::new(mesh, &self.rules, &own_load(mesh, &self.rules));
        let of_poles: PerPole<Bits<Meter>> = if reach.goes_by_hops() {
            coverage(mesh, reach.max_hops())
        } else {
            reach.meters_of_each_pole()
        };
        let mut lists = vec![Vec::new(); self.instance().poles().len()];
        for (pole, meters) in of_poles.pairs() {
            let list = &mut lists[self.pole_at(pole).get()];
            list.extend(meters.iter().map(|meter| self.meter_at(meter)));
            list.sort_unstable();
        }
        lists
    }
}
