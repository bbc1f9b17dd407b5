//! Judges a partial routing at its very best. If that fails, so does every plan that contains it.

use super::crossing::{crossings, crossings_at_poles};
use super::dap_ceiling::DapCeilings;
use super::floor::{least_load, most_meters_per_dap};
use super::limits::{Case, JUST_UNDER, Limits};
use super::{paper_case, shared_channel_case};
use crate::model::ids::{Id, Meter, PerMeter, Pole};
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::reach::Reach;
use crate::model::rules::Rules;
use crate::model::scenario::DelayModel;
use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};

/// Forced loads take far more time and memory to find than the mesh does, so larger meshes go without.
const MOST_LINKS_FOR_FORCED_LOADS: usize = 4_000_000;
/// More load rules out greater depths, and lesser depths mean more load. This often is enough.
const TIGHTENING_ROUNDS: usize = 3;

/// Why no plan that contains a partial routing is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doom {
    /// A ring, the hop limit or a reliability. Under the paper's model it holds for any poles whose
    /// links are no better.
    Route,
    /// One DAP gets too much.
    Overload,
}

/// What is known of all plans that use only some given poles.
pub(crate) struct Optimist<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    poles: Vec<Pole>,
    meters_per_dap: u32,
    fewest_hops: PerMeter<u32>,
    limits: Limits,
}

impl<'a> Optimist<'a> {
    /// `poles` are in rising order.
    ///
    /// # Errors
    /// With a meter to blame, if the poles fail before any route is fixed.
    pub fn new(mesh: &'a Mesh, rules: &'a Rules, poles: &[Pole]) -> Result<Self, Meter> {
        let meters_per_dap = most_meters_per_dap(rules);
        if poles.len() as u64 * u64::from(meters_per_dap) < mesh.meter_count() as u64 {
            return Err(Meter::new(0));
        }
        let mut limits = Limits::of_any_plan(mesh, rules);
        for meter in mesh.meters() {
            let usable = mesh.parents_among(meter, poles).map(|(_, rate)| rate);
            limits.error_rate[meter] = usable.reduce(f32::min).unwrap_or(0.0).into();
        }
        let fewest_hops = mesh.hops_from(poles.iter().copied(), ANY_HOPS);
        let rounds = if mesh.neighbours.len() <= MOST_LINKS_FOR_FORCED_LOADS {
            TIGHTENING_ROUNDS
        } else {
            0
        };
        let is_papers = rules.delay_model == DelayModel::Paper;
        if !is_papers && rounds > 0 {
            if let [only] = *poles
                && !DapCeilings::new(mesh, rules).can_serve(only, mesh.meter_count())
            {
                return Err(Meter::new(0));
            }
            // Depths change none of these floors, so one round is enough.
            limits.size = Shape::of(&dominator_forest(mesh, poles)).size;
            let unreached = mesh.meters().find(|&it| fewest_hops[it] > limits.deepest[it]);
            unreached.map_or(Ok(()), Err)?;
            limits.crossings = crossings(mesh, poles, &limits.deepest).into();
            limits.pole_crossings = crossings_at_poles(mesh, poles, &limits.deepest).into();
            shared_channel_case::hopeless_meter((mesh, rules), poles, &limits, &fewest_hops)
                .map_or(Ok(()), Err)?;
        }
        for round in 0..=if is_papers { rounds } else { 0 } {
            if round == 2 {
                limits.size = Shape::of(&dominator_forest(mesh, poles)).size;
            }
            if round > 0 {
                limits.crossings = crossings(mesh, poles, &limits.deepest).into();
            }
            let deepest =
                Reach::new(mesh, rules, &least_load(&limits, mesh, rules, poles)).deepest(poles);
            let missed = mesh.meters().filter(|&meter| deepest[meter] == 0);
            if let Some(meter) = missed.max_by_key(|&meter| fewest_hops[meter]) {
                return Err(meter);
            }
            if round >= 2 && deepest == limits.deepest {
                break;
            }
            limits
                .deepest
                .iter_mut()
                .zip(deepest)
                .for_each(|(known, new)| *known = new.min(*known));
        }
        Ok(Self { mesh, rules, poles: poles.to_vec(), meters_per_dap, fewest_hops, limits })
    }

    pub fn fewest_hops(&self, meter: Meter) -> u32 {
        self.fewest_hops[meter]
    }

