//! Steering by the shared-channel model.

mod estimate;
mod prices;

use super::area::Area;
use super::standing::{Estimate, Pricing, Standing};
use crate::model::ids::{PerMeter, Pole};
use crate::model::mesh::forest::Forest;
use estimate::Flow;
use prices::Prices;

/// One estimate for each category that has traffic.
pub(super) struct SharedChannelEstimate(Vec<Flow>);

impl Estimate for SharedChannelEstimate {
    fn new(
        area: &Area,
        forest: &Forest,
        daps: &[Pole],
        standing: &mut Standing,
        earlier: Option<&Self>,
    ) -> Self {
        let mut earlier = earlier.into_iter().flat_map(|it| &it.0).map(|flow| flow.air.clone());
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
