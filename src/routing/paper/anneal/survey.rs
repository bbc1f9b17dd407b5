//! A fresh look at the whole forest: how strained it is, and first-order prices for its moves.

use super::hop::{ByDepth, DEPTHS, MC, NC, OVERLOAD_SLOPE, ZEROS, add, total};
use super::judge::{Change, Harm, Judge};
use super::ledger::Ledger;
use crate::model::bits::Dense;
use crate::model::hop::tdma;
use crate::model::ids::{Id, Meter, PerMeter, Pole};
use crate::model::mesh::forest::{Parent, Shape};

/// The worst source's penalty is e to this power times that of a source with no strain.
const CONTRAST: f32 = 6.0;
/// The weight of a source grows by this share with each sweep in which it is among the worst.
const WEIGHT_GROWTH: f32 = 0.07;
const MOST_WEIGHT: f32 = 100.0;
/// All hops together are charged this share of the penalty, which keeps idle routes short.
const FOR_HOPS: f32 = 0.3;
/// The pressure on a DAP that is too full grows with each sweep, so that it passes meters on to full
/// DAPs too, and those to others.
const PRESSURES: [f32; 2] = [0.02, 10.0];
const PRESSURE_GROWTH: f32 = 1.2;
/// A meter is followed if this share of the penalty passes through it, or if it is this busy.
const FOLLOWED_SHARE: f32 = 0.005;
const FOLLOWED_BUSY: f32 = 0.01;
const NOTABLE_SHARE: f32 = 0.02;

#[derive(Clone, Copy)]
pub(super) struct Price {
    pub depth: u32,
    pole: Pole,
    /// The penalty of the meter's sources.
    penalty: f32,
    /// The product of the hops' factors, from the meter to its DAP.
    onward: ByDepth,
    /// What it would pass on, were it a hop nearer and a hop farther.
    shifted: [ByDepth; 2],
    pub per_error_rate: f32,
    /// The cost of sending for one more meter: on its own hop, and on its whole route.
    pub own_load: f32,
    route_load: f32,
}

pub(super) struct Survey {
    pub prices: PerMeter<Price>,
    pub penalty: f32,
    pub worst_strain: f32,
    /// The worst strain, smoothed over the sweeps.
    level: f32,
    per_hop: f32,
}

impl Survey {
    pub fn new(meters: usize) -> Self {
        let price = Price {
            depth: 0,
            pole: Pole::ABSENT,
            penalty: 0.0,
            onward: ZEROS,
            shifted: [ZEROS; 2],
            per_error_rate: 0.0,
            own_load: 0.0,
            route_load: 0.0,
        };
        let prices = PerMeter::filled(price, meters);
        Self { prices, penalty: 0.0, worst_strain: 0.0, level: f32::MAX, per_hop: 0.0 }
    }

    /// Also sets the ledger's weights and sharpness, and what the judge follows.
    pub fn renew(&mut self, ledger: &mut Ledger, judge: &mut Judge) {
        ledger.count_hops();
        let shape = Shape::of(&ledger.forest());
        let strains = self.strains(ledger, &shape);
        let worst = strains.iter().copied().fold(0.0, f32::max);
        for (weight, strain) in ledger.weights.iter_mut().zip(strains) {
            let growth = WEIGHT_GROWTH * if strain > (0.9 * worst).max(1.0) { 1.0 } else { -0.2 };
            *weight = (*weight * (1.0 + growth)).clamp(1.0, MOST_WEIGHT);
        }
        for pole in ledger.area.mesh.poles() {
            let growth =
                if ledger.excess(ledger.fills[pole]) > 0.0 { PRESSURE_GROWTH } else { 0.95 };
            ledger.pressures[pole] =
                (ledger.pressures[pole] * growth).clamp(PRESSURES[0], PRESSURES[1]);
        }
        self.level = (0.7 * self.level + 0.3 * worst).clamp(worst / 1.5, worst * 1.1).max(1.0);
        (self.worst_strain, ledger.sharpness) = (worst, CONTRAST / self.level);
        self.penalty = ledger.count_penalty(&shape.order);
        self.per_hop = FOR_HOPS * self.penalty / shape.depth.iter().sum::<u32>() as f32;
        let sensitivity = self.price_routes(ledger, &shape);
        let matters = |&meter: &Meter| {
            self.prices[meter].penalty > FOLLOWED_SHARE * self.penalty
                || ledger.nodes[meter].load.busy[MC] > FOLLOWED_BUSY
        };
        judge.followed = Dense::new(shape.order.len(), shape.order.iter().copied().filter(matters));
        judge.notable = NOTABLE_SHARE * self.penalty;
        self.price_load(ledger, &shape, &sensitivity, judge);
    }

