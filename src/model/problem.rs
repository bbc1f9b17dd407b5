//! An instance under a scenario: what every method is given.

use super::forest::{Forest, Parent, Shape, daps_of};
use super::links::ABSENT;
use super::mesh::{Cutter, Mesh};
use super::nearby::hilbert_order;
use super::plan::{Plan, Route};
use super::required::{self, Exclusion, FileOrder, REQUIRED_RULE};
use super::rules::Rules;
use super::scenario::Scenario;
use crate::error::Result;
use crate::instance::{Instance, MeterIndex, Point, PoleIndex, Site};
use sha2::{Digest, Sha256};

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
    meters: Numbering,
    poles: Numbering,
    excluded: Vec<(MeterIndex, Exclusion)>,
}

/// Translates between places in the instance and numbers in the mesh.
#[derive(Debug)]
struct Numbering {
    to_instance: Vec<u32>,
    to_mesh: Vec<u32>,
}

impl Numbering {
    fn new(to_instance: Vec<u32>, sites: usize) -> Self {
        let mut to_mesh = vec![ABSENT; sites];
        for (&place, number) in to_instance.iter().zip(0..) {
            to_mesh[place as usize] = number;
        }
        Self { to_instance, to_mesh }
    }

    fn in_mesh(&self, place: usize) -> Option<u32> {
        self.to_mesh.get(place).copied().filter(|&number| number != ABSENT)
    }
}

impl Problem {
    /// Finds the links and the required meters.
    ///
    /// # Errors
    /// If the sites have more links than the stated limit or the memory allows.
    pub fn new(instance: Instance, scenario: Scenario) -> Result<Self> {
        let rules = Rules::new(scenario.settings());
        let (mut meter_order, meter_points) = in_curve_order(instance.meters());
        let (pole_order, pole_points) = in_curve_order(instance.poles());
        let mut mesh = Mesh::new(meter_points, pole_points, &rules)?;
        let order = FileOrder { meters: &meter_order, poles: &pole_order };
        let mut witness = required::witness(&mesh, &rules, &order);
        let mut excluded: Vec<_> = required::exclusions(&mesh, &rules, &witness)
            .into_iter()
            .map(|(meter, reason)| (MeterIndex::new(meter_order[meter as usize] as usize), reason))
            .collect();
        excluded.sort_unstable();
        if !excluded.is_empty() {
            let kept = mesh.meters().filter(|&meter| witness[meter as usize].is_some()).collect();
            let Numbering { to_instance: kept, to_mesh } = Numbering::new(kept, mesh.meter_count());
            mesh = Cutter::new(&mesh).cut(&kept, &Vec::from_iter(mesh.poles()));
            meter_order = kept.iter().map(|&meter| meter_order[meter as usize]).collect();
            witness.retain(Option::is_some);
            for parent in witness.iter_mut().flatten() {
                if let Parent::Meter(relay) = parent {
                    *relay = to_mesh[*relay as usize];
                }
            }
        }
        let meters = Numbering::new(meter_order, instance.meters().len());
        let poles = Numbering::new(pole_order, instance.poles().len());
        Ok(Self { instance, scenario, rules, mesh, witness, meters, poles, excluded })
    }

    /// The meters and poles.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The settings.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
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

    /// The required meters that a required meter has a link to, with its packet error rate.
    pub fn neighbours(&self, meter: MeterIndex) -> impl Iterator<Item = (MeterIndex, f64)> + '_ {
        self.mesh_meter(meter).into_iter().flat_map(move |from| {
            self.mesh.neighbours.targets(from).iter().map(move |&to| {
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
            self.mesh.uplinks.targets(from).iter().map(move |&to| {
                (self.pole_at(to), self.mesh.packet_error_rate(&self.rules, from, Parent::Pole(to)))
            })
        })
    }

    /// A hash of the sites and settings, whatever they are named. Equal hashes mean equal problems.
    pub fn hash(&self) -> String {
        problem_hash(&self.instance, &self.scenario)
    }

    pub(crate) fn mesh_meter(&self, meter: MeterIndex) -> Option<u32> {
        self.meters.in_mesh(meter.get())
    }

    pub(crate) fn mesh_pole(&self, pole: PoleIndex) -> Option<u32> {
        self.poles.in_mesh(pole.get())
    }

    pub(crate) fn meter_at(&self, mesh_meter: u32) -> MeterIndex {
        MeterIndex::new(self.meters.to_instance[mesh_meter as usize] as usize)
    }

    pub(crate) fn pole_at(&self, mesh_pole: u32) -> PoleIndex {
        PoleIndex::new(self.poles.to_instance[mesh_pole as usize] as usize)
    }

    /// The plan of a forest, with a DAP on each pole that it uses.
    pub(crate) fn plan_of(&self, forest: &[Option<Parent>]) -> Plan {
        let shape = Shape::of(forest);
        let route = |meter: MeterIndex| {
            let at = self.mesh_meter(meter).filter(|&at| shape.is_routed(at))? as usize;
            let parent = match forest[at]? {
                Parent::Meter(relay) => Some(self.meter_at(relay)),
                Parent::Pole(_) => None,
            };
            Some(Route::new(meter, parent, self.pole_at(shape.pole[at])))
        };
        let mut daps: Vec<_> = daps_of(forest).into_iter().map(|pole| self.pole_at(pole)).collect();
        daps.sort_unstable();
        Plan::new(daps, self.required().filter_map(route).collect())
    }
}

fn in_curve_order(sites: &[Site]) -> (Vec<u32>, Vec<Point>) {
    let points: Vec<Point> = sites.iter().map(|site| site.position).collect();
    let order = hilbert_order(&points);
    let sorted = order.iter().map(|&place| points[place as usize]).collect();
    (order, sorted)
}

/// [`Problem::hash`], without the work of finding links. Stored results depend on every byte here.
pub(crate) fn problem_hash(instance: &Instance, scenario: &Scenario) -> String {
    let mut hasher = Sha256::new();
    hasher.update(REQUIRED_RULE.to_le_bytes());
    for sites in [instance.meters(), instance.poles()] {
        hasher.update((sites.len() as u64).to_le_bytes());
        for Site { id, position } in sites {
            hasher.update((id.len() as u64).to_le_bytes());
            hasher.update(id);
            for metres in [position.x, position.y] {
                // Micrometres: finer than any survey, coarser than a projection's rounding.
                hasher.update(((metres * 1e6).round() as i64).to_le_bytes());
            }
        }
    }
    hash_value(&mut hasher, &toml::Value::Table(scenario.changes_from_paper()));
    hasher.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Hashes the values themselves, since a library may change how it spells them.
fn hash_value(hasher: &mut Sha256, value: &toml::Value) {
    use toml::Value;
    match value {
        Value::Float(number) => hasher.update(number.to_le_bytes()),
        Value::Integer(number) => hasher.update(number.to_le_bytes()),
        Value::String(text) => hasher.update(text),
        Value::Array(items) => items.iter().for_each(|item| hash_value(hasher, item)),
        Value::Table(table) => {
            for (key, item) in std::collections::BTreeMap::from_iter(table) {
                hasher.update(key);
                hash_value(hasher, item);
            }
        }
        Value::Boolean(flag) => hasher.update([u8::from(*flag)]),
        Value::Datetime(time) => hasher.update(time.to_string()),
    }
    hasher.update([0xff]);
}
