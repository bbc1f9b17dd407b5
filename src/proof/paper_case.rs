//! Floors and refutations under the paper's model.

use super::crossing::Crossing;
use super::limits::{Case, JUST_UNDER, Limits};
use crate::model::delay::paper::ceiling::ContentionFloor;
use crate::model::delay::paper::network::{accumulate, within};
use crate::model::hop::channel::Channel;
use crate::model::hop::csma::{self, Access};
use crate::model::hop::tdma;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::route_of;
use crate::model::rules::Rules;
use crate::model::scenario::Category;

pub(super) struct Floors {
    pub contention: ContentionFloor,
    pub mission_critical: Load,
    pub non_critical: Load,
}

/// Floors on the paper's lambda and p for one category.
#[derive(Default)]
pub(super) struct Load {
    pub arrival: PerMeter<f64>,
    pub busy: PerMeter<f64>,
}

pub(super) fn floors(limits: &Limits, mesh: &Mesh, rules: &Rules) -> Floors {
    let critical = rules.mission_critical.as_ref().map(|it| tdma_load(limits, mesh, it));
    let other = rules.non_critical.as_ref().map(|it| csma_load(limits, mesh, it));
    let (mission_critical, raised) = critical.unwrap_or_default();
    let (non_critical, sensing) = other.unwrap_or_default();
    let only_own_traffic = limits.crossings.is_empty() && limits.size.iter().all(|&size| size == 1);
    let least_busy = mission_critical.busy.iter().copied().reduce(f64::min);
    let busy_per_source = least_busy.filter(|_| only_own_traffic).unwrap_or(0.0);
    let contention =
        ContentionFloor { busy: mission_critical.busy.clone(), raised, sensing, busy_per_source };
    Floors { contention, mission_critical, non_critical }
}

/// The load, and the neighbours that each meter may take to be busier than that.
fn tdma_load(
    limits: &Limits,
    mesh: &Mesh,
    channel: &Channel,
) -> (Load, PerMeter<Vec<(Meter, f64)>>) {
    let sent = limits.size.iter().zip(&limits.error_rate);
    let arrival: PerMeter<f64> =
        sent.map(|(&size, &rate)| tdma::arrival(channel, size, rate)).collect();
    let total = |crossing: &Crossing, values: &PerMeter<f64>| -> f64 {
        crossing.relays.iter().map(|&relay| values[relay]).sum()
    };
    let around = mesh.neighbours.sums(&arrival);
    let offered = |meter: Meter| {
        let unplaced = |it: &Crossing| it.unplaced(channel.rate, &arrival);
        let passing: f64 = limits.crossings.get(meter).into_iter().flatten().map(unplaced).sum();
        JUST_UNDER * (arrival[meter] + around[meter] + passing)
    };
    let offered: PerMeter<f64> = mesh.meters().map(offered).collect();
    let busy = |meter: Meter| {
        (arrival[meter] * tdma::mean_service(channel, offered[meter], limits.deepest[meter]))
            .min(1.0)
    };
    let busy: PerMeter<f64> = mesh.meters().map(busy).collect();
    // Who carries a crossing's traffic is open. Several are least often busy at once if all of it
    // falls on the relay that is busiest already, so that is the case to assume.
    let raise = |crossing: &Crossing| {
        let relays = || crossing.relays.iter().copied();
        let least_offered = relays().map(|it| offered[it]).reduce(f64::min)?;
        // The backlog is convex in the depth, so the mean depth gives a floor on its mean.
        let service =
            channel.mean_frame_wait() + tdma::backlog(channel, least_offered, crossing.mean_depth);
        let unplaced =
            channel.rate * f64::from(crossing.sources) * service - total(crossing, &busy);
        let busiest = relays().max_by(|&a, &b| busy[a].total_cmp(&busy[b]))?;
        (unplaced > 0.0).then(|| (busiest, 1.0 - (1.0 - busy[busiest]) * (-unplaced).exp()))
    };
    let raised =
        limits.crossings.iter().map(|around| around.iter().filter_map(raise).collect()).collect();
    (Load { arrival, busy }, raised)
}

