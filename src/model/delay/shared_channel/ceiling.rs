//! Upper limits on hops under the shared-channel model, from floors on what is sent.

use super::air::Air;
use crate::model::hop::shared_channel::{Hop, SharedChannel, Situation};
use crate::model::ids::{Meter, PerMeter, PerPole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Parent;
use std::sync::Arc;

/// The least that is on the air in any plan under discussion. Empty lists mean an idle network.
#[derive(Clone, Debug, Default)]
pub(crate) struct AirFloor {
    /// Transmissions whose senders are known.
    pub air: Air,
    /// Each meter sends for at least so many.
    pub size: PerMeter<u32>,
    /// What each meter must hear besides, from neighbours unknown.
    pub passing: PerMeter<f64>,
    pub passing_pole: PerPole<f64>,
    /// The meters that each meter's neighbours together must send for.
    pub sources_around: PerMeter<f64>,
}

impl AirFloor {
    /// The least that a receiver hears besides a sender whose own known share is `own`.
    pub fn near_receiver(&self, channel: &SharedChannel, receiver: Parent, own: f64) -> f64 {
        let known = (self.air.airtime(receiver) - own).max(0.0);
        match receiver {
            // What passes may be the sender's own, and never collides with itself.
            Parent::Pole(_) if channel.has_collisions() => known,
            Parent::Pole(pole) => known + self.passing_pole.get(pole).unwrap_or(&0.0),
            // What passes may be the sender's own. But the relay sends all of that once more.
            Parent::Meter(relay) if channel.has_collisions() => {
                known.max(0.5 * channel.rate * self.sources_around.get(relay).unwrap_or(&0.0))
            }
            // Under TDMA only the sum with the sender's own share counts.
            Parent::Meter(relay) => known + self.passing.get(relay).unwrap_or(&0.0),
        }
    }

    /// The least that a meter meets on a link, before anything is known of the receiver.
    pub fn at_sender(&self, meter: Meter, error_rate: f64) -> Situation {
        let heard = |list: &PerMeter<f64>| list.get(meter).copied().unwrap_or(0.0);
        Situation {
            size: self.size.get(meter).map_or(0.0, |&size| size.into()),
            near_sender: heard(&self.air.at_meter) + heard(&self.passing),
            near_receiver: 0.0,
            error_rate,
            to_dap: false,
        }
    }
}

/// The best that a hop can be, by its sender alone and by its receiver alone.
struct BestHops {
    from: PerMeter<Hop>,
    to_meter: PerMeter<Hop>,
    to_pole: PerPole<Hop>,
}

/// A factor for each hop, whose product along a valid route is at least the target.
#[derive(Clone)]
pub(crate) struct Ceiling {
    hops: Arc<BestHops>,
    attempts: i32,
    /// The least wait that a link's error rate adds, for each unit of it.
    retry_wait: f64,
    /// The loss that a slot of wait stands for, or `None` for a test of delivery.
    loss_per_wait: Option<f64>,
}

impl Ceiling {
    /// The test of delivery, which holds at any depth.
    pub fn on_delivery(
        mesh: &Mesh,
        channel: &SharedChannel,
        attempts: usize,
        floor: &AirFloor,
    ) -> Self {
        let sent = |meter: Meter| floor.air.sent.get(meter).copied().unwrap_or(0.0);
        let to = |receiver: Parent| {
            let loudest = || mesh.children_of(receiver).map(|(it, _)| sent(it)).fold(0.0, f64::max);
            let own =
                if channel.has_collisions() && !floor.size.is_empty() { loudest() } else { 0.0 };
            let near_receiver = floor.near_receiver(channel, receiver, own);
            let to_dap = matches!(receiver, Parent::Pole(_));
            channel.hop(&Situation { near_receiver, to_dap, ..Situation::default() })
        };
        let hops = BestHops {
            from: mesh.meters().map(|meter| channel.hop(&floor.at_sender(meter, 0.0))).collect(),
            to_meter: mesh.meters().map(Parent::Meter).map(to).collect(),
            to_pole: mesh.poles().map(Parent::Pole).map(to).collect(),
        };
        let retry_wait = if attempts > 1 { channel.idle_hop() } else { 0.0 };
        Self { hops: Arc::new(hops), attempts: attempts as i32, retry_wait, loss_per_wait: None }
    }

    /// The test of waits, for routes of at least this depth.
    pub fn on_wait(&self, channel: &SharedChannel, depth: u32, target: f64) -> Self {
        Self { loss_per_wait: Some(-target.ln() / channel.wait_budget(depth)), ..self.clone() }
    }

    pub fn hop(&self, sender: Meter, receiver: Parent, error_rate: f32) -> f64 {
        let to = match receiver {
            Parent::Meter(relay) => self.hops.to_meter[relay],
            Parent::Pole(pole) => self.hops.to_pole[pole],
        };
        self.factor(self.hops.from[sender].worse(to), error_rate)
    }

    /// No hop has a smaller factor.
    pub fn worst(&self, error_rate: f32) -> f64 {
        let BestHops { from, to_meter, to_pole } = &*self.hops;
        let all = from.iter().chain(to_meter).chain(to_pole).copied();
        self.factor(all.fold(Hop::NONE, Hop::worse), error_rate)
    }

    fn factor(&self, hop: Hop, error_rate: f32) -> f64 {
        let error_rate = f64::from(error_rate);
        match self.loss_per_wait {
            None => hop.delivered.min(1.0 - error_rate.powi(self.attempts)),
            // This is at least exp(-loss), and quicker.
            Some(loss) => 1.0 / (1.0 + loss * hop.wait.max(self.retry_wait * error_rate)),
        }
    }
}
