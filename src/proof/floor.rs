//! Floors on load and contention, from floors on what each meter has to send.

use super::crossing::Crossing;
use crate::model::csma::Access;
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
    pub size: Vec<u32>,
    /// Its link is no better than this.
    pub error_rate: Vec<f64>,
    /// It is no deeper than this. The service time falls with depth, so a floor needs the greatest.
    pub deepest: Vec<u32>,
    /// The traffic that must pass it by. Empty if that is not known.
    pub crossings: Rc<[Vec<Crossing>]>,
}

pub(super) struct Floors {
    pub contention: ContentionFloor,
    pub mission_critical: Load,
    pub non_critical: Load,
}

/// Floors on the paper's lambda and p for one category.
#[derive(Default)]
pub(super) struct Load {
    pub arrival: Vec<f64>,
    pub busy: Vec<f64>,
}

impl Limits {
    /// What holds whatever the routing: every meter sends its own traffic.
    pub fn of_any_plan(mesh: &Mesh, rules: &Rules) -> Self {
        let count = mesh.meter_count();
        let deepest = mesh.depth_limit(rules).max(1);
        Self {
            size: vec![1; count],
            error_rate: vec![0.0; count],
            deepest: vec![deepest; count],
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
    fn tdma_load(&self, mesh: &Mesh, channel: &Channel) -> (Load, Vec<Vec<(u32, f64)>>) {
        let sent = self.size.iter().zip(&self.error_rate);
        let arrival: Vec<f64> =
            sent.map(|(&size, &rate)| tdma::arrival(channel, size, rate)).collect();
        let total = |crossing: &Crossing, values: &[f64]| -> f64 {
            crossing.relays.iter().map(|&relay| values[relay as usize]).sum()
        };
        let offered = |meter: u32| {
            let unplaced = |it: &Crossing| {
                (channel.rate * f64::from(it.sources) - total(it, &arrival)).max(0.0)
            };
            let passing: f64 =
                self.crossings.get(meter as usize).into_iter().flatten().map(unplaced).sum();
            JUST_UNDER * (arrival[meter as usize] + mesh.neighbours.sum(meter, &arrival) + passing)
        };
        let offered: Vec<f64> = mesh.meters().map(offered).collect();
        let busy = |at: usize| {
            (arrival[at] * tdma::mean_service(channel, offered[at], self.deepest[at])).min(1.0)
        };
        let busy: Vec<f64> = (0..arrival.len()).map(busy).collect();
        // Who carries a crossing's traffic is open. Several are least often busy at once if all of it
        // falls on the relay that is busiest already, so that is the case to assume.
        let raise = |crossing: &Crossing| {
            let relays = || crossing.relays.iter().copied();
            let least_offered = relays().map(|it| offered[it as usize]).reduce(f64::min)?;
            // The backlog is convex in the depth, so the mean depth gives a floor on its mean.
            let service = channel.mean_frame_wait()
                + tdma::backlog(channel, least_offered, crossing.mean_depth);
            let unplaced =
                channel.rate * f64::from(crossing.sources) * service - total(crossing, &busy);
            let busiest =
                relays().max_by(|&a, &b| busy[a as usize].total_cmp(&busy[b as usize]))?;
            (unplaced > 0.0)
                .then(|| (busiest, 1.0 - (1.0 - busy[busiest as usize]) * (-unplaced).exp()))
        };
        let raised =
            self.crossings.iter().map(|around| around.iter().filter_map(raise).collect()).collect();
        (Load { arrival, busy }, raised)
    }

    /// Lambda and p rise with q, so each round from q = 0 gives floors.
    fn csma_load(&self, mesh: &Mesh, rules: &Rules, channel: &Channel) -> (Load, Vec<f64>) {
        let (mut load, mut contention) = (Load::default(), vec![0.0; mesh.meter_count()]);
        for _ in 0..2 {
            let activity = |at: usize| {
                let access = Access::new(contention[at], self.error_rate[at]);
                let activity = access.activity(rules, channel, self.size[at]);
                (activity.arrival, activity.busy)
            };
            (load.arrival, load.busy) = (0..contention.len()).map(activity).unzip();
            let quiet: Vec<f64> =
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
