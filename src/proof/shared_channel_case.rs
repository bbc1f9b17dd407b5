//! Floors and refutations under the shared-channel model.

use super::crossing::Crossing;
use super::limits::{Case, JUST_UNDER, Limits};
use crate::model::delay::shared_channel::{Air, AirFloor, Hop, SharedChannel, Situation};
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Parent, route_of};
use crate::model::rules::Rules;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each round of repeats from silence gives a floor. Later ones add little.
const ROUNDS: usize = 3;
/// With more direct children than this, each is taken to send next to nothing itself.
const MOST_SPLITS: u32 = 16;

/// The least that is on the air. `situation` gives the least that a meter meets, given a floor.
fn air_floor(
    limits: &Limits,
    mesh: &Mesh,
    channel: &SharedChannel,
    poles: &[Pole],
    situation: impl Fn(&AirFloor, Meter) -> Situation,
) -> AirFloor {
    let sources = |around: &Vec<Crossing>| around.iter().map(|it| f64::from(it.sources)).sum();
    let mut floor = AirFloor {
        size: limits.size.clone(),
        sources_around: limits.crossings.map(sources),
        ..AirFloor::default()
    };
    for _ in 0..if channel.has_collisions() { ROUNDS } else { 1 } {
        let sent = mesh
            .meters()
            .map(|meter| JUST_UNDER * channel.transmissions(&situation(&floor, meter)));
        floor.air = Air::of(mesh, sent.collect(), poles);
        let unplaced = |around: &Vec<Crossing>| {
            around.iter().map(|it| it.unplaced(JUST_UNDER * channel.rate, &floor.air.sent)).sum()
        };
        (floor.passing, floor.passing_pole) =
            (limits.crossings.map(unplaced), limits.pole_crossings.map(unplaced));
    }
    floor
}

/// The floor for each category, whichever parents the meters take.
pub(super) fn air_floors(
    limits: &Limits,
    mesh: &Mesh,
    rules: &Rules,
    poles: &[Pole],
) -> Vec<AirFloor> {
    let at_sender = |floor: &AirFloor, meter| floor.at_sender(meter, limits.error_rate[meter]);
    rules
        .shared_channels()
        .map(|channel| air_floor(limits, mesh, channel, poles, at_sender))
        .collect()
}

/// The meter whose best route misses the target by the most, if any does. Reach takes a hop's sender
/// and its receiver one at a time. Here both count at once, and they slow a hop by their product.
pub(super) fn hopeless_meter(
    (mesh, rules): (&Mesh, &Rules),
    poles: &[Pole],
    limits: &Limits,
    fewest_hops: &PerMeter<u32>,
) -> Option<Meter> {
    let floors = air_floors(limits, mesh, rules, poles);
    rules.shared_channels().zip(&floors).find_map(|(channel, floor)| {
        let hop = |meter: Meter, parent: Parent, error_rate: f32| {
            let near_receiver = floor.near_receiver(channel, parent, floor.air.sent[meter]);
            let (to_dap, alone) =
                (matches!(parent, Parent::Pole(_)), floor.at_sender(meter, error_rate.into()));
            channel.hop(&Situation { near_receiver, to_dap, ..alone })
        };
        let alone = mesh.meters().map(|it| channel.hop(&floor.at_sender(it, 0.0))).collect();
        let waits = least_sums(mesh, poles, &alone, hop, |it| it.wait);
        let losses = least_sums(mesh, poles, &alone, hop, |it| -it.delivered.ln());
        let reliability = |meter: Meter| {
            let delivered = (-JUST_UNDER * losses[meter]).exp();
            channel.reliability(fewest_hops[meter], Hop { delivered, wait: waits[meter] })
        };
        let failing = mesh.meters().filter(|&meter| reliability(meter) < rules.proof_target());
        failing.max_by_key(|&meter| waits[meter].to_bits())
    })
}

