//! Floors and refutations under the shared-channel model.

use super::crossing::Crossing;
use super::limits::{Case, JUST_UNDER, Limits};
use crate::model::delay::shared_channel::{Air, AirFloor, Hop, SharedChannel, Situation};
use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Parent, route_of};
use crate::model::rules::Rules;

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
        floor.passing = limits.crossings.map(|around| {
            around.iter().map(|it| it.unplaced(JUST_UNDER * channel.rate, &floor.air.sent)).sum()
        });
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