    /// Each meter's strain as a source. It leaves the routes' sums in `onward`.
    fn strains(&mut self, ledger: &Ledger, shape: &Shape) -> PerMeter<f32> {
        let (formulas, mut strains) = (&ledger.formulas, ledger.area.mesh.per_meter(0.0));
        for &meter in &shape.order {
            let node = &ledger.nodes[meter];
            let mut route = self.above(node.parent).map_or(ZEROS, |it| it.onward);
            for category in formulas.categories() {
                for above in node.span() {
                    let slots = formulas.slots(&node.hop, category, above);
                    route[category][above] += formulas.strain(&node.hop, category, slots);
                }
            }
            let own = node.span().start;
            (strains[meter], self.prices[meter].onward) =
                (route[MC][own].max(route[NC][own]), route);
        }
        strains
    }

    #[inline]
    fn above(&self, parent: Parent) -> Option<&Price> {
        match parent {
            Parent::Pole(_) => None,
            Parent::Meter(relay) => Some(&self.prices[relay]),
        }
    }

    /// Sets all prices but those of load on other meters. For each category, it returns how fast the
    /// penalty grows with what each meter hears.
    fn price_routes(&mut self, ledger: &Ledger, shape: &Shape) -> [PerMeter<f64>; 2] {
        let (mesh, formulas, sharpness) = (ledger.area.mesh, &ledger.formulas, ledger.sharpness);
        let priced = (shape.max_hops() as usize + 2).min(DEPTHS);
        let (mut sensitivity, mut factors) =
            ([mesh.per_meter(0.0), mesh.per_meter(0.0)], mesh.per_meter(ZEROS));
        for &meter in &shape.order {
            let (node, negligible) = (&ledger.nodes[meter], 1e-7 * self.penalty);
            let (hop, nearer) = (&node.hop, node.span().start.saturating_sub(1));
            let onward = self.above(node.parent).map_or([[1.0; DEPTHS]; 2], |it| it.onward);
            factors[meter] = formulas.factors(hop, nearer..priced, sharpness);
            let price = &mut self.prices[meter];
            (price.depth, price.pole, price.shifted) = (node.depth, shape.pole[meter], [ZEROS; 2]);
            (price.penalty, price.per_error_rate, price.own_load) = (0.0, 0.0, self.per_hop);
            for category in formulas.categories() {
                price.onward[category] = std::array::from_fn(|above| match above < priced {
                    true => onward[category][above] * factors[meter][category][above],
                    false => 1e10,
                });
                for above in node.span() {
                    let penalty = onward[category][above] * node.passed_on[category][above];
                    price.penalty += penalty;
                    if penalty < negligible {
                        continue;
                    }
                    let (slots, per_strain) =
                        (formulas.slots(hop, category, above), penalty * sharpness);
                    let (by_heard, by_error) = formulas.slopes(hop, category, slots);
                    sensitivity[category][meter] += f64::from(per_strain * by_heard);
                    price.per_error_rate += per_strain * by_error;
                    let (busy, wait) = (hop.busy[category], hop.wait[category]);
                    let strain = |slots| formulas.strain(hop, category, slots);
                    let by_queue = match slots {
                        0 => OVERLOAD_SLOPE * busy,
                        _ if wait < 0.5 => 0.0,
                        _ => {
                            (strain(slots - 1) - strain(slots)).min(2.0) * wait
                                / (1.0 - busy).max(0.1)
                        }
                    };
                    price.own_load += per_strain * by_queue / node.size as f32;
                }
            }
        }
        for &meter in shape.order.iter().rev() {
            let (node, mut shifted) = (&ledger.nodes[meter], self.prices[meter].shifted);
            for (penalties, step) in shifted.iter_mut().zip([-1, 1]) {
                for category in formulas.categories() {
                    penalties[category][node.span().start] += ledger.weights[meter];
                    for above in node.span() {
                        let then = above.saturating_add_signed(step).min(priced - 1);
                        penalties[category][above] *= factors[meter][category][then];
                    }
                }
            }
            self.prices[meter].shifted = shifted;
            if let Parent::Meter(relay) = node.parent {
                let sums = self.prices[relay].shifted.iter_mut();
                sums.zip(&shifted).for_each(|(sums, more)| add(sums, more, 1.0));
            }
        }
        sensitivity
    }

