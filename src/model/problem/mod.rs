//! An instance under a scenario: what every method is given.

pub(crate) mod costs;
pub(crate) mod hash;
pub(crate) mod warnings;
pub(crate) mod wiring;

use super::ids::{Id, Meter, Per, Pole};
use super::mesh::Mesh;
use super::mesh::forest::{Forest, Parent};
use super::mesh::ties::Ties;
use super::reach::redundancy::Redundancy;
use super::required::{Exclusion, FileOrder, Limit, Required};
use super::rules::Rules;
use super::scenario::Scenario;
use crate::error::Result;
use crate::instance::{Instance, MeterIndex, PoleIndex};
use costs::{CostStep, has_costs};
use hash::{hash_inputs, short_hex};
use sha2::Digest;
use std::sync::Arc;
use warnings::warnings;
use wiring::Wiring;

/// An instance under a scenario, with its links found and its unservable meters set aside.
#[derive(Debug)]
pub struct Problem {
    instance: Instance,
    scenario: Scenario,
    pub(crate) rules: Rules,
    /// The required meters and all poles.
    pub(crate) mesh: Mesh,
    /// A valid plan for all required meters.
    pub(crate) witness: Forest,
    pub(super) meters: Arc<Numbering<Meter>>,
    poles: Numbering<Pole>,
    excluded: Vec<(MeterIndex, Exclusion)>,
    /// For each of the excluded meters.
    limits: Vec<Limit>,
    departs_from_first_rule: bool,
    cost_step: CostStep,
}

/// Translates between places in the instance and numbers in the mesh.
#[derive(Debug)]
pub(super) struct Numbering<Site> {
    to_instance: Per<Site, u32>,
    to_mesh: Vec<Site>,
}

impl<Site: Id> Numbering<Site> {
    fn new(to_instance: Per<Site, u32>, sites: usize) -> Self {
        let mut to_mesh = vec![Site::ABSENT; sites];
        for (number, &place) in to_instance.pairs() {
            to_mesh[place as usize] = number;
        }
        Self { to_instance, to_mesh }
    }

    pub fn in_mesh(&self, place: usize) -> Option<Site> {
        self.to_mesh.get(place).copied().filter(|&number| number != Site::ABSENT)
    }
}

/// The lists have each site's place in the instance.
fn ties_of(instance: &Instance, meters: &[u32], poles: &[u32]) -> Ties {
    Ties::new(
        meters.iter().map(|&place| &instance.meters()[place as usize]),
        poles.iter().map(|&place| &instance.poles()[place as usize]),
    )
}

impl Problem {
    /// Finds the links and the required meters.
    ///
    /// # Errors
    /// If the sites have more links than the stated limit or the memory allows, or the scenario
    /// takes the instance's own links and it has none.
    pub fn new(instance: Instance, scenario: Scenario) -> Result<Self> {
        let mut rules = Rules::new(scenario.settings());
        let mut wiring = Wiring::new(&instance, scenario.settings(), &mut rules)?;
        let Wiring { mesh, meter_order, pole_order } = &mut wiring;
        let cost_step = CostStep::of(&instance);
        if instance.has_pole_details() {
            let details =
                pole_order.map(|&place| instance.pole_details(PoleIndex::new(place as usize)));
            mesh.costs = details.map(|&pole| cost_step.steps(pole));
            mesh.existing = details.map(|pole| pole.existing);
        }
        if rules.routes_itself {
            mesh.ties = ties_of(&instance, meter_order, pole_order);
        }
        let order = FileOrder { meters: meter_order, poles: pole_order };
        let Required { mut witness, mut set_aside, departs_from_first_rule } =
            Required::by_rule(scenario.settings().required_rule, mesh, &rules, &order);
        set_aside.sort_unstable_by_key(|&(meter, ..)| meter_order[meter]);
        let in_instance = |(meter, reason, limit): (Meter, _, _)| {
            ((MeterIndex::new(meter_order[meter] as usize), reason), limit)
        };
        let (excluded, limits): (Vec<_>, Vec<_>) = set_aside.into_iter().map(in_instance).unzip();
        let Wiring { mesh, meter_order, pole_order } = wiring.for_meters_of(&mut witness);
        let meters = Arc::new(Numbering::new(meter_order, instance.meters().len()));
        let poles = Numbering::new(pole_order, instance.poles().len());
        Ok(Self {
            instance,
            scenario,
            rules,
            mesh,
            witness,
            meters,
            poles,
            excluded,
            limits,
            departs_from_first_rule,
            cost_step,
        })
    }

    /// The meters and poles.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The settings.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// Whether some pole has a DAP already or costs other than 1, so that a plan's cost is not its
    /// number of DAPs.
    pub fn has_costs(&self) -> bool {
        has_costs(&self.instance)
    }

    /// Whether each DAP costs one step, so that a bound on the steps is one on the count.
    pub(crate) fn counts_daps(&self) -> bool {
        self.mesh.costs.iter().all(|&steps| steps == 1)
    }

    /// So many of the mesh's steps, in the user's currency.
    pub(crate) fn cost_of_steps(&self, steps: u64) -> f64 {
        self.cost_step.cost_of(steps)
    }