/// Lambda and p rise with q, so each round from q = 0 gives floors.
fn csma_load(limits: &Limits, mesh: &Mesh, channel: &Channel) -> (Load, PerMeter<f64>) {
    let (mut load, mut contention) = (Load::default(), mesh.per_meter(0.0));
    for _ in 0..2 {
        let activity = |meter: Meter| {
            let access = Access::new(contention[meter], limits.error_rate[meter]);
            let activity = access.activity(channel, limits.size[meter]);
            (activity.arrival, activity.busy)
        };
        (load.arrival, load.busy) = mesh.meters().map(activity).unzip();
        let quiet: PerMeter<f64> =
            load.busy.iter().map(|&it| 1.0 - least_sensing(channel, it)).collect();
        contention = mesh.neighbours.products(&quiet).map(|all_quiet| 1.0 - all_quiet);
    }
    (load, contention)
}

/// A floor on xi, which need not rise with contention. A packet visits the first stage once, and
/// each further visit senses at least as often as the widest window does. In the number of visits
/// that is a ratio of linear terms, so it is least at one end.
fn least_sensing(channel: &Channel, busy: f64) -> f64 {
    let windows = &channel.backoff_windows;
    let widest = windows.iter().copied().max().unwrap_or(1) as f64;
    let with_visits = |visits: f64| {
        busy * (1.0 / windows[0] as f64 + (visits - 1.0) / widest) / (1.0 + busy * visits)
    };
    with_visits(1.0).min(with_visits((channel.attempts * windows.len()) as f64))
}

/// Each category's floor on the meters' lambda, or `None` if some meter misses the target on the
/// fixed part of its route alone.
pub(super) fn loads(case: &Case) -> Option<Vec<PerMeter<f64>>> {
    let floors = floors(case.limits, case.mesh, case.rules);
    let load = |channel: &Channel| {
        let load = match channel.category {
            Category::MissionCritical => &floors.mission_critical,
            Category::NonCritical => &floors.non_critical,
        };
        (!misses_target(case, &floors, channel, load)).then(|| load.arrival.clone())
    };
    case.rules.channels().map(load).collect()
}

/// Whether some meter misses the target on the fixed part of its route alone.
fn misses_target(case: &Case, floors: &Floors, channel: &Channel, load: &Load) -> bool {
    let Case { mesh, rules, .. } = case;
    let (mut by_tdma, mut by_csma) = (tdma::Delays::default(), csma::Delays::default());
    let hop = |meter: Meter| {
        let mut delay = Vec::new();
        let (slots, error_rate) =
            (channel.allowance(case.shallowest[meter]), case.limits.error_rate[meter]);
        if channel.category == Category::MissionCritical {
            by_tdma.set_neighbours(floors.contention.busy_around(mesh, meter), slots);
            by_tdma.hop(error_rate, rules.attempts, slots, &mut delay);
        } else {
            by_csma.hop(
                channel,
                Access::new(floors.contention.sensing[meter], error_rate),
                slots,
                &mut delay,
            );
        }
        let second_moment = least_second_moment(&delay, rules.target);
        accumulate(&mut delay);
        let wait = channel.queue_wait(load.arrival[meter], second_moment, load.busy[meter]);
        (delay, JUST_UNDER * wait)
    };
    let hops: PerMeter<(Vec<f64>, f64)> = mesh.meters().map(hop).collect();
    mesh.meters().any(|source| {
        let on_time = |meter: Meter| {
            let (sums, wait) = &hops[meter];
            within(sums, channel.slots_after_wait(case.shallowest[source], *wait))
        };
        let reliability: f64 = route_of(case.fixed, source).map(on_time).product();
        reliability < rules.proof_target()
    })
}

/// The second moment in the model counts only packets that are on time, so it can fall as delays
/// grow. But in a valid plan at least the target's share is on time, and is no quicker than this.
fn least_second_moment(delay: &[f64], target: f64) -> f64 {
    let mut share_left = target;
    let term = |(slots, &chance): (usize, &f64)| {
        let counted = chance.min(share_left);
        share_left -= counted;
        counted * (slots * slots) as f64
    };
    delay.iter().enumerate().map(term).sum()
}