    fn price_load(
        &mut self,
        ledger: &Ledger,
        shape: &Shape,
        [to_busy, to_sensing]: &[PerMeter<f64>; 2],
        judge: &mut Judge,
    ) {
        let (mesh, followed) = (ledger.area.mesh, &judge.followed);
        let around = |values: &PerMeter<f64>| {
            let if_followed = |(meter, &value)| if followed.contains(meter) { value } else { 0.0 };
            [values, &values.pairs().map(if_followed).collect()].map(|it| mesh.neighbours.sums(it))
        };
        let (busy, sensing) = (around(to_busy), around(to_sensing));
        // Traffic also lengthens the service times around it.
        let slowing = |meter: Meter| {
            let node = &ledger.nodes[meter];
            let backlog = tdma::backlog(ledger.formulas.channel, 1.0, node.depth.into());
            busy[0][meter] * f64::from(node.load.arrival[MC]) * backlog
        };
        let slowing: PerMeter<f64> = mesh.meters().map(slowing).collect();
        let arrival = around(&slowing);
        for &meter in &shape.order {
            let harm = |to: usize| Harm {
                arrival: arrival[to][meter] as f32,
                sensing: sensing[to][meter] as f32,
                busy: busy[to][meter] as f32,
            };
            let (to_all, node) = (harm(0), &ledger.nodes[meter]);
            judge.harm[meter] = (to_all, harm(1));
            let load = to_all.busy * node.load.busy[MC]
                + to_all.sensing * node.load.sensing / (1.0 + node.load.busy[NC])
                + (to_all.arrival + slowing[meter] as f32) * node.load.arrival[MC];
            let onward = self.above(node.parent).map_or(0.0, |it| it.route_load);
            let price = &mut self.prices[meter];
            price.own_load += load / node.size as f32;
            price.route_load = price.own_load + onward;
            price.per_error_rate += price.own_load * node.size as f32;
        }
    }

    /// What is at stake in a meter's branch: its own penalty, and the cost of its load.
    pub fn stake(&self, ledger: &Ledger, meter: Meter) -> f32 {
        let price = &self.prices[meter];
        price.penalty + ledger.nodes[meter].size as f32 * price.route_load
    }

    /// What a meter's branch costs at this depth if it is sent on by a parent, leaving out the hops
    /// between the two.
    #[inline]
    pub fn cost(&self, ledger: &Ledger, meter: Meter, parent: Parent, depth: u32) -> f32 {
        let (node, price) = (&ledger.nodes[meter], &self.prices[meter]);
        let penalties = match depth == node.depth {
            true => &node.passed_on,
            false => &price.shifted[usize::from(depth > node.depth)],
        };
        let (cost, pole) = match parent {
            Parent::Pole(pole) => (total(penalties), pole),
            Parent::Meter(relay) => {
                let above = &self.prices[relay];
                let of_category = |category: usize| -> f32 {
                    let onward = &above.onward[category][depth as usize - 1..];
                    penalties[category][node.span()].iter().zip(onward).map(|(a, b)| a * b).sum()
                };
                let penalty: f32 = ledger.formulas.categories().map(of_category).sum();
                (penalty + node.size as f32 * above.route_load, above.pole)
            }
        };
        if pole == price.pole {
            return cost;
        }
        let more = |pole: Pole, times: f32| {
            ledger.cost_of_filling(pole, ledger.fills[pole], ledger.fills[pole].with(node, times))
        };
        cost + self.penalty * (more(pole, 1.0) + more(price.pole, -1.0))
    }

    pub fn cost_of(&self, change: &Change) -> f32 {
        change.penalty + change.hops * self.per_hop + change.excess * self.penalty
    }
}
