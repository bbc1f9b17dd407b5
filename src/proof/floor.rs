//! Floors on load and contention, from floors on what each meter has to send.

use super::crossing::Crossing;
use crate::model::csma::Access;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::Mesh;
use crate::model::reach::ContentionFloor;
use crate::model::rules::{Channel, Rules};
use crate::model::tdma;
use std::rc::Rc;

/// Keeps a floor below the true value where rounding could lift it over a step in a formula.
pub(super) const JUST_UNDER: f64 = 1.0 - 1e-10;

/// What holds for each meter in every plan under discussion.
#[derive(Clone)]
pub(super) struct Limits {
    /// It sends for at least so many meters.
    pub size: PerMeter<u32>,
    /// Its link is no better than this.
    pub error_rate: PerMeter<f64>,
    /// It is no deeper than this. The service time falls with depth, so a floor needs the greatest.
    pub deepest: PerMeter<u32>,
    /// The traffic that must pass it by. Empty if that is not known.
    pub crossings: Rc<PerMeter<Vec<Crossing>>>,
}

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

impl Limits {
    /// What holds whatever the routing: every meter sends its own traffic.
    pub fn of_any_plan(mesh: &Mesh, rules: &Rules) -> Self {
        let count = mesh.meter_count();
        let deepest = mesh.depth_limit(rules).max(1);
        Self {
            size: PerMeter::filled(1, count),
            error_rate: PerMeter::filled(0.0, count),
            deepest: PerMeter::filled(deepest, count),
            crossings: Rc::default(),
        }
    }

    pub fn floors(&self, mesh: &Mesh, rules: &Rules) -> Floors {
        let critical = rules.mission_critical.as_ref().map(|it| self.tdma_load(mesh, it));
        let other = rules.non_critical.as_ref().map(|it| self.csma_load(mesh, rules, it));
        let (mission_critical, raised) = critical.unwrap_or_default();
        let (non_critical, sensing) = other.unwrap_or_default();
        let contention = ContentionFloor { busy: mission_critical.busy.clone(), raised, sensing };
        Floors { contention, mission_critical, non_critical }
    }

    /// The load, and the neighbours that each meter may take to be busier than that.
    fn tdma_load(&self, mesh: &Mesh, channel: &Channel) -> (Load, PerMeter<Vec<(Meter, f64)>>) {
        let sent = self.size.iter().zip(&self.error_rate);
        let arrival: PerMeter<f64> =
            sent.map(|(&size, &rate)| tdma::arrival(channel, size, rate)).collect();
        let total = |crossing: &Crossing, values: &PerMeter<f64>| -> f64 {
            crossing.relays.iter().map(|&relay| values[relay]).sum()
        };
        let offered = |meter: Meter| {
            let unplaced = |it: &Crossing| {
                (channel.rate * f64::from(it.sources) - total(it, &arrival)).max(0.0)
            };
            let passing: f64 = self.crossings.get(meter).into_iter().flatten().map(unplaced).sum();
            JUST_UNDER * (arrival[meter] + mesh.neighbours.sum(meter, &arrival) + passing)
        };
        let offered: PerMeter<f64> = mesh.meters().map(offered).collect();
        let busy = |meter: Meter| {
            (arrival[meter] * tdma::mean_service(channel, offered[meter], self.deepest[meter]))
                .min(1.0)
        };
        let busy: PerMeter<f64> = mesh.meters().map(busy).collect();
        // Who carries a crossing's traffic is open. Several are least often busy at once if all of it
        // falls on the relay that is busiest already, so that is the case to assume.
        let raise = |crossing: &Crossing| {
            let relays = || crossing.relays.iter().copied();
            let least_offered = relays().map(|it| offered[it]).reduce(f64::min)?;
            // The backlog is convex in the depth, so the mean depth gives a floor on its mean.
            let service = channel.mean_frame_wait()
                + tdma::backlog(channel, least_offered, crossing.mean_depth);
            let unplaced =
                channel.rate * f64::from(crossing.sources) * service - total(crossing, &busy);
            let busiest = relays().max_by(|&a, &b| busy[a].total_cmp(&busy[b]))?;
            (unplaced > 0.0).then(|| (busiest, 1.0 - (1.0 - busy[busiest]) * (-unplaced).exp()))
        };
        let raised =
            self.crossings.iter().map(|around| around.iter().filter_map(raise).collect()).collect();
        (Load { arrival, busy }, raised)
    }

    /// Lambda and p rise with q, so each round from q = 0 gives floors.
    fn csma_load(&self, mesh: &Mesh, rules: &Rules, channel: &Channel) -> (Load, PerMeter<f64>) {
        let (mut load, mut contention) = (Load::default(), mesh.per_meter(0.0));
        for _ in 0..2 {
            let activity = |meter: Meter| {
                let access = Access::new(contention[meter], self.error_rate[meter]);
                let activity = access.activity(rules, channel, self.size[meter]);
                (activity.arrival, activity.busy)
            };
            (load.arrival, load.busy) = mesh.meters().map(activity).unzip();
            let quiet: PerMeter<f64> =
                load.busy.iter().map(|&it| 1.0 - least_sensing(rules, it)).collect();
            contention =
                mesh.meters().map(|it| 1.0 - mesh.neighbours.product(it, &quiet)).collect();
        }
        (load, contention)
    }
}

/// A floor on xi, which need not rise with contention. A packet visits the first stage once, and
/// each further visit senses at least as often as the widest window does. In the number of visits
/// that is a ratio of linear terms, so it is least at one end.
fn least_sensing(rules: &Rules, busy: f64) -> f64 {
    let windows = &rules.backoff_windows;
    let widest = windows.iter().copied().max().unwrap_or(1) as f64;
    let with_visits = |visits: f64| {
        busy * (1.0 / windows[0] as f64 + (visits - 1.0) / widest) / (1.0 + busy * visits)
    };
    with_visits(1.0).min(with_visits((rules.attempts * windows.len()) as f64))
}

/// The contention that the meters' own traffic causes, whatever the routing.
pub(crate) fn least_contention(mesh: &Mesh, rules: &Rules) -> ContentionFloor {
    Limits::of_any_plan(mesh, rules).floors(mesh, rules).contention
}
