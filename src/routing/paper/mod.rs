//! Steering by the paper's model.

mod cliffs;
mod estimate;
mod prices;

use super::area::Area;
use super::standing::{Estimate, Move, Pricing, Standing};
use crate::model::forest::{Forest, Parent, Shape};
use crate::model::ids::{Meter, PerMeter, Pole};
use cliffs::Cliffs;
pub(super) use estimate::PaperEstimate;
use prices::Prices;

impl Estimate for PaperEstimate {
    fn new(
        area: &Area,
        forest: &Forest,
        _: &[Pole],
        standing: &mut Standing,
        _: Option<&Self>,
    ) -> Self {
        Self::of(area, forest, standing)
    }

    fn prices<'a>(
        &'a self,
        area: &'a Area,
        forest: &Forest,
        standing: &'a Standing,
        weight: &PerMeter<f32>,
    ) -> impl Pricing + 'a {
        let prices = Prices::new(area, self, forest, &standing.shape, weight);
        let shape = &standing.shape;
        let cliffs = area.channel().map(|channel| Cliffs::new(channel, self, shape));
        PaperPricing { area, estimate: self, shape, prices, cliffs }
    }
}

struct PaperPricing<'a> {
    area: &'a Area<'a>,
    estimate: &'a PaperEstimate,
    shape: &'a Shape,
    prices: Prices,
    cliffs: Option<Cliffs<'a>>,
}

impl Pricing for PaperPricing<'_> {
    #[inline]
    fn cost(&self, it: &Move) -> Option<f32> {
        self.prices.cost(self.area, self.estimate, self.shape, it)
    }

    fn book(&mut self, forest: &Forest, it: (Meter, Parent), gain: f32) -> bool {
        self.cliffs.as_mut().is_none_or(|cliffs| cliffs.book(&self.prices, forest, it, gain))
    }
}
