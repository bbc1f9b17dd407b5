//! The rows on airtime under the shared-channel model. Each meter makes at least one transmission
//! for each packet, so what a site hears has a floor that is linear in the sizes.

use super::builder::{Builder, LEEWAY, Links, size};
use crate::model::delay::shared_channel::{SharedChannel, Situation};
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::forest::Parent;
use good_lp::{Expression, Variable, variable};

impl Builder<'_> {
    pub fn airtime(&mut self, links: &Links) {
        let (mesh, names) = (self.mesh, self.names);
        if self.rules.shared_channels().next().is_none() {
            return;
        }
        let sizes = self.per_meter("size", 1.0, self.most_flow);
        for (meter, links) in links.pairs() {
            self.require(names.meter("is_size", meter), size(links).eq(sizes[meter]));
        }
        for (meter, &depth) in mesh.hops_from(mesh.poles(), self.depth_limit).pairs() {
            let neighbours = &Vec::from_iter(mesh.neighbours.targets(meter));
            let most = self.most_flow * neighbours.len() as f64;
            let heard = self.most_packets(most, depth, |channel, packets| Situation {
                near_sender: channel.rate * packets,
                ..Situation::default()
            });
            if heard < most {
                self.require(names.meter("hears", meter), sum(&sizes, neighbours).leq(heard));
            }
            let own = self.most_packets(self.most_flow, depth, |_, size| Situation {
                size,
                ..Situation::default()
            });
            if own < self.most_flow {
                self.require(names.meter("sends", meter), (1 * sizes[meter]).leq(own));
            }
        }
        let receivers = mesh.poles().map(Parent::Pole).chain(mesh.meters().map(Parent::Meter));
        receivers.for_each(|receiver| self.airtime_at(receiver, links, &sizes));
    }

    /// Under TDMA a hop waits for all that its receiver hears or sends, its own packets included.
    fn airtime_at(&mut self, receiver: Parent, links: &Links, sizes: &PerMeter<Variable>) {
        let children = Vec::from_iter(self.mesh.children_of(receiver).map(|(meter, _)| meter));
        let (mut heard, mut depth) = (children.clone(), 1);
        if let Parent::Meter(relay) = receiver {
            heard.push(relay);
            depth = 2;
        }
        let most = self.most_flow * heard.len() as f64;
        let limit = self.most_packets(most, depth, |channel, packets| Situation {
            near_receiver: if channel.has_collisions() { 0.0 } else { channel.rate * packets },
            ..Situation::default()
        });
        if limit >= most {
            return;
        }
        let (names, kind) = (self.names, if depth == 1 { "dap" } else { "relay" });
        let name = |prefix: &str| names.site(format_args!("{kind}_{prefix}"), receiver);
        let receives = self.program.variable(variable().binary().name(name("receives")));
        for child in children {
            for link in links[child].iter().filter(|link| link.parent == receiver) {
                let name = names.link(format_args!("{kind}_of"), child, receiver);
                self.require(name, (link.used - receives).leq(0));
            }
        }
        self.require(name("air"), (sum(sizes, &heard) + (most - limit) * receives).leq(most));
    }

    /// The most packets, up to `most`, with which a hop of a route this deep can meet the target.
    /// The answer is whole, as the sizes are.
    fn most_packets(
        &self,
        most: f64,
        depth: u32,
        situation: impl Fn(&SharedChannel, f64) -> Situation,
    ) -> f64 {
        let passes = |packets: f64| {
            self.rules.shared_channels().all(|channel| {
                let hop = channel.hop(&situation(channel, packets / LEEWAY));
                channel.reliability(depth, hop) >= self.rules.proof_target()
            })
        };
        let (mut possible, mut too_many) = (0.0, most + 1.0);
        while possible + 1.0 < too_many {
            let middle = (0.5 * (possible + too_many)).floor();
            *(if passes(middle) { &mut possible } else { &mut too_many }) = middle;
        }
        possible
    }
}

fn sum(sizes: &PerMeter<Variable>, meters: &[Meter]) -> Expression {
    meters.iter().map(|&meter| sizes[meter]).sum()
}
