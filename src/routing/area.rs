//! A mesh to be routed, with the load that its surroundings put on it.

use super::contention::ContentionTable;
use crate::model::delay::shared_channel::{Air, Senders, network::settled_air};
use crate::model::hop::channel::Channel;
use crate::model::hop::tdma;
use crate::model::ids::{Id, Meter, Per, PerMeter};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Shape};
use crate::model::mesh::links::Links;
use crate::model::mesh::parts::Piece;
use crate::model::rules::Rules;
use crate::model::scenario::DelayModel;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// A window keeps this share of the allowed loss in hand, since its surroundings change too.
const WINDOW_MARGIN: f64 = 0.02;
const FINEST_LOSS: f32 = 1e-5;

/// The paper's lambda and p for each meter, with p not capped at 1.
#[derive(Default)]
pub(super) struct Activity {
    pub arrival: PerMeter<f64>,
    pub busy: PerMeter<f64>,
}

pub(crate) struct Area<'a> {
    pub mesh: &'a Mesh,
    pub rules: &'a Rules,
    /// For each meter, the activity summed over neighbours outside the mesh. Empty if there are none.
    pub(super) outside: Activity,
    /// The same under the shared-channel model, for each category.
    pub(super) outside_air: Vec<Air>,
    /// The most that -ln(reliability) may be.
    pub(super) allowed_loss: f32,
    /// Under the paper's model, non-critical traffic is followed only once it has failed first.
    pub(super) non_critical_binds: AtomicBool,
    /// Made when it is first needed, and shared with all windows.
    contention_table: Arc<OnceLock<ContentionTable>>,
}

