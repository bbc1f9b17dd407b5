//! A verified plan, arranged for drawing. The SVG map and the page's map both start from it.

use super::palette::{DISTINCT, ORDERED};
use crate::instance::{MeterIndex, Point, PoleIndex};
use crate::model::plan::Plan;
use crate::model::plan::verifier::{Service, Verification};
use crate::model::problem::Problem;
use crate::outage::Outage;
use std::collections::{HashMap, HashSet};

pub(crate) struct PlanView<'a> {
    pub problem: &'a Problem,
    pub daps: Vec<Dap>,
    /// In the instance's order. `None` for a meter whose route reaches no DAP.
    pub meters: Vec<Option<Served>>,
}

pub(crate) struct Dap {
    pub pole: PoleIndex,
    pub added_later: bool,
    pub existing: bool,
    pub meters: usize,
    /// The meters that lose service if it fails, once that is known.
    pub lost: Vec<MeterIndex>,
    pub airtime: f64,
    /// A place in [`DISTINCT`].
    pub colour: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Served {
    pub parent: Option<MeterIndex>,
    /// A place in [`PlanView::daps`].
    pub dap: usize,
    pub service: Service,
    /// At the relay or DAP that it sends to.
    pub airtime: f64,
    pub risk: Risk,
}

/// The worst that the failure of one DAP does to a meter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Risk {
    None,
    NoRoutingFound,
    OutOfReach,
}

impl<'a> PlanView<'a> {
    pub fn new(problem: &'a Problem, plan: &Plan, verification: &Verification) -> Self {
        let later: HashSet<_> = plan.added_later.iter().collect();
        let air = problem.airtime(plan).unwrap_or_default();
        let (mut daps, mut places) = (Vec::new(), HashMap::new());
        for &pole in plan.daps.iter().filter(|&&pole| problem.mesh_pole(pole).is_some()) {
            places.entry(pole).or_insert_with(|| {
                let (added_later, airtime) =
                    (later.contains(&pole), *air.daps.get(&pole).unwrap_or(&0.0));
                let (existing, lost) = (problem.instance().pole_details(pole).existing, Vec::new());
                daps.push(Dap { pole, added_later, existing, meters: 0, lost, airtime, colour: 0 });
                daps.len() - 1
            });
        }
        let mut meters = vec![None; problem.instance().meters().len()];
        // Of two routes for one meter, the verifier judges the first.
        for route in plan.routes.iter().rev() {
            if let Some(service) = verification.service(problem, route.meter) {
                let at_receiver = match route.parent {
                    Some(relay) => air.relays.get(&relay),
                    None => air.daps.get(&route.pole),
                };
                let airtime = at_receiver.copied().unwrap_or(0.0);
                let served =
                    |&dap| Served { parent: route.parent, dap, service, airtime, risk: Risk::None };
                meters[route.meter.get()] = places.get(&route.pole).map(served);
            }
        }
        meters.iter().flatten().for_each(|served| daps[served.dap].meters += 1);
        let positions =
            Vec::from_iter(daps.iter().map(|dap| problem.instance()[dap.pole].position));
        daps.iter_mut().zip(far_apart_colours(&positions)).for_each(|(dap, it)| dap.colour = it);
        Self { problem, daps, meters }
    }

    pub fn with_outages(mut self, outages: &[Outage]) -> Self {
        let by_pole: HashMap<_, _> = outages.iter().map(|it| (it.pole, it)).collect();
        for dap in &mut self.daps {
            let Some(outage) = by_pole.get(&dap.pole) else { continue };
            for (meters, risk) in [
                (&outage.out_of_reach, Risk::OutOfReach),
                (&outage.no_routing_found, Risk::NoRoutingFound),
            ] {
                dap.lost.extend(meters);
                for meter in meters {
                    if let Some(served) = &mut self.meters[meter.get()] {
                        served.risk = served.risk.max(risk);
                    }
                }
            }
        }
        self
    }

    pub fn most_hops(&self) -> u32 {
        self.services().map(|service| service.hops).max().unwrap_or(0)
    }

    pub fn services(&self) -> impl Iterator<Item = Service> {
        self.meters.iter().flatten().map(|served| served.service)
    }
}

/// Gives each DAP in turn the colour whose nearest use is furthest away.
fn far_apart_colours(positions: &[Point]) -> Vec<usize> {
    let mut colours: Vec<usize> = Vec::with_capacity(positions.len());
    for &position in positions {
        let mut nearest = [f64::INFINITY; DISTINCT.len()];
        for (&colour, &other) in colours.iter().zip(positions) {
            nearest[colour] = nearest[colour].min(position.distance(other));
        }
        let furthest = (0..nearest.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b]));
        colours.push(furthest.unwrap_or(0));
    }
    colours
}

