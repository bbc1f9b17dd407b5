//! The rows on reliability: what a route loses even on an idle network.

use super::builder::{Builder, LEEWAY, Link, Links, letter};
use crate::model::delay::shared_channel::Situation;
use crate::model::hop::channel::Channel;
use crate::model::hop::csma::{self, Access};
use crate::model::hop::tdma;
use crate::model::mesh::forest::Parent;
use crate::model::rules::Rules;
use crate::model::scenario::Category;

/// A hop's share of the loss is left out below this, which only loosens the program, and keeps the
/// rows clear of the solvers' tolerances.
const LEAST_LOSS: f64 = 1e-4;

impl Builder<'_> {
    pub fn losses(&mut self, links: &Links) {
        self.rules.channels().for_each(|channel| self.loss_of(channel, links));
    }

    /// A meter's loss, -ln(reliability), is at least its parent's and its link's on an idle network.
    /// Each link gets the allowance of its sender's least depth, which no source behind it exceeds.
    fn loss_of(&mut self, channel: &Channel, links: &Links) {
        let (mesh, rules, names) = (self.mesh, self.rules, self.names);
        let fewest_hops = mesh.hops_from(mesh.poles(), self.depth_limit);
        // Without the margin, a target near 1 would leave the rows to rounding errors.
        let allowed = -LEEWAY * rules.proof_target().max(f64::MIN_POSITIVE).ln();
        let link_losses = |(links, &fewest): (&Vec<Link>, &u32)| -> Vec<f64> {
            let loss = |link: &Link| {
                let depth = match link.parent {
                    Parent::Pole(_) => fewest,
                    Parent::Meter(relay) => fewest_hops[relay] + 1,
                };
                // In shares of the allowed loss. More than all of it is as bad as it gets.
                let share = (idle_loss(rules, channel, link.error_rate, depth) / allowed).min(2.0);
                if share < LEAST_LOSS { 0.0 } else { share }
            };
            links.iter().map(loss).collect()
        };
        let losses: Vec<Vec<f64>> = links.iter().zip(&fewest_hops).map(link_losses).collect();
        if losses.iter().flatten().all(|loss| loss * f64::from(self.depth_limit) <= 1.0) {
            return;
        }
        let prefix = format!("loss_{}", channel.category).to_lowercase();
        let total = self.per_meter(&prefix, 0.0, 1.0);
        for ((meter, links), losses) in mesh.meters().zip(links).zip(losses) {
            for (link, loss) in links.iter().zip(losses) {
                let row = match link.parent {
                    Parent::Pole(_) => (total[meter] - loss * link.used).geq(0),
                    Parent::Meter(relay) => {
                        (total[meter] - total[relay] - (1.0 + loss) * link.used).geq(-1)
                    }
                };
                let name = format_args!("{prefix}_{}", letter(link.parent));
                self.require(names.link(name, meter, link.parent), row);
            }
        }
    }
}

fn idle_loss(rules: &Rules, channel: &Channel, error_rate: f64, depth: u32) -> f64 {
    if let Some(shared) = &channel.shared {
        return -shared.hop(&Situation { error_rate, ..Situation::default() }).delivered.ln();
    }
    let (slots, mut delay) = (channel.slots_after_wait(depth, 0.0), Vec::new());
    if channel.category == Category::MissionCritical {
        let mut delays = tdma::Delays::default();
        delays.set_neighbours(std::iter::empty(), slots);
        delays.hop(error_rate, rules.attempts, slots, &mut delay);
    } else {
        csma::Delays::default().hop(channel, Access::new(0.0, error_rate), slots, &mut delay);
    }
    -delay.iter().sum::<f64>().ln()
}
