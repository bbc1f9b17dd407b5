//! Steering by the paper's model.

mod anneal;
mod cliffs;
mod estimate;
mod non_critical;
mod prices;

use super::area::Area;
use super::standing::{Estimate, Manner, Move, Penalty, Pricing, Standing};
use super::{Annealed, Routing};
use crate::budget::Effort;
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::forest::{Forest, Parent, Shape};
use cliffs::Cliffs;
use estimate::TdmaEstimate;
use non_critical::{NonCritical, NonCriticalPrices};
use prices::Prices;
use rand_chacha::ChaCha8Rng;
use std::sync::atomic::Ordering::Relaxed;

pub(super) struct PaperEstimate {
    tdma: TdmaEstimate,
    /// With each meter's strain by the other estimate alone.
    non_critical: Option<(NonCritical, PerMeter<f32>)>,
}

impl Estimate for PaperEstimate {
    /// The formulas' steps make some meters hopeless, who would otherwise be helped at the cost of all
    /// others. So the penalty is flat for them.
    fn manner() -> Manner {
        Manner {
            penalty: Penalty { power: 4, knee: 1.5, tail: 0.2 },
            move_chance: 0.5,
            spares_branches: true,
            relays_offered: usize::MAX,
            least_gain: 1e-3,
            meter_growth: 1.07,
        }
    }

    fn anneal(
        area: &Area,
        daps: &[Pole],
        start: &Routing,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Option<Annealed> {
        anneal::anneal(area, daps, start, effort, random)
    }

    fn new(
        area: &Area,
        forest: &Forest,
        _: &[Pole],
        standing: &mut Standing,
        _: Option<&Self>,
    ) -> Self {
        let tdma = TdmaEstimate::of(area, forest, standing);
        let non_critical = area
            .non_critical_binds
            .load(Relaxed)
            .then(|| NonCritical::new(area, forest, standing))
            .flatten();
        let non_critical = non_critical.map(|estimate| {
            let by_tdma = standing.strain.clone();
            standing
                .strain
                .iter_mut()
                .zip(&estimate.strain)
                .for_each(|(it, other)| *it = it.max(*other));
            (estimate, by_tdma)
        });
        Self { tdma, non_critical }
    }

    fn prices<'a>(
        &'a self,
        area: &'a Area,
        forest: &Forest,
        standing: &'a Standing,
        weight: &PerMeter<f32>,
    ) -> impl Pricing + 'a {
        let (estimate, shape) = (&self.tdma, &standing.shape);
        // A meter's weight goes to the category that is nearer to failing it.
        let share_of = |own: &PerMeter<f32>, other: &PerMeter<f32>| -> PerMeter<f32> {
            let share =
                |meter| ((0.05 + own[meter]) / (0.05 + own[meter].max(other[meter]))).powi(2);
            weight.pairs().map(|(meter, weight)| weight * share(meter)).collect()
        };
        let (prices, non_critical) = match &self.non_critical {
            None => (Prices::new(area, estimate, forest, shape, weight), None),
            Some((other, by_tdma)) => (
                Prices::new(area, estimate, forest, shape, &share_of(by_tdma, &other.strain)),
                NonCriticalPrices::new(
                    area,
                    other,
                    forest,
                    shape,
                    &share_of(&other.strain, by_tdma),
                ),
            ),
        };
        let cliffs = area.channel().map(|channel| Cliffs::new(channel, estimate, shape));
        PaperPricing { area, estimate, shape, prices, non_critical, cliffs }
    }
}

struct PaperPricing<'a> {
    area: &'a Area<'a>,
    estimate: &'a TdmaEstimate,
    shape: &'a Shape,
    prices: Prices,
    non_critical: Option<NonCriticalPrices>,
    cliffs: Option<Cliffs<'a>>,
}

impl Pricing for PaperPricing<'_> {
    #[inline]
    fn cost(&self, it: &Move) -> Option<f32> {
        let cost = self.prices.cost(self.area, self.estimate, self.shape, it)?;
        Some(
            cost + self
                .non_critical
                .as_ref()
                .map_or(0.0, |prices| prices.cost(it, self.shape.size[it.meter])),
        )
    }

    fn book(&mut self, forest: &Forest, it: (Meter, Parent), gain: f32) -> bool {
        self.cliffs.as_mut().is_none_or(|cliffs| cliffs.book(&self.prices, forest, it, gain))
    }
}
