//! Which links an instance has under a scenario: the user's own, or those of each site's radio.

use crate::error::{Error, Result};
use crate::instance::{Instance, Link, LinkEnd, MeterIndex, Point, Site};
use crate::model::ids::{Id, Meter, Per, PerMeter, PerPole, Pole};
use crate::model::mesh::forest::Forest;
use crate::model::mesh::links::Links;
use crate::model::mesh::nearby::hilbert_order;
use crate::model::mesh::parts::sites_of_parts;
use crate::model::mesh::radio::Radio;
use crate::model::mesh::{METERS_PER_JOB, Mesh};
use crate::model::rules::Rules;
use crate::model::scenario::{LinkModel, Settings};
use std::collections::HashMap;

/// A copy of no more links than this costs too little to avoid.
const FEW_LINKS: usize = 200_000;

/// The user's links of the kinds that the scenario takes from the file, whatever their error rates.
pub(super) fn listed_links<'a>(
    instance: &'a Instance,
    settings: &'a Settings,
) -> impl Iterator<Item = &'a Link> + Clone {
    instance.links().unwrap_or_default().iter().filter(|link| {
        LinkModel::File
            == match link.to {
                LinkEnd::Meter(_) => settings.meter_link_model,
                LinkEnd::Pole(_) => settings.pole_link_model,
            }
    })
}

/// Those of the listed links that are good enough to exist.
pub(super) fn usable_links<'a>(
    instance: &'a Instance,
    settings: &'a Settings,
) -> impl Iterator<Item = &'a Link> + Clone {
    listed_links(instance, settings)
        .filter(|it| it.packet_error_rate <= settings.max_packet_error_rate)
}

/// Each pole's antenna height, unless the poles' own heights change no link.
pub(crate) fn own_heights(instance: &Instance, settings: &Settings) -> Option<Vec<f64>> {
    (instance.has_pole_details() && settings.pole_link_model.goes_by_height()).then_some(())?;
    let heights =
        instance.all_pole_details().map(|pole| pole.height_m.unwrap_or(settings.dap_height_m));
    heights.clone().any(|height| height != settings.dap_height_m).then(|| heights.collect())
}

/// The radios of poles, each worked out once for its height.
pub(crate) struct PoleRadios(HashMap<u64, Radio>);

impl PoleRadios {
    pub fn new(settings: &Settings, heights: &[f64]) -> Self {
        let mut radios = HashMap::new();
        for &height in heights {
            radios.entry(height.to_bits()).or_insert_with(|| Radio::to_pole_of(settings, height));
        }
        Self(radios)
    }

    /// The height must be one of those given.
    pub fn at(&self, height_m: f64) -> &Radio {
        &self.0[&height_m.to_bits()]
    }
}

/// Why a meter has no link to a meter or pole, as the end of a sentence about the meter.
pub(crate) fn why_no_link(
    (instance, settings): (&Instance, &Settings),
    rules: &Rules,
    (from, to): (MeterIndex, LinkEnd),
) -> String {
    let (far, own_radio) = match to {
        LinkEnd::Meter(relay) => (&instance[relay], None),
        LinkEnd::Pole(pole) => {
            let height = instance.pole_details(pole).height_m;
            (
                &instance[pole],
                Some(height.map_or_else(
                    || rules.pole_radio.clone(),
                    |it| Radio::to_pole_of(settings, it),
                )),
            )
        }
    };
    let (radio, id) = (own_radio.as_ref().unwrap_or(&rules.meter_radio), &far.id);
    if !radio.is_listed() {
        let (metres, range) = (instance[from].position.distance(far.position), radio.range_m());
        return format!("is {metres:.1} m from {id:?}, and the range is {range:.1} m");
    }
    match instance.listed_rate(from, to) {
        Some(rate) => format!(
            "has a link to {id:?} whose packet error rate is {rate}, and the limit is {}",
            settings.max_packet_error_rate
        ),
        None => format!("has no link to {id:?} among the instance's links"),
    }
}

/// The mesh of all sites, and each site's place in the instance.
pub(super) struct Wiring {
    pub mesh: Mesh,
    pub meter_order: PerMeter<u32>,
    pub pole_order: PerPole<u32>,
}

