//! What each meter and pole hears of one category's transmissions.

use crate::model::hop::shared_channel::{SharedChannel, Situation};
use crate::model::ids::{Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape};

/// Transmissions per slot of the category. Empty lists stand for silence.
#[derive(Clone, Debug, Default)]
pub(crate) struct Air {
    /// What each meter makes.
    pub sent: PerMeter<f64>,
    /// What each meter hears, its own aside.
    pub at_meter: PerMeter<f64>,
    pub at_pole: PerPole<f64>,
}

/// A forest with what follows from it.
#[derive(Clone, Copy)]
pub(crate) struct Senders<'a> {
    pub mesh: &'a Mesh,
    pub forest: &'a Forest,
    pub shape: &'a Shape,
    pub error_rates: &'a PerMeter<f64>,
}

impl Air {
    /// What the meters and these poles hear. Other poles are left at 0.
    pub fn of(mesh: &Mesh, sent: PerMeter<f64>, poles: &[Pole]) -> Self {
        let at_meter = mesh.neighbours.sums(&sent);
        let mut at_pole = mesh.per_pole(0.0);
        poles.iter().for_each(|&pole| at_pole[pole] = mesh.downlinks.sum(pole, &sent));
        Self { sent, at_meter, at_pole }
    }

    /// Adds what is heard from senders outside the mesh.
    pub fn with_background(mut self, background: &Self) -> Self {
        self.at_meter.iter_mut().zip(&background.at_meter).for_each(|(heard, more)| *heard += more);
        self.at_pole.iter_mut().zip(&background.at_pole).for_each(|(heard, more)| *heard += more);
        self
    }

    /// All that a receiver hears or sends.
    pub fn airtime(&self, receiver: Parent) -> f64 {
        match receiver {
            Parent::Pole(pole) => self.at_pole.get(pole).copied().unwrap_or(0.0),
            Parent::Meter(relay) => {
                self.at_meter.get(relay).map_or(0.0, |it| it + self.sent[relay])
            }
        }
    }

    pub fn situation(&self, meter: Meter, parent: Parent, size: u32, error_rate: f64) -> Situation {
        let own = self.sent.get(meter).copied().unwrap_or(0.0);
        Situation {
            size: size.into(),
            near_sender: self.at_meter.get(meter).copied().unwrap_or(0.0),
            near_receiver: (self.airtime(parent) - own).max(0.0),
            error_rate,
            to_dap: matches!(parent, Parent::Pole(_)),
        }
    }
}

impl Senders<'_> {
    /// What a meter meets on the link to its parent, if it is routed.
    pub fn situation(&self, air: &Air, meter: Meter) -> Option<Situation> {
        let parent = self.forest[meter].filter(|_| self.shape.is_routed(meter))?;
        Some(air.situation(meter, parent, self.shape.size[meter], self.error_rates[meter]))
    }

    /// What each meter sends if it meets this air. From silence, each round gives more than the last.
    pub fn respond(&self, channel: &SharedChannel, air: &Air) -> PerMeter<f64> {
        self.mesh.in_parallel(|meter| {
            self.situation(air, meter).map_or(0.0, |situation| channel.transmissions(&situation))
        })
    }
}
