//! Costs, existing DAPs, redundancy, heights and the user's links, against two independent answers.

use crate::brute_force::{each_plan, tiny_problem};
use crate::support::{HEURISTICS, exact_methods, solve};
use dapbench::{
    Instance, Link, LinkEnd, MeterIndex, Plan, PoleDetails, PoleIndex, Problem, Rule, Scenario,
    Status,
};
use good_lp::{Expression, Solution, SolverModel, default_solver, variable, variables};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;

pub fn mixed_problem(seed: u64) -> Problem {
    let (tiny, random) = (tiny_problem(seed), &mut ChaCha8Rng::seed_from_u64(!seed));
    let details = |_| {
        let cost = *[0.0, 0.35, 1.0, 1.0, 1.7, 2.25, 40.0, 1234.567].choose(random).unwrap();
        let pole = PoleDetails::default().with_cost(cost).with_existing(random.random_bool(0.12));
        if random.random_bool(0.3) {
            pole.with_height_m(random.random_range(4.0..25.0))
        } else {
            pole
        }
    };
    let details = tiny.instance().poles().iter().map(details).collect();
    let mut instance = tiny.instance().clone().with_pole_details(details).unwrap();
    let mut changes = vec![
        format!("redundancy={}", [1, 1, 2, 2, 3].choose(random).unwrap()),
        format!("delay_model={}", ["paper", "shared-channel"].choose(random).unwrap()),
    ];
    if random.random_bool(0.3) {
        let (meters, poles) = (instance.meters().len(), instance.poles().len());
        let mut links = Vec::new();
        for from in 0..meters {
            let relays = (0..from).map(|it| LinkEnd::Meter(MeterIndex::new(it)));
            for to in relays.chain((0..poles).map(|it| LinkEnd::Pole(PoleIndex::new(it)))) {
                let link =
                    Link::new(MeterIndex::new(from), to, 0.1 * random.random::<f64>().powi(3));
                links.extend(random.random_bool(0.3).then_some(link));
            }
        }
        instance = instance.with_links(links).unwrap();
        changes.push("link_model=file".into());
    }
    Problem::new(instance, tiny.scenario().clone().with(changes).unwrap()).unwrap()
}

/// The least cost over every routing, with every choice of further DAPs.
fn least_cost(problem: &Problem) -> f64 {
    let (poles, mut least) = (problem.instance().poles().len(), f64::INFINITY);
    let mut routed = BTreeSet::new();
    each_plan(problem, |plan| {
        let about_poles = |rule| matches!(rule, Rule::Redundancy | Rule::MissingExistingDap);
        if routed.contains(&plan.daps)
            || !problem.verify(plan).violations().iter().all(|it| about_poles(it.rule))
        {
            return;
        }
        routed.insert(plan.daps.clone());
        for chosen in 0..1_u32 << poles {
            let daps = (0..poles).filter(|pole| chosen >> pole & 1 == 1).map(PoleIndex::new);
            let verification = problem.verify(&Plan::new(daps.collect(), plan.routes.clone()));
            if verification.is_valid() {
                least = least.min(verification.cost());
            }
        }
    });
    least
}

fn check(seeds: std::ops::Range<u64>) {
    let (mut dearer_by_redundancy, mut paid, mut found_by_search) = (0, 0, 0);
    for seed in seeds.clone() {
        let problem = mixed_problem(seed);
        let least = Some(least_cost(&problem));
        for method in exact_methods(seed) {
            let outcome = solve(&problem, method);
            let found = (outcome.status(), outcome.cost(), outcome.cost_bound());
            assert_eq!(found, (Status::Optimal, least, least), "{method}, seed {seed}");
            assert!(outcome.lower_bound() <= outcome.daps(), "{method}, seed {seed}");
        }
        for method in HEURISTICS {
            let status = solve(&problem, method).status();
            assert!(
                status == Status::Feasible || status == Status::Short && method != "search",
                "{method}, seed {seed}"
            );
        }
        let single = problem.scenario().clone().with(["redundancy=1"]).unwrap();
        let single = Problem::new(problem.instance().clone(), single).unwrap();
        dearer_by_redundancy += usize::from(solve(&single, "exact-cbc").cost() < least);
        paid += usize::from(least > Some(0.0));
        found_by_search += usize::from(solve(&problem, "search").cost() == least);
    }
    println!(
        "a cost above 0: {paid}; raised by redundancy: {dearer_by_redundancy}; search finds {found_by_search}"
    );
    let count = seeds.count();
    assert!(
        paid > count / 2 && dearer_by_redundancy > count / 10 && found_by_search > count * 9 / 10
    );
}