    /// Why no valid plan holds all these links, if that can be shown. `None` is an open choice.
    pub fn doom(&self, fixed: &Forest) -> Option<Doom> {
        let Some((limits, shallowest)) = self.limits_given(fixed) else { return Some(Doom::Route) };
        let Self { mesh, rules, poles, .. } = self;
        let case = Case { mesh, rules, poles, fixed, limits: &limits, shallowest: &shallowest };
        let loads = match rules.delay_model {
            DelayModel::Paper => paper_case::loads(&case),
            DelayModel::SharedChannel => shared_channel_case::loads(&case),
        };
        let Some(loads) = loads else { return Some(Doom::Route) };
        let exceeds = |amount: &dyn Fn(Meter) -> f64, capacity: f64| {
            let mut at_pole = self.mesh.per_pole(0.0);
            for (meter, parent) in fixed.pairs() {
                if let Some(Parent::Pole(pole)) = parent {
                    at_pole[*pole] += amount(meter);
                }
            }
            at_pole.into_iter().any(|total| total * JUST_UNDER > capacity)
        };
        // A branch ends at one DAP, but the repeats on its own link need not get there.
        let too_large = limits.size.iter().any(|&size| size > self.meters_per_dap);
        let too_many =
            exceeds(&|meter| limits.size[meter].into(), self.rules.max_meters_per_dap.into());
        let too_much = rules
            .channels()
            .zip(&loads)
            .any(|(channel, load)| exceeds(&|meter| load[meter], channel.capacity()));
        (too_large || too_many || too_much).then_some(Doom::Overload)
    }

    /// The limits once these links are fixed, and each meter's least depth. `None` for a ring or a
    /// route past the hop limit.
    fn limits_given(&self, fixed: &Forest) -> Option<(Limits, PerMeter<u32>)> {
        // A meter whose parent is open heads a branch, here put under a pole that does not exist.
        const OPEN: Pole = Pole::ABSENT;
        let closed: Forest =
            fixed.iter().map(|parent| parent.or(Some(Parent::Pole(OPEN)))).collect();
        let shape = Shape::of(&closed);
        if shape.order.len() < fixed.len() {
            return None;
        }
        let (mut limits, mut below) = (self.limits.clone(), PerMeter::filled(0, fixed.len()));
        for &meter in shape.order.iter().rev() {
            limits.size[meter] = limits.size[meter].max(1 + below[meter]);
            if let Some(Parent::Meter(relay)) = fixed[meter] {
                below[relay] += limits.size[meter];
                limits.deepest[relay] =
                    limits.deepest[relay].min(limits.deepest[meter].checked_sub(1)?);
            }
        }
        let mut shallowest = self.fewest_hops.clone();
        for &meter in &shape.order {
            if let Some(Parent::Meter(relay)) = fixed[meter] {
                shallowest[meter] = shallowest[relay] + 1;
            }
            if shallowest[meter] > limits.deepest[meter] {
                return None;
            }
            if shape.pole[meter] != OPEN {
                limits.deepest[meter] = shape.depth[meter];
            }
            if let Some(parent) = fixed[meter] {
                limits.error_rate[meter] = self.mesh.error_rate(meter, parent).into();
            }
        }
        Some((limits, shallowest))
    }
}

/// Each meter under the nearest meter that all its routes must pass, such as a cut vertex.
fn dominator_forest(mesh: &Mesh, poles: &[Pole]) -> Forest {
    let (root, node) = (mesh.meter_count() as u32, |meter: Meter| meter.index() as u32);
    let direct = poles
        .iter()
        .flat_map(|&pole| mesh.downlinks.targets(pole))
        .map(|meter| (root, node(meter)));
    let relayed = mesh
        .meters()
        .flat_map(|from| mesh.neighbours.targets(from).map(move |to| (node(from), node(to))));
    let graph =
        DiGraph::<(), ()>::from_edges([(root, root)].into_iter().chain(direct).chain(relayed));
    let dominators = dominators::simple_fast(&graph, NodeIndex::from(root));
    let above =
        |meter: Meter| match dominators.immediate_dominator(node(meter).into())?.index() as u32 {
            dominator if dominator == root => Some(Parent::Pole(Pole::new(0))),
            dominator => Some(Parent::Meter(Meter::new(dominator as usize))),
        };
    mesh.meters().map(above).collect()
}