/// For each meter, the least sum of a figure of the hops along any route. No hop from a meter is
/// better than its `alone`.
fn least_sums(
    mesh: &Mesh,
    poles: &[Pole],
    alone: &PerMeter<Hop>,
    hop: impl Fn(Meter, Parent, f32) -> Hop,
    figure: impl Fn(Hop) -> f64,
) -> PerMeter<f64> {
    let (mut least, mut open) = (mesh.per_meter(f64::INFINITY), mesh.all_meters());
    let alone = alone.map(|&it| figure(it));
    let mut queue = BinaryHeap::from_iter(poles.iter().map(|&it| Reverse((0, Parent::Pole(it)))));
    while let Some(Reverse((bits, parent))) = queue.pop() {
        match parent {
            Parent::Meter(relay) if !open.contains(relay) => continue,
            Parent::Meter(relay) => open.toggle(relay),
            Parent::Pole(_) => {}
        }
        let so_far = f64::from_bits(bits);
        mesh.visit_children(parent, &mut open, |meter, error_rate| {
            if so_far + alone[meter] < least[meter] {
                // Sums are not negative, so their bits sort as they do.
                let sum = (so_far + figure(hop(meter, parent, error_rate))).abs();
                if sum < least[meter] {
                    least[meter] = sum;
                    queue.push(Reverse((sum.to_bits(), Parent::Meter(meter))));
                }
            }
            false
        });
    }
    least
}

/// Each category's floor on the meters' transmissions per slot of the frame, or `None` if some meter
/// misses the target on the fixed part of its route alone.
pub(super) fn loads(case: &Case) -> Option<Vec<PerMeter<f64>>> {
    let Case { mesh, rules, poles, fixed, limits, shallowest } = *case;
    let load = |(channel, share): (&SharedChannel, f64)| {
        let situation = |floor: &AirFloor, meter: Meter| {
            let own = floor.air.sent.get(meter).copied().unwrap_or(0.0);
            let near = |parent| floor.near_receiver(channel, parent, own);
            let near_receiver = fixed[meter].map(near).unwrap_or_else(|| {
                mesh.parents_among(meter, poles)
                    .map(|it| near(it.0))
                    .reduce(f64::min)
                    .unwrap_or(0.0)
            });
            let to_dap = matches!(fixed[meter], Some(Parent::Pole(_)));
            Situation { near_receiver, to_dap, ..floor.at_sender(meter, limits.error_rate[meter]) }
        };
        let floor = air_floor(limits, mesh, channel, poles, situation);
        let hops: PerMeter<Hop> =
            mesh.meters().map(|it| channel.hop(&situation(&floor, it))).collect();
        let passes = |source: Meter| {
            let route = route_of(fixed, source).map(|meter| hops[meter]).fold(Hop::NONE, Hop::then);
            channel.reliability(shallowest[source], route) >= rules.proof_target()
        };
        mesh.meters().all(passes).then(|| floor.air.sent.map(|sent| sent * share))
    };
    rules.shared_channels().zip(rules.channels().map(|it| it.capacity())).map(load).collect()
}

/// No DAP serves more meters than this, since it hears every one of their packets.
pub(super) fn meters_per_dap_limit(rules: &Rules) -> u32 {
    let passes = |channel: &SharedChannel, size: f64, others: f64| {
        let near_receiver = JUST_UNDER * channel.rate * others;
        let hop = channel.hop(&Situation {
            size: JUST_UNDER * size,
            near_receiver,
            to_dap: true,
            ..Situation::default()
        });
        channel.reliability(1, hop) >= rules.proof_target()
    };
    // Of k direct children, one sends at least a k-th of it all, and one at most that.
    let serves = |meters: f64| {
        rules.shared_channels().all(|channel| {
            if !channel.has_collisions() {
                return passes(channel, 0.0, meters);
            }
            (1..=MOST_SPLITS).any(|children| {
                let share = meters / f64::from(children);
                (children == MOST_SPLITS || passes(channel, share, 0.0))
                    && passes(channel, 0.0, meters - share)
            })
        })
    };
    let (mut possible, mut too_many) = (0, u64::from(rules.meters_per_dap_limit()) + 1);
    while possible + 1 < too_many {
        let middle = (possible + too_many) / 2;
        *(if serves(middle as f64) { &mut possible } else { &mut too_many }) = middle;
    }
    possible as u32
}