/// Bands of a quantity, from best to worst, each with its name and its place in [`ORDERED`].
pub(crate) struct Bands {
    /// The greatest value of each band but the last.
    limits: Vec<f64>,
    pub names: Vec<String>,
    value: fn(&Served) -> f64,
}

impl Bands {
    pub fn of_hops(most: u32) -> Self {
        let width = most.div_ceil(ORDERED.len() as u32).max(1);
        let ends = Vec::from_iter((1..=most.div_ceil(width).max(1)).map(|band| band * width));
        let name = |&end: &u32| match (end + 1 - width, end.min(most.max(1))) {
            (1, 1) => "1 hop".to_owned(),
            (first, last) if first == last => format!("{last} hops"),
            (first, last) => format!("{first}–{last} hops"),
        };
        let limits = ends[..ends.len() - 1].iter().map(|&end| end.into()).collect();
        Self { limits, names: ends.iter().map(name).collect(), value: |it| it.service.hops.into() }
    }

    /// By the lower of a meter's two reliabilities. The last band misses the target.
    pub fn of_reliability(target: f64) -> Self {
        let mut floors = vec![0.9999, 0.999, 0.99, 0.95];
        floors.retain(|&floor| floor > target);
        floors.push(target);
        let percent = |share: f64| super::axis::short_number(100.0 * share);
        let mut names =
            Vec::from_iter(floors.iter().map(|&floor| format!("≥ {}%", percent(floor))));
        names.push(format!("< {}%", percent(target)));
        let lower = |Served { service: it, .. }: &Served| {
            -it.reliability_mc.unwrap_or(1.0).min(it.reliability_nc.unwrap_or(1.0))
        };
        Self { limits: floors.iter().map(|floor| -floor).collect(), names, value: lower }
    }

    /// By the airtime at a meter's receiver.
    pub fn of_airtime() -> Self {
        const PERCENTS: [u32; 5] = [5, 10, 25, 50, 75];
        let mut names = Vec::from_iter(PERCENTS.map(|percent| format!("≤ {percent}%")));
        names[0].insert_str(0, "receiver's airtime ");
        names.push(format!("> {}%", PERCENTS[PERCENTS.len() - 1]));
        let limits = PERCENTS.map(|percent| f64::from(percent) / 100.0).to_vec();
        Self { limits, names, value: |it| it.airtime }
    }

    pub fn of_outages() -> Self {
        let names = ["keeps service", "lost: no routing found", "lost: out of reach"];
        let value = |served: &Served| f64::from(served.risk as u8);
        Self { limits: vec![0.0, 1.0], names: names.map(String::from).into(), value }
    }

    pub fn band_of(&self, served: &Served) -> usize {
        self.limits.partition_point(|&limit| limit < (self.value)(served))
    }

    /// Few bands are spread over the whole scale.
    pub fn colour(&self, band: usize) -> plotters::style::RGBColor {
        match self.limits.len() {
            0 => ORDERED[2],
            last => ORDERED[band * (ORDERED.len() - 1) / last],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn service(hops: u32, reliability: f64) -> Served {
        let (reliability_mc, reliability_nc) = (Some(1.0), Some(reliability));
        let service = Service {
            hops,
            reliability_mc,
            reliability_nc,
            queue_wait_mc: None,
            queue_wait_nc: None,
        };
        Served { parent: None, dap: 0, service, airtime: 0.0, risk: Risk::None }
    }

    #[test]
    fn each_value_falls_into_the_band_that_names_it() {
        let name = |bands: &Bands, service| bands.names[bands.band_of(&service)].clone();
        let hops = Bands::of_hops(13);
        let names = [1, 3, 4, 13].map(|count| name(&hops, service(count, 1.0)));
        assert_eq!(names, ["1–3 hops", "1–3 hops", "4–6 hops", "13 hops"]);
        let reliability = Bands::of_reliability(0.98);
        let names = [1.0, 0.995, 0.98, 0.9799].map(|it| name(&reliability, service(1, it)));
        assert_eq!(names, ["≥ 99.99%", "≥ 99%", "≥ 98%", "< 98%"]);
        let names = [0.1, 0.11, 1.3]
            .map(|airtime| name(&Bands::of_airtime(), Served { airtime, ..service(1, 1.0) }));
        assert_eq!(names, ["≤ 10%", "≤ 25%", "> 75%"]);
    }

    #[test]
    fn near_daps_get_different_colours() {
        let row = Vec::from_iter((0..40).map(|n| Point::new(f64::from(n * 7 % 40), 0.0)));
        let colours = far_apart_colours(&row);
        for (a, b) in (0..40).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert!(row[a].distance(row[b]) > 1.0 || colours[a] != colours[b]);
        }
    }
}