impl Wiring {
    /// Also gives the rules' radios the scale of the user's links, where those are taken.
    pub fn new(instance: &Instance, settings: &Settings, rules: &mut Rules) -> Result<Self> {
        if settings.takes_listed_links() && instance.links().is_none() {
            return Err(Error::Usage(format!(
                "the link model is \"file\", and {:?} has no links; give `import --links`, or put \
                 links.csv into its folder and `format = 2` into its instance.toml",
                instance.name()
            )));
        }
        let (meter_order, meters) = in_curve_order::<Meter>(instance.meters());
        let (pole_order, poles) = in_curve_order::<Pole>(instance.poles());
        let (mut among, mut upward) = (Vec::new(), Vec::new());
        if settings.takes_listed_links() {
            let (meter_at, pole_at) = (numbers(&meter_order), numbers(&pole_order));
            for link in usable_links(instance, settings) {
                let (from, rate) = (meter_at[link.from.get()], link.packet_error_rate);
                match link.to {
                    LinkEnd::Meter(to) => {
                        among.extend([
                            (from, meter_at[to.get()], rate),
                            (meter_at[to.get()], from, rate),
                        ]);
                    }
                    LinkEnd::Pole(to) => upward.push((from, pole_at[to.get()], rate)),
                }
            }
        }
        let Rules { meter_radio, pole_radio, .. } = rules;
        let neighbours = || {
            if !meter_radio.is_listed() {
                return Links::among(&meters, meter_radio);
            }
            meter_radio.scale_to(among.iter().map(|&(a, b, _)| meters[a].distance(meters[b])));
            Ok(Links::listed(meters.len(), among))
        };
        let uplinks = || {
            if pole_radio.is_listed() {
                pole_radio.scale_to(upward.iter().map(|&(a, b, _)| meters[a].distance(poles[b])));
                return Ok(Links::listed(meters.len(), upward));
            }
            let Some(heights) = own_heights(instance, settings) else {
                return Links::between(&meters, &poles, pole_radio);
            };
            let radios = PoleRadios::new(settings, &heights);
            let radios = pole_order.map(|&place| radios.at(heights[place as usize]));
            let rate = |meter: Meter, pole: Pole| {
                radios[pole].packet_error_rate(meters[meter].distance(poles[pole]))
            };
            let downlinks = Links::by_own_radios(&poles, &meters, &radios)?;
            Ok(downlinks.reversed(meters.len()).with_exact_rates(rate))
        };
        let (neighbours, uplinks) = match meters.len() {
            ..=METERS_PER_JOB => (neighbours(), uplinks()),
            _ => rayon::join(neighbours, uplinks),
        };
        let (neighbours, uplinks) = (neighbours?, uplinks?);
        Ok(Self {
            mesh: Mesh::of_links(meters, poles, neighbours, uplinks),
            meter_order,
            pole_order,
        })
    }

    /// Leaves out the meters that a forest does not route, and renumbers the forest to match. The
    /// largest part of a large mesh then comes first, so that methods need no copy of its links.
    pub fn for_meters_of(mut self, forest: &mut Forest) -> Self {
        let routed = Vec::from_iter(forest.ids().filter(|&meter| forest[meter].is_some()));
        if routed.len() < forest.len() {
            let poles = Vec::from_iter(self.mesh.poles());
            self = self.led_by((routed, poles), false, forest);
        }
        let links = self.mesh.neighbours.len() + self.mesh.uplinks.len();
        let largest = (links > FEW_LINKS).then(|| sites_of_parts(&self.mesh).pop()).flatten();
        let is_all = |(meters, poles): &(Vec<Meter>, Vec<Pole>)| {
            meters.len() + poles.len() == forest.len() + self.mesh.pole_count()
        };
        match largest.filter(|it| !is_all(it) && 2 * it.0.len() > forest.len()) {
            Some(largest) => self.led_by(largest, true, forest),
            None => self,
        }
    }

    /// Puts some sites first, and after them the other poles, and the other meters if they are kept.
    fn led_by(
        self,
        (meters, poles): (Vec<Meter>, Vec<Pole>),
        keeps_others: bool,
        forest: &mut Forest,
    ) -> Self {
        let others = self.mesh.meters().filter(|it| meters.binary_search(it).is_err());
        let later_meters = Vec::from_iter(others.filter(|_| keeps_others));
        let later_poles =
            Vec::from_iter(self.mesh.poles().filter(|it| poles.binary_search(it).is_err()));
        let (meters, poles) = ([&meters[..], &later_meters], [&poles[..], &later_poles]);
        let (old_meters, old_poles) = (meters.concat(), poles.concat());
        Self {
            meter_order: old_meters.iter().map(|&meter| self.meter_order[meter]).collect(),
            pole_order: old_poles.iter().map(|&pole| self.pole_order[pole]).collect(),
            mesh: self.mesh.rearranged(meters, poles, forest),
        }
    }
}

fn in_curve_order<Key>(sites: &[Site]) -> (Per<Key, u32>, Per<Key, Point>) {
    let points: Vec<Point> = sites.iter().map(|site| site.position).collect();
    let order = hilbert_order(&points);
    let sorted = order.iter().map(|&place| points[place as usize]).collect();
    (order.into(), sorted)
}

/// Each site's number, by its place in the instance.
fn numbers<Key: Id>(order: &Per<Key, u32>) -> Vec<Key> {
    let mut numbers = vec![Key::ABSENT; order.len()];
    order.pairs().for_each(|(number, &place)| numbers[place as usize] = number);
    numbers
}
