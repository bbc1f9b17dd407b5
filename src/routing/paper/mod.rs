//! Steering by the paper's model.

mod estimate;
mod prices;

use super::area::Area;
use super::standing::{Estimate, Move, Standing};
use crate::model::forest::Forest;
use crate::model::ids::{PerMeter, Pole};
pub(super) use estimate::PaperEstimate;
use prices::Prices;

impl Estimate for PaperEstimate {
    fn new(
        area: &Area,
        forest: &Forest,
        _: &[Pole],
        standing: &mut Standing,
        _: Option<Self>,
    ) -> Self {
        Self::of(area, forest, standing)
    }

    fn prices<'a>(
        &'a self,
        area: &'a Area,
        forest: &Forest,
        standing: &'a Standing,
        weight: &PerMeter<f32>,
    ) -> impl Fn(&Move) -> Option<f32> + 'a {
        let prices = Prices::new(area, self, forest, &standing.shape, weight);
        move |it| prices.cost(area, self, &standing.shape, it)
    }
}
