//! The simulator's figures beside the analytic model's.

use super::network::Network;
pub(crate) use super::share::Estimate;
use super::share::{REPLICATIONS, Share};
use super::{CURVE_POINTS, Experiment, curve_parts, hours_to_run, tightest_deadline_s};
use crate::budget::Stop;
use crate::error::{Error, Result};
use crate::instance::MeterIndex;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, PerMeter};
use crate::model::plan::Plan;
use crate::model::plan::verifier::violation::{Rule, Violation};
use crate::model::problem::Problem;
use crate::model::rules::Rules;
use crate::model::scenario::{Category, Settings};
use serde::Serialize;

const FORMAT: u32 = 1;

#[derive(Default)]
pub(crate) struct Request {
    pub hours: Option<f64>,
    pub seed: u64,
    /// The meters whose packets are counted. Empty for all.
    pub meters: Vec<MeterIndex>,
    pub stop: Stop,
}

#[derive(Debug, Serialize)]
pub(crate) struct Comparison {
    format: u32,
    pub instance: String,
    pub scenario: String,
    pub seed: u64,
    pub hours: f64,
    pub replications: u64,
    pub target: f64,
    pub daps: usize,
    /// How many meters had their packets counted.
    pub meters: usize,
    pub classes: Vec<ClassResult>,
    pub categories: Vec<CategoryResult>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Delivery {
    pub deadline_s: f64,
    pub packets: u64,
    /// `None` if no packet was sent.
    pub simulated: Option<Estimate>,
    pub analytic: f64,
}

#[derive(Debug, Serialize)]
pub(crate) struct ClassResult {
    pub name: String,
    pub category: Category,
    /// The analytic figure is the category's, which the plan was verified by.
    #[serde(flatten)]
    pub delivery: Delivery,
}

#[derive(Debug, Serialize)]
pub(crate) struct CategoryResult {
    pub category: Category,
    #[serde(flatten)]
    pub delivery: Delivery,
    /// Meters whose simulated share is below the target, worst first.
    pub misses: Vec<Miss>,
    pub curve: Vec<Delivery>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Miss {
    pub meter: String,
    pub hops: u32,
    /// The whole confidence interval lies below the target.
    pub significant: bool,
    #[serde(flatten)]
    pub delivery: Delivery,
}

impl Delivery {
    fn new(deadline_s: f64, share: &Share, analytic: f64) -> Self {
        Self { deadline_s, packets: share.sent, simulated: share.estimate(), analytic }
    }
}

/// A plan that only misses a target or a limit is still worth simulating.
pub(crate) fn stops_packets(violation: &Violation) -> bool {
    use Rule::{MissingMeter, Overload, Reliability, TooManyHops};
    !matches!(violation.rule, TooManyHops | Reliability | Overload | MissingMeter)
}

/// Simulates a plan in which every route reaches a DAP over links that exist.
pub(crate) fn compare(problem: &Problem, plan: &Plan, request: &Request) -> Result<Comparison> {
    let forest = problem.forest_of(plan);
    let network = Network::new(problem, &forest);
    let settings = network.settings;
    let meters = counted_meters(problem, &network, &request.meters)?;
    let mut watched = PerMeter::filled(false, forest.len());
    meters.iter().for_each(|&meter| watched[meter] = true);
    let hours = hours_to_run(&network, request.hours)?;
    let (seed, stop) = (request.seed, &request.stop);
    let experiment = Experiment { network: &network, hours, seed, watched: &watched, stop };

    let model = Evaluation::new(&problem.mesh, &problem.rules, &forest);
    let mean = |reliability: &PerMeter<f64>| {
        meters.iter().map(|&meter| reliability[meter]).sum::<f64>() / meters.len() as f64
    };
    let analytic_curves = curve_parts().map(|part| {
        let hurried = Evaluation::new(&problem.mesh, &hurried_rules(settings, part), &forest);
        (part, Vec::from_iter(hurried.traffic.iter().map(|traffic| mean(&traffic.reliability))))
    });

    let (mut classes, mut categories) = (Vec::new(), Vec::new());
    for (place, traffic) in model.traffic.iter().enumerate() {
        let (category, analytic) = (traffic.channel.category, mean(&traffic.reliability));
        let (tally, deadline_s) =
            (experiment.measure(category), tightest_deadline_s(settings, category));
        if stop.is_requested() {
            return Err(Error::Method("the simulation was stopped".to_owned()));
        }
        for (class, share) in settings.traffic.iter().zip(&tally.classes) {
            if class.category == category {
                let delivery = Delivery::new(class.deadline_s, share, analytic);
                classes.push(ClassResult { name: class.name.clone(), category, delivery });
            }
        }
        let miss = |&meter: &Meter| {
            let delivery =
                Delivery::new(deadline_s, &tally.meters[meter], traffic.reliability[meter]);
            let simulated = delivery.simulated.filter(|it| it.on_time < settings.reliability)?;
            let hops = model.shape.depth[meter];
            let meter = problem.instance()[problem.meter_at(meter)].id.clone();
            let significant = simulated.high < settings.reliability;
            Some((simulated, Miss { meter, hops, significant, delivery }))
        };
        let mut misses: Vec<_> = meters.iter().filter_map(miss).collect();
        misses.sort_by(|a, b| a.0.on_time.total_cmp(&b.0.on_time));
        let misses = misses.into_iter().map(|(_, miss)| miss).collect();
        let curve = tally.curve.iter().zip(&analytic_curves).map(|(share, (part, analytic))| {
            Delivery::new(part * deadline_s, share, analytic[place])
        });
        let delivery = Delivery::new(deadline_s, &tally.curve[CURVE_POINTS - 1], analytic);
        categories.push(CategoryResult { category, delivery, misses, curve: curve.collect() });
    }
    Ok(Comparison {
        format: FORMAT,
        instance: problem.instance().name().to_owned(),
        scenario: problem.scenario().name().to_owned(),
        seed: request.seed,
        hours,
        replications: REPLICATIONS,
        target: settings.reliability,
        daps: plan.daps.len(),
        meters: meters.len(),
        classes,
        categories,
    })
}

fn counted_meters(
    problem: &Problem,
    network: &Network,
    chosen: &[MeterIndex],
) -> Result<Vec<Meter>> {
    if network.senders.is_empty() {
        return Err(Error::Usage("the plan routes no meter: nothing to simulate".to_owned()));
    }
    if chosen.is_empty() {
        return Ok(network.senders.clone());
    }
    let routed = |&meter: &MeterIndex| {
        let found = problem.mesh_meter(meter).filter(|meter| network.senders.contains(meter));
        let id = &problem.instance()[meter].id;
        found.ok_or_else(|| Error::Usage(format!("meter {id:?} has no route in the plan")))
    };
    let mut meters = chosen.iter().map(routed).collect::<Result<Vec<_>>>()?;
    meters.sort_unstable();
    meters.dedup();
    Ok(meters)
}

/// The model's rules, with every deadline cut down to a part of itself.
fn hurried_rules(settings: &Settings, part: f64) -> Rules {
    let mut settings = settings.clone();
    for class in &mut settings.traffic {
        class.deadline_s *= part;
    }
    Rules::new(&settings)
}