#[test]
fn exact_methods_find_the_enumerated_least_cost() {
    check(0..60);
}

#[test]
#[ignore = "the long form of the test above"]
fn exact_methods_find_the_enumerated_least_cost_on_500_problems() {
    check(0..500);
}

/// For each meter, the poles within so many hops, from the positions alone.
pub fn poles_by_hops(
    instance: &Instance,
    (hops, pole_m, meter_m): (usize, f64, f64),
) -> Vec<Vec<usize>> {
    let (meters, poles) = (instance.meters(), instance.poles());
    let near = |site: &dapbench::Site, metres: f64| {
        Vec::from_iter(
            (0..meters.len()).filter(|&it| meters[it].position.distance(site.position) <= metres),
        )
    };
    let neighbours = Vec::from_iter(meters.iter().map(|meter| near(meter, meter_m)));
    let mut rows = vec![Vec::new(); meters.len()];
    for (number, pole) in poles.iter().enumerate() {
        let mut reached = BTreeSet::from_iter(near(pole, pole_m));
        for _ in 1..hops {
            reached = reached.iter().flat_map(|&meter| &neighbours[meter]).copied().collect();
        }
        reached.into_iter().for_each(|meter| rows[meter].push(number));
    }
    rows
}

/// The least multiple cover by hop counts.
fn covering_optimum(instance: &Instance, ranges: (usize, f64, f64), redundancy: usize) -> f64 {
    let (poles, rows) = (instance.poles(), poles_by_hops(instance, ranges));
    let details =
        Vec::from_iter((0..poles.len()).map(|it| instance.pole_details(PoleIndex::new(it))));
    let mut variables = variables!();
    let chosen = Vec::from_iter(details.iter().map(|_| variables.add(variable().binary())));
    let cost: Expression = chosen
        .iter()
        .zip(&details)
        .map(|(&it, pole)| if pole.existing { 0.0 } else { pole.cost } * it)
        .sum();
    let covered = |row: Vec<usize>| {
        row.iter().map(|&it| chosen[it]).sum::<Expression>().geq(redundancy.min(row.len()) as f64)
    };
    let rows = BTreeSet::from_iter(rows).into_iter().filter(|row| !row.is_empty()).map(covered);
    let mut model = variables.minimise(cost.clone()).using(default_solver).with_all(rows);
    model.set_parameter("log", "0");
    model.solve().unwrap().eval(cost)
}

fn check_regions(cases: &[(&str, (usize, f64, f64))]) {
    for (&(region, ranges), seed) in cases.iter().zip(0..) {
        let (instance, random) =
            (Instance::load(region).unwrap(), &mut ChaCha8Rng::seed_from_u64(seed));
        let detail = |_| {
            let cost = f64::from(random.random_range(80_000..250_000)) / 100.0;
            PoleDetails::default().with_cost(cost).with_existing(random.random_bool(0.01))
        };
        let details = instance.poles().iter().map(detail).collect();
        let instance = instance.with_pole_details(details).unwrap();
        for redundancy in 1..=3 {
            let (hops, pole_m, meter_m) = ranges;
            let changes = format!(
                "link_model=range traffic_scale=0.001 max_hops={hops} pole_range_m={pole_m} meter_range_m={meter_m} redundancy={redundancy}"
            );
            let scenario = Scenario::default().with(changes.split(' ')).unwrap();
            let problem = Problem::new(instance.clone(), scenario).unwrap();
            let expected = covering_optimum(&instance, ranges, redundancy);
            for method in ["exact-highs", "exact-cbc"] {
                let outcome = solve(&problem, method);
                assert_eq!(outcome.status(), Status::Optimal, "{region} {redundancy} {method}");
                assert!(
                    (outcome.cost().unwrap() - expected).abs() < 0.005,
                    "{region} {redundancy} {method}"
                );
            }
            println!("{region}, redundancy {redundancy}: {expected:.2}");
        }
    }
}

#[test]
fn optima_on_real_regions_equal_those_of_a_plain_covering_program() {
    check_regions(&[("ieee9500", (2, 150.0, 90.0)), ("kotka", (3, 150.0, 60.0))]);
}

#[test]
#[ignore = "the long form of the test above"]
fn optima_on_denser_regions_equal_those_of_a_plain_covering_program() {
    check_regions(&[("helsinki", (2, 120.0, 50.0)), ("schutterwald", (4, 200.0, 50.0))]);
}
