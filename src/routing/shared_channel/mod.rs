//! Steering by the shared-channel model.

mod crowding;
mod estimate;
mod prices;

use super::area::Area;
use super::standing::{Estimate, Manner, Penalty, Pricing, Standing};
use super::{Annealed, Routing, route_by};
use crate::budget::Effort;
use crate::model::ids::{PerMeter, Pole};
use crate::model::mesh::forest::Forest;
use estimate::Flow;
use prices::Prices;
use rand_chacha::ChaCha8Rng;

/// The patience of one spell of annealing, and how many may bring no progress.
const SPELL: usize = 25;
const IDLE_SPELLS: usize = 2;

/// One estimate for each category that has traffic.
pub(super) struct SharedChannelEstimate(Vec<Flow>);

impl Estimate for SharedChannelEstimate {
    fn manner() -> Manner {
        Manner {
            penalty: Penalty { power: 8, knee: 1.2, tail: 1.5 },
            move_chance: 1.0,
            spares_branches: false,
            relays_offered: 32,
            least_gain: 1e-4,
            meter_growth: 1.08,
        }
    }

    /// The formulas have no steps, so single moves need no closer look. Rounds go on in spells, with
    /// more relays on offer and gentler pressure, for as long as those bring the strain down.
    fn anneal(
        area: &Area,
        daps: &[Pole],
        start: &Routing,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Option<Annealed> {
        let fine = Manner { relays_offered: 50, meter_growth: 1.04, ..Self::manner() };
        let (mut best, mut idle) = (start.clone(), 0);
        while !best.is_valid() && !effort.is_spent() && idle < IDLE_SPELLS && best.is_near() {
            let next = route_by::<Self>(
                area,
                daps,
                Some(&best.forest),
                (SPELL, Some(fine)),
                effort,
                random,
            );
            idle = if next.shortfall < 0.8 * best.shortfall { 0 } else { idle + 1 };
            best = if next.beats(&best) { next } else { best };
        }
        Some(Annealed { daps: daps.to_vec(), strain: best.worst_strain(), routing: best })
    }

    fn new(
        area: &Area,
        forest: &Forest,
        daps: &[Pole],
        standing: &mut Standing,
        earlier: Option<&Self>,
    ) -> Self {
        let mut earlier = earlier.into_iter().flat_map(|it| &it.0).map(|flow| &flow.air);
        let flow = |(place, channel)| {
            Flow::new(area, (place, channel), forest, daps, standing, earlier.next())
        };
        let flows = Vec::from_iter(area.rules.channels().enumerate().map(flow));
        for &meter in &standing.shape.order {
            let too_deep =
                if standing.shape.depth[meter] > area.rules.max_hops { 2.0 } else { 0.0 };
            standing.strain[meter] =
                flows.iter().map(|it| it.strain[meter]).fold(too_deep, f32::max);
        }
        for (flow, channel) in flows.iter().zip(area.rules.channels()) {
            standing.limit_room(channel, &flow.dap_load);
        }
        Self(flows)
    }

    fn prices<'a>(
        &'a self,
        area: &'a Area,
        forest: &Forest,
        standing: &'a Standing,
        weight: &PerMeter<f32>,
    ) -> impl Pricing + 'a {
        Prices::new(area, &self.0, forest, standing, weight)
    }
}
