//! Whether a DAP on a given pole can serve so many meters, under the shared-channel model.
//!
//! The DAP hears each packet that it serves, and also every meter in its range that is not its
//! direct child. A child that sends much is in its own way under TDMA, and one that sends little
//! meets nearly all the rest under CSMA/CA. `docs/exact.md` has the argument in full.

use super::limits::JUST_UNDER;
use crate::model::bits::Bits;
use crate::model::delay::shared_channel::{Hop, SharedChannel, Situation};
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;

/// The greatest sizes of the classes into which small children are sorted.
const CLASSES: [f64; 5] = [2.0, 8.0, 24.0, 60.0, 150.0];
/// The floor on a small child's attempts is cut off at this multiple of that for a large one.
const MOST_ATTEMPTS: f64 = 1.5;
const MOST_ROUNDS: usize = 30;

pub(super) struct DapCeilings<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    neighbours: PerMeter<Bits<Meter>>,
}

/// What a meter in a pole's range meets there at the least.
struct Candidate {
    neighbours: f64,
    error_rate: f64,
}

impl<'a> DapCeilings<'a> {
    /// Every meter of the mesh sends.
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        let neighbours = mesh.meters().map(|it| mesh.neighbours.targets(it).collect()).collect();
        Self { mesh, rules, neighbours }
    }

    /// False only if no valid plan has a DAP here with so many meters or more.
    pub fn can_serve(&self, pole: Pole, meters: usize) -> bool {
        let (in_range, meters) = (self.mesh.downlinks.count(pole) as f64, meters as f64);
        let cliques = self.cliques(pole) as f64;
        let may_hear =
            |heard: f64| self.tdma().all(|it| self.spreads(it, heard, [meters, in_range, cliques]));
        in_range > 0.0
            && may_hear(meters.max(in_range))
            && self
                .rules
                .shared_channels()
                .filter(|it| it.has_collisions())
                .all(|channel| self.survives_collisions(channel, pole, meters, may_hear))
    }

    fn tdma(&self) -> impl Iterator<Item = &SharedChannel> {
        self.rules.shared_channels().filter(|it| !it.has_collisions())
    }

    fn passes(&self, channel: &SharedChannel, depth: u32, route: Hop) -> bool {
        channel.reliability(depth, route) >= self.rules.proof_target()
    }

    /// The meters in range can be split into so many groups that all hear each other.
    fn cliques(&self, pole: Pole) -> usize {
        let (mut left, mut cliques) = (Vec::from_iter(self.mesh.downlinks.targets(pole)), 0);
        while let Some(first) = left.pop() {
            let mut common = self.neighbours[first].clone();
            left.retain(|&meter| {
                let joins = common.contains(meter);
                if joins {
                    common.intersect(&self.neighbours[meter]);
                }
                !joins
            });
            cliques += 1;
        }
        cliques
    }

    /// The busiest clique carries its share of all meters, and one carries its share of those that
    /// are out of range, whose last hop but one ends there too.
    fn spreads(
        &self,
        channel: &SharedChannel,
        heard: f64,
        [all, in_range, cliques]: [f64; 3],
    ) -> bool {
        let hop = |near_sender, near_receiver| hop_among(channel, near_sender, near_receiver);
        let outer = (all - in_range) / cliques;
        self.passes(channel, 1, hop(all / cliques - 1.0, heard))
            && (outer <= 0.0
                || self.passes(channel, 2, hop(outer - 1.0, heard).then(hop(0.0, outer))))
    }

    /// No direct child sends for more meters. It hears all of them arrive, and its own children hear it.
    fn largest_child(&self, heard: f64) -> f64 {
        let passes = |size: f64| {
            self.tdma().all(|channel| {
                let last = hop_among(channel, size - 1.0, heard);
                self.passes(channel, 2, last.then(hop_among(channel, size, 2.0 * size - 1.0)))
            })
        };
        let (mut possible, mut too_many) = (1.0, self.mesh.meter_count() as f64 + 1.0);
        while possible + 1.0 < too_many {
            let middle = (0.5 * (possible + too_many)).floor();
            *(if passes(middle) { &mut possible } else { &mut too_many }) = middle;
        }
        possible
    }

    /// Raises a floor on the DAP's transmissions round by round, since repeats cause repeats. It counts
    /// in sources' packets. Meters that then cannot be direct children add to what the DAP hears.
    fn survives_collisions(
        &self,
        channel: &SharedChannel,
        pole: Pole,
        meters: f64,
        may_hear: impl Fn(f64) -> bool,
    ) -> bool {
        let largest = self.largest_child(meters);
        let classes = &CLASSES[..CLASSES.partition_point(|&it| MOST_ATTEMPTS * it <= largest)];
        let Some(&last) = classes.last() else { return true };
        let candidates = Vec::from_iter(self.mesh.downlinks.of(pole).map(|(meter, rate)| {
            let neighbours = self.mesh.neighbours.count(meter) as f64;
            Candidate { neighbours, error_rate: rate.into() }
        }));
        let (mut total, mut each) = (meters, 1.0);
        for _ in 0..MOST_ROUNDS {
            let meeting = |own: f64, it: &Candidate| Situation {
                size: 1.0,
                near_sender: JUST_UNDER * channel.rate * it.neighbours,
                near_receiver: JUST_UNDER * channel.rate * (total - own).max(0.0),
                error_rate: it.error_rate,
                to_dap: true,
            };
            let attempts = |it: &Situation| channel.transmissions(it) / channel.rate;
            let clean = &Candidate { neighbours: 0.0, error_rate: 0.0 };
            let of_largest = meeting(largest * each, clean);
            let (base, own) = (attempts(&of_largest), |size: f64| size * MOST_ATTEMPTS * each);
            // What a child of a class adds to the transmissions, beyond `base` for each source.
            let surplus = |class: usize, it: &Situation| {
                let least_size = class.checked_sub(1).map_or(1.0, |below| classes[below] + 1.0);
                least_size * (attempts(it).min(MOST_ATTEMPTS * base) - base).max(0.0)
            };
            let at_least = Vec::from_iter(
                classes.iter().enumerate().map(|(at, &it)| surplus(at, &meeting(own(it), clean))),
            );
            // For each class, the candidates that can be in neither it nor a smaller one.
            let (mut unfit, mut added) = (vec![0.0; classes.len()], 0.0);
            for candidate in &candidates {
                let mut least = 1.0_f64;
                for (class, &size) in classes.iter().enumerate() {
                    let situation = meeting(own(size), candidate);
                    if self.passes(channel, 1, channel.hop(&situation)) {
                        let larger = at_least[class + 1..].iter().copied();
                        least = larger.fold(least.min(surplus(class, &situation)), f64::min);
                        break;
                    }
                    unfit[class] += 1.0;
                }
                added += least;
            }
            let heard = |(unfit, size): (&f64, &f64)| meters + unfit - meters / (size + 1.0);
            let heard = unfit.iter().zip(classes).map(heard).fold(meters, f64::max);
            if !may_hear(heard) || !self.passes(channel, 1, channel.hop(&of_largest)) {
                return false;
            }
            let raised = meters * base + (added - meters / (last + 1.0)).max(0.0);
            if raised < 1.0005 * total {
                break;
            }
            (total, each) = (raised, base);
        }
        true
    }
}

/// A hop on a clean link, with so many sources' packets around its sender and its receiver.
fn hop_among(channel: &SharedChannel, near_sender: f64, near_receiver: f64) -> Hop {
    let [near_sender, near_receiver] =
        [near_sender, near_receiver].map(|it| JUST_UNDER * channel.rate * it.max(0.0));
    channel.hop(&Situation { near_sender, near_receiver, ..Situation::default() })
}

#[cfg(test)]
mod tests;