    /// The most steps that cost no more than this amount, up to those of all poles together.
    pub(crate) fn steps_within(&self, cost: f64) -> u64 {
        let (mut within, mut beyond) = (0, self.mesh.costs.iter().sum::<u64>() + 1);
        while within + 1 < beyond {
            let middle = u64::midpoint(within, beyond);
            *(if self.cost_of_steps(middle) <= cost { &mut within } else { &mut beyond }) = middle;
        }
        within
    }

    /// What the user should know of how the instance was taken: costs that were rounded, links that
    /// were dropped, and links or heights that the scenario does not use.
    pub fn warnings(&self) -> Vec<String> {
        warnings(&self.instance, &self.scenario)
    }

    /// The required meters that have fewer poles in reach than the scenario's `redundancy`, each with
    /// the number that it has, in the instance's order. A valid plan has a DAP on all of those poles.
    pub fn below_redundancy(&self) -> Vec<(MeterIndex, u32)> {
        let few = Redundancy::new(&self.mesh, &self.rules).beyond_help();
        let mut few = Vec::from_iter(few.into_iter().map(|(it, poles)| (self.meter_at(it), poles)));
        few.sort_unstable();
        few
    }

    /// How many meters a plan must serve.
    pub fn required_count(&self) -> usize {
        self.mesh.meter_count()
    }

    /// The meters that a plan must serve, in the instance's order.
    pub fn required(&self) -> impl Iterator<Item = MeterIndex> + '_ {
        let all = (0..self.instance.meters().len()).map(MeterIndex::new);
        all.filter(|&meter| self.mesh_meter(meter).is_some())
    }

    /// The meters that were set aside, in the instance's order. They neither send nor relay.
    pub fn excluded(&self) -> &[(MeterIndex, Exclusion)] {
        &self.excluded
    }

    /// The limit that set a meter aside, if one did.
    pub fn limit_on(&self, meter: MeterIndex) -> Option<Limit> {
        let place = self.excluded.binary_search_by_key(&meter, |&(meter, _)| meter).ok()?;
        Some(self.limits[place])
    }

    /// The number of the rule by which the meters were set aside.
    pub(crate) fn required_rule(&self) -> u32 {
        self.scenario.settings().required_rule
    }

    /// Whether other meters are required than under rule 1, which gives the problem another hash.
    pub(crate) fn departs_from_first_rule(&self) -> bool {
        self.departs_from_first_rule
    }

    /// This problem under another rule for the required meters, unless that is known to be the same.
    pub(crate) fn under_rule(&self, rule: u32) -> Result<Option<Self>> {
        let congested = self.excluded.iter().any(|&(_, reason)| reason == Exclusion::Congested);
        let differs = if rule == 1 {
            self.departs_from_first_rule
        } else {
            rule != self.required_rule() && congested
        };
        differs
            .then(|| Self::new(self.instance.clone(), self.scenario.clone().under_rule(rule)))
            .transpose()
    }

    /// The required meters that a required meter has a link to, with its packet error rate.
    pub fn neighbours(&self, meter: MeterIndex) -> impl Iterator<Item = (MeterIndex, f64)> + '_ {
        self.mesh_meter(meter).into_iter().flat_map(move |from| {
            self.mesh.neighbours.targets(from).map(move |to| {
                (
                    self.meter_at(to),
                    self.mesh.packet_error_rate(&self.rules, from, Parent::Meter(to)),
                )
            })
        })
    }

    /// The poles that a required meter has a link to, with its packet error rate.
    pub fn poles_in_range(&self, meter: MeterIndex) -> impl Iterator<Item = (PoleIndex, f64)> + '_ {
        self.mesh_meter(meter).into_iter().flat_map(move |from| {
            self.mesh.uplinks.targets(from).map(move |to| {
                (self.pole_at(to), self.mesh.packet_error_rate(&self.rules, from, Parent::Pole(to)))
            })
        })
    }

    /// A hash of the sites, the settings and the required meters, whatever they are named. Equal
    /// hashes mean equal problems.
    pub fn hash(&self) -> String {
        let mut hasher = hash_inputs(&self.instance, &self.scenario);
        if self.departs_from_first_rule {
            hasher.update("set aside");
            self.excluded
                .iter()
                .for_each(|(meter, _)| hasher.update((meter.get() as u64).to_le_bytes()));
        }
        short_hex(hasher)
    }

    /// The routes that the required meters would take by themselves, whatever `routing` says.
    pub(crate) fn self_routes(&self, daps: &[PoleIndex]) -> Forest {
        let ties = ties_of(&self.instance, &self.meters.to_instance, &self.poles.to_instance);
        let daps = Vec::from_iter(daps.iter().filter_map(|&pole| self.mesh_pole(pole)));
        Mesh { ties, ..self.mesh.clone() }.self_routes(&self.rules, &daps, &self.mesh.all_meters())
    }

    pub(crate) fn mesh_meter(&self, meter: MeterIndex) -> Option<Meter> {
        self.meters.in_mesh(meter.get())
    }

    pub(crate) fn mesh_pole(&self, pole: PoleIndex) -> Option<Pole> {
        self.poles.in_mesh(pole.get())
    }

    pub(crate) fn meter_at(&self, mesh_meter: Meter) -> MeterIndex {
        MeterIndex::new(self.meters.to_instance[mesh_meter] as usize)
    }

    pub(crate) fn pole_at(&self, mesh_pole: Pole) -> PoleIndex {
        PoleIndex::new(self.poles.to_instance[mesh_pole] as usize)
    }
}