impl<'a> Area<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        Self {
            mesh,
            rules,
            outside: Activity::default(),
            outside_air: Vec::new(),
            allowed_loss: -rules.target.ln() as f32,
            non_critical_binds: AtomicBool::new(rules.mission_critical.is_none()),
            contention_table: Arc::default(),
        }
    }

    /// Makes windows onto this area, in each of which the rest of `forest` is a fixed load.
    pub fn windows(
        &self,
        forest: &Forest,
        shape: &Shape,
    ) -> impl for<'b> Fn(&'b Piece, &'b Rules) -> Area<'b> + Sync {
        let (mesh, error_rates) = (self.mesh, self.mesh.error_rates(forest));
        let activity = match self.rules.delay_model {
            DelayModel::Paper => Some(self.activity(&error_rates, shape).0),
            DelayModel::SharedChannel => None,
        };
        let senders =
            Senders { mesh, forest, shape, error_rates: &error_rates.map(|&it| it.into()) };
        let sent =
            Vec::from_iter(self.rules.shared_channels().map(|it| settled_air(senders, it).0.sent));
        move |piece, rules| {
            let around_meters = |everywhere: &PerMeter<f64>, beyond: &PerMeter<f64>| {
                from_outside(
                    piece,
                    &piece.meters,
                    [&mesh.neighbours, &piece.mesh.neighbours],
                    everywhere,
                    beyond,
                )
            };
            let silence = Air::default();
            let air = |(place, sent): (usize, &PerMeter<f64>)| {
                let beyond = self.outside_air.get(place).unwrap_or(&silence);
                let links = [&mesh.downlinks, &piece.mesh.downlinks];
                let at_pole = from_outside(piece, &piece.poles, links, sent, &beyond.at_pole);
                Air { at_meter: around_meters(sent, &beyond.at_meter), at_pole, ..Air::default() }
            };
            Area {
                mesh: &piece.mesh,
                rules,
                outside: activity.as_ref().map_or_else(Activity::default, |activity| Activity {
                    arrival: around_meters(&activity.arrival, &self.outside.arrival),
                    busy: around_meters(&activity.busy, &self.outside.busy),
                }),
                outside_air: sent.iter().enumerate().map(air).collect(),
                allowed_loss: (-rules.target.ln() * (1.0 - WINDOW_MARGIN)) as f32,
                non_critical_binds: self.non_critical_binds.load(Ordering::Relaxed).into(),
                contention_table: Arc::clone(&self.contention_table),
            }
        }
    }

    pub fn is_window(&self) -> bool {
        !self.outside.busy.is_empty() || !self.outside_air.is_empty()
    }

    /// The estimate for the paper's model follows mission-critical traffic, and only so closely.
    pub(super) fn needs_full_model(&self) -> bool {
        self.rules.delay_model == DelayModel::Paper
            && (self.rules.mission_critical.is_none() || self.allowed_loss < FINEST_LOSS)
    }

    /// The non-critical channel with its table, if it has traffic.
    pub(super) fn contention_table(&self) -> Option<(&'a Channel, &ContentionTable)> {
        let channel = self.rules.non_critical.as_ref()?;
        let new = || ContentionTable::new(channel, self.mesh.worst_error_rate());
        let table = self.contention_table.get_or_init(new);
        Some((channel, table))
    }

    /// The category whose load steers the router. TDMA's formulas stand in for either.
    pub(super) fn channel(&self) -> Option<&'a Channel> {
        self.rules.channels().next()
    }

    /// The activity under the paper's model, and the lambda of each meter with its neighbours.
    pub(super) fn activity(
        &self,
        error_rates: &PerMeter<f32>,
        shape: &Shape,
    ) -> (Activity, PerMeter<f64>) {
        let mesh = self.mesh;
        let Some(channel) = self.channel() else {
            let idle = mesh.per_meter(0.0);
            return (Activity { arrival: idle.clone(), busy: idle.clone() }, idle);
        };
        let sent = shape.size.iter().zip(error_rates);
        let arrival: PerMeter<f64> =
            sent.map(|(&size, &rate)| tdma::arrival(channel, size, rate.into())).collect();
        let around = mesh.neighbours.sums(&arrival);
        let offered = |meter: Meter| {
            let outside = self.outside.arrival.get(meter).unwrap_or(&0.0);
            arrival[meter] + outside + around[meter]
        };
        let offered: PerMeter<f64> = mesh.meters().map(offered).collect();
        let busy = |meter: Meter| {
            arrival[meter] * tdma::mean_service(channel, offered[meter], shape.depth[meter].max(1))
        };
        (Activity { busy: mesh.meters().map(busy).collect(), arrival }, offered)
    }

    /// The greatest depth at which a hop has time for a busy neighbour, where deeper ones are allowed.
    pub fn roomy_depth(&self) -> Option<u32> {
        let channel = self.rules.paper_tdma()?;
        Some(channel.roomy_depth()).filter(|&depth| depth > 0 && depth < self.rules.depth_limit())
    }

    /// The steps of one estimate and one round of moves.
    pub fn steps_per_round(&self) -> usize {
        let (per_link, per_meter) = match self.rules.delay_model {
            DelayModel::Paper => (5, 400),
            DelayModel::SharedChannel => (6, 1200),
        };
        per_link * self.mesh.neighbours.len()
            + per_meter * self.mesh.meter_count()
            + 4 * self.mesh.pole_count()
    }

    pub fn steps_per_evaluation(&self) -> usize {
        15 * self.mesh.neighbours.len() + 2500 * self.mesh.meter_count()
    }
}

/// For each of a piece's sites, a value summed over the meters around it that lie outside the piece.
/// The links are those of the larger mesh and of the piece, and `beyond` comes from outside both.
fn from_outside<Site: Id>(
    piece: &Piece,
    sites: &Per<Site, Site>,
    [all_links, own_links]: [&Links<Site, Meter>; 2],
    everywhere: &PerMeter<f64>,
    beyond: &Per<Site, f64>,
) -> Per<Site, f64> {
    let inside = piece.meters.map(|&meter| everywhere[meter]);
    let of = |(number, &site): (Site, &Site)| {
        let outer = all_links.sum(site, everywhere) - own_links.sum(number, &inside);
        outer.max(0.0) + beyond.get(site).unwrap_or(&0.0)
    };
    sites.pairs().map(of).collect()
}
