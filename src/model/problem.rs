//! An instance under a scenario: what every method is given.

use super::forest::{Forest, Parent, Shape, daps_of};
use super::ids::{Id, Meter, Per, Pole};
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
    meters: Numbering<Meter>,
    poles: Numbering<Pole>,
    excluded: Vec<(MeterIndex, Exclusion)>,
}

/// Translates between places in the instance and numbers in the mesh.
#[derive(Debug)]
struct Numbering<Site> {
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

    fn in_mesh(&self, place: usize) -> Option<Site> {
        self.to_mesh.get(place).copied().filter(|&number| number != Site::ABSENT)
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
            .map(|(meter, reason)| (MeterIndex::new(meter_order[meter] as usize), reason))
            .collect();
        excluded.sort_unstable();
        if !excluded.is_empty() {
            let kept = Vec::from_iter(mesh.meters().filter(|&meter| witness[meter].is_some()));
            mesh = Cutter::new(&mesh).cut(&kept, &Vec::from_iter(mesh.poles()));
            meter_order = kept.iter().map(|&meter| meter_order[meter]).collect();
            let renumbered = |parent| match parent {
                Parent::Meter(relay) => {
                    Parent::Meter(Meter::new(kept.partition_point(|&it| it < relay)))
                }
                pole => pole,
            };
            witness = kept.iter().map(|&meter| witness[meter].map(renumbered)).collect();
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

    /// The plan of a forest, with a DAP on each pole that it uses.
    pub(crate) fn plan_of(&self, forest: &Forest) -> Plan {
        let shape = Shape::of(forest);
        let route = |meter: MeterIndex| {
            let sender = self.mesh_meter(meter).filter(|&it| shape.is_routed(it))?;
            let parent = match forest[sender]? {
                Parent::Meter(relay) => Some(self.meter_at(relay)),
                Parent::Pole(_) => None,
            };
            Some(Route::new(meter, parent, self.pole_at(shape.pole[sender])))
        };
        let mut daps: Vec<_> = daps_of(forest).into_iter().map(|pole| self.pole_at(pole)).collect();
        daps.sort_unstable();
        Plan::new(daps, self.required().filter_map(route).collect())
    }
}

fn in_curve_order<Key>(sites: &[Site]) -> (Per<Key, u32>, Per<Key, Point>) {
    let points: Vec<Point> = sites.iter().map(|site| site.position).collect();
    let order = hilbert_order(&points);
    let sorted = order.iter().map(|&place| points[place as usize]).collect();
    (order.into(), sorted)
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
