//! The exact methods against an enumeration of every routing forest, and so of every set of poles.

use crate::support::{exact_methods, instance, solve};
use dapbench::{MeterIndex, Plan, PoleIndex, Problem, Route, Rule, Scenario, Status, Verification};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A few meters and poles under a load, target and limits that are drawn to matter.
pub fn tiny_problem(seed: u64) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (length, width) = (random.random_range(400.0..1000.0), random.random_range(30.0..200.0));
    let (meter_count, pole_count) = (random.random_range(4..=7), random.random_range(2..=4));
    let mut scatter = |count: usize| -> Vec<(f64, f64)> {
        let along = |place: usize, random: &mut ChaCha8Rng| {
            (place as f64 + random.random::<f64>()) / count as f64
        };
        (0..count)
            .map(|it| (length * along(it, &mut random), random.random_range(0.0..width)))
            .collect()
    };
    let (meters, poles) = (scatter(meter_count), scatter(pole_count));
    let class = |category: &str, deadline_s: f64| {
        format!(
            "traffic=[{{name='a', category='{category}', bytes=250, interval_s=300, deadline_s={deadline_s}}}]"
        )
    };
    let mut changes = vec![
        format!("reliability={}", [0.8, 0.9, 0.98, 0.999].choose(&mut random).unwrap()),
        format!("traffic_scale={}", random.random_range(10.0_f64..40.0).powi(2)),
    ];
    changes.extend(match seed % 8 {
        0 => vec![format!("max_meters_per_dap={}", random.random_range(2..=4))],
        1 => vec![
            "traffic_scale=1".into(),
            format!("max_meters_per_dap={}", random.random_range(2..=5)),
        ],
        2 => vec![format!("max_hops={}", random.random_range(1..=3))],
        3 => vec![class("nc", random.random_range(0.5..3.0))],
        // Heavy traffic with a short backlog, so that a DAP's capacity can bind before the queues do.
        4 => vec![class("mc", 0.3), "traffic_scale=2400".into(), "reliability=0.6".into()],
        5 => vec!["max_packet_error_rate=0.6".into()],
        6 => vec![
            format!("tdma_slots={}", random.random_range(1..30)),
            format!("csma_slots={}", random.random_range(1..30)),
            format!("attempts={}", random.random_range(1..=6)),
            format!(
                "backoff_windows={}",
                ["[1]", "[8]", "[16, 2, 4]"].choose(&mut random).unwrap()
            ),
            "max_packet_error_rate=0.8".into(),
        ],
        _ => vec![],
    });
    Problem::new(instance(&meters, &poles), Scenario::default().with(changes).unwrap()).unwrap()
}

/// The same under the shared-channel model.
pub fn shared_tiny_problem(seed: u64) -> Problem {
    let paper = tiny_problem(seed);
    let scenario = paper.scenario().clone().with(["delay_model=shared-channel"]).unwrap();
    Problem::new(paper.instance().clone(), scenario).unwrap()
}

/// Calls `visit` with every plan in which each required meter has a chain of links to a pole.
pub fn each_plan(problem: &Problem, visit: impl FnMut(&Plan)) {
    each_plan_of(problem, &Vec::from_iter(problem.required()), visit);
}

/// The same for just these meters, which are in rising order.
pub fn each_plan_of(problem: &Problem, meters: &[MeterIndex], mut visit: impl FnMut(&Plan)) {
    let choices = |&meter: &MeterIndex| -> Vec<Result<PoleIndex, MeterIndex>> {
        let poles = problem.poles_in_range(meter).map(|(pole, _)| Ok(pole));
        let relays = problem.neighbours(meter).filter(|(relay, _)| meters.contains(relay));
        poles.chain(relays.map(|(relay, _)| Err(relay))).collect()
    };
    let choices: Vec<_> = meters.iter().map(choices).collect();
    for number in 0..choices.iter().map(Vec::len).product() {
        let mut digits: usize = number;
        let pick = |options: &Vec<Result<PoleIndex, MeterIndex>>| {
            let picked = options[digits % options.len()];
            digits /= options.len();
            picked
        };
        let picked: Vec<_> = choices.iter().map(pick).collect();
        let next = |meter: MeterIndex| picked[meters.binary_search(&meter).unwrap()];
        let route = |&meter: &MeterIndex| {
            let relays = std::iter::successors(Some(meter), |&at| next(at).err());
            let pole = relays.take(meters.len()).find_map(|at| next(at).ok())?;
            Some(Route::new(meter, next(meter).err(), pole))
        };
        if let Some(routes) = meters.iter().map(route).collect::<Option<Vec<Route>>>() {
            let daps = std::collections::BTreeSet::from_iter(routes.iter().map(|route| route.pole));
            visit(&Plan::new(daps.into_iter().collect(), routes));
        }
    }
}

