//! The shared-channel model on a whole forest.

use super::air::{Air, Senders};
use crate::model::delay::traffic::{MOST_ROUNDS, SETTLED, Traffic};
use crate::model::hop::channel::Channel;
use crate::model::hop::shared_channel::SharedChannel;
use crate::model::ids::Meter;
use crate::model::mesh::forest::{Parent, daps_of};

/// The air once repeats no longer add to it, and the meters that have not settled.
pub(crate) fn settled_air(senders: Senders, channel: &SharedChannel) -> (Air, Vec<Meter>) {
    let (mesh, daps) = (senders.mesh, daps_of(senders.forest));
    let mut air = Air::of(mesh, senders.respond(channel, &Air::default()), &daps);
    let mut moving = Vec::new();
    for _ in (0..MOST_ROUNDS).take_while(|_| channel.has_collisions()) {
        let sent = senders.respond(channel, &air);
        moving.clear();
        moving.extend(mesh.meters().filter(|&meter| sent[meter] - air.sent[meter] >= SETTLED));
        air = Air::of(mesh, sent, &daps);
        if moving.is_empty() {
            break;
        }
    }
    (air, moving)
}

pub(crate) fn traffic(senders: Senders, channel: &Channel, shared: &SharedChannel) -> Traffic {
    let Senders { mesh, forest, shape, .. } = senders;
    let (air, unsettled) = settled_air(senders, shared);
    let hops = mesh.in_parallel(|meter| Some(shared.hop(&senders.situation(&air, meter)?)));
    let mut routes = hops.clone();
    let mut traffic = Traffic::none(mesh, channel);
    for &meter in &shape.order {
        let Some(hop) = hops[meter] else { continue };
        let mut route = hop;
        match forest[meter] {
            Some(Parent::Meter(relay)) => {
                route = routes[relay].map_or(hop, |onward| hop.then(onward))
            }
            _ => traffic.dap_load[shape.pole[meter]] += air.sent[meter] * channel.capacity(),
        }
        routes[meter] = Some(route);
        traffic.wait[meter] = hop.wait / channel.capacity();
        traffic.reliability[meter] = shared.reliability(shape.depth[meter], route);
    }
    unsettled.into_iter().for_each(|meter| traffic.reliability[meter] = 0.0);
    traffic
}