/// The fewest DAPs of any plan that `accepts` lets through.
fn optimum(problem: &Problem, accepts: impl Fn(&Verification) -> bool) -> usize {
    let mut least = usize::MAX;
    each_plan(problem, |plan| {
        if plan.daps.len() < least && accepts(&problem.verify(plan)) {
            least = plan.daps.len();
        }
    });
    least
}

/// The same required meters with next to no traffic. Its optimum is at least the idle covering bound.
fn idle(problem: &Problem) -> Problem {
    let required = problem.required().map(|meter| problem.instance()[meter].clone()).collect();
    let instance = dapbench::Instance::new("idle", required, problem.instance().poles().to_vec());
    let scenario =
        problem.scenario().clone().with(["traffic_scale=1e-9", "max_meters_per_dap=none"]);
    Problem::new(instance.unwrap(), scenario.unwrap()).unwrap()
}

/// Holds the exact methods to the enumerated optimum, and returns it.
fn assert_exact(problem: &Problem, seed: u64) -> usize {
    let best = optimum(problem, Verification::is_valid);
    for method in exact_methods(seed) {
        let outcome = solve(problem, method);
        let found = (outcome.status(), outcome.daps(), outcome.lower_bound());
        assert_eq!(found, (Status::Optimal, Some(best), Some(best)), "{method}, seed {seed}");
    }
    assert!(solve(problem, "search").daps().unwrap() >= best, "seed {seed}");
    best
}

/// Checks the seeds under the shared-channel model. Counts those whose optimum differs from the
/// paper's model, and those of them in which both models require the same meters.
fn check_shared_channel(seeds: std::ops::Range<u64>) -> (usize, usize) {
    let (mut differing, mut with_same_meters) = (0, 0);
    for seed in seeds {
        let (shared, paper) = (shared_tiny_problem(seed), tiny_problem(seed));
        if assert_exact(&shared, seed) != optimum(&paper, Verification::is_valid) {
            differing += 1;
            with_same_meters += usize::from(shared.required().eq(paper.required()));
        }
    }
    println!("the optima differ on {differing}, and on {with_same_meters} for the same meters");
    (differing, with_same_meters)
}

/// Checks the seeds, and counts those whose optimum is lifted by delay, and by capacity alone.
fn check(seeds: std::ops::Range<u64>) -> (usize, usize) {
    let (mut by_delay, mut by_capacity) = (0, 0);
    for seed in seeds {
        let problem = tiny_problem(seed);
        let best = assert_exact(&problem, seed);
        let idle = idle(&problem);
        if idle.excluded().is_empty() && best > optimum(&idle, Verification::is_valid) {
            let only_overloaded =
                |it: &Verification| it.violations().iter().all(|v| v.rule == Rule::Overload);
            let uncapped = optimum(&problem, only_overloaded);
            *(if uncapped > optimum(&idle, Verification::is_valid) {
                &mut by_delay
            } else {
                &mut by_capacity
            }) += 1;
        }
    }
    println!("lifted by contention or queueing: {by_delay}; by capacity alone: {by_capacity}");
    (by_delay, by_capacity)
}

#[test]
fn exact_methods_find_the_enumerated_optimum() {
    let (by_delay, by_capacity) = check(0..80);
    assert!(by_delay >= 5 && by_capacity >= 3);
}

#[test]
#[ignore = "the long form of the test above"]
fn exact_methods_find_the_enumerated_optimum_on_600_problems() {
    let (by_delay, by_capacity) = check(0..600);
    assert!(by_delay >= 40 && by_capacity >= 20);
}

#[test]
fn exact_methods_find_the_enumerated_optimum_on_a_shared_channel() {
    assert!(check_shared_channel(0..60).0 >= 6);
}

#[test]
#[ignore = "the long form of the test above"]
fn exact_methods_find_the_enumerated_optimum_on_500_shared_channels() {
    assert!(check_shared_channel(0..500).0 >= 50);
}
