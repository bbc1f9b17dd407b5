//! Seeded problems with odd settings: no method may fail, and no bound may pass another's plan.

use super::built_in_methods;
use crate::instance::crop::Crop;
use crate::instance::generate::{Layout, Recipe};
use crate::{Instance, Options, Outcome, Problem, Scenario, Status};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::time::Duration;

const LIMIT: Duration = Duration::from_millis(250);

fn between(random: &mut ChaCha8Rng, least: f64, most: f64) -> f64 {
    random.random_range(least.ln()..most.ln()).exp()
}

fn draw(seed: u64, regions: &[Instance]) -> Problem {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let link_model = *["erceg-a", "erceg-b", "erceg-c", "m2135", "m1225", "range", "range"]
        .choose(random)
        .unwrap();
    let meters = between(random, 20.0, if link_model == "range" { 1200.0 } else { 400.0 }) as usize;
    let layouts = [Layout::Rural, Layout::Suburban, Layout::Urban, Layout::Town, Layout::Uniform];
    let instance = match random.random() {
        true => Crop { meters: Some(meters), seed: Some(seed), ..Crop::default() }
            .apply(regions.choose(random).unwrap()),
        false => Recipe::new(*layouts.choose(random).unwrap(), meters, seed).generate(),
    };
    let mut changes = vec![
        format!("link_model={link_model}"),
        format!("delay_model={}", ["paper", "shared-channel"].choose(random).unwrap()),
        format!("reliability={}", [0.8, 0.9, 0.98, 0.999].choose(random).unwrap()),
        format!("traffic_scale={:.2}", between(random, 0.1, 60.0)),
        format!(
            "max_hops={}",
            ["1", "2", "3", "4", "6", "10", "none", "none"].choose(random).unwrap()
        ),
    ];
    if link_model == "range" {
        changes.push(format!("pole_range_m={:.0}", between(random, 50.0, 300.0)));
        changes.push(format!("meter_range_m={:.0}", between(random, 30.0, 150.0)));
    } else {
        changes.push(format!("penetration_db={}", random.random_range(0..14)));
    }
    if random.random_bool(0.25) {
        changes.push(format!("max_meters_per_dap={:.0}", between(random, 10.0, 300.0)));
    }
    if random.random_bool(0.25) {
        // With a short deadline, hops have a single slot from a small depth on.
        let deadline_s = between(random, 0.15, 0.5);
        let class = format!("category='mc', bytes=100, interval_s=300, deadline_s={deadline_s:.2}");
        changes.push(format!("traffic=[{{name='alarm', {class}}}]"));
    }
    Problem::new(instance.unwrap(), Scenario::default().with(changes).unwrap()).unwrap()
}

fn sweep(seeds: std::ops::Range<u64>) {
    let regions =
        ["helsinki", "ieee9500", "kotka", "schutterwald"].map(|it| Instance::load(it).unwrap());
    let mut methods = built_in_methods();
    methods.retain(|method| method.name().starts_with("exact-"));
    let (mut proven, mut optima, mut mostly_set_aside) = (0, Vec::new(), Vec::new());
    for seed in seeds.clone() {
        let problem = draw(seed, &regions);
        let case = format!(
            "seed {seed}, {} under {}",
            problem.instance().name(),
            problem.scenario().name()
        );
        let options = Options::default().with_time_limit(LIMIT);
        let run = |method| {
            problem.solve(method, &options).unwrap_or_else(|error| panic!("{case}: {error}"))
        };
        let outcomes = Vec::from_iter(methods.iter().map(Box::as_ref).map(run));
        let fewest = outcomes.iter().map(Outcome::daps).min().flatten();
        assert!(fewest.is_some(), "{case}");
        assert!(outcomes.iter().all(|it| it.lower_bound() <= fewest), "{case}");
        assert_eq!(fewest == Some(0), problem.required_count() == 0, "{case}");
        proven += usize::from(outcomes.iter().all(|it| it.status() == Status::Optimal));
        optima.extend(fewest);
        let congested =
            problem.excluded().iter().filter(|it| it.1 == crate::Exclusion::Congested).count();
        mostly_set_aside.extend((congested > problem.required_count()).then_some(case));
    }
    optima.sort_unstable();
    let at = |share: usize| optima[(optima.len() - 1) * share / 100];
    println!(
        "{} problems, {proven} proven by both solvers in {LIMIT:?}; DAPs: median {}, nine in ten up to {}, \
         at most {}; most meters congested on {mostly_set_aside:#?}",
        seeds.count(),
        at(50),
        at(90),
        at(100)
    );
}

#[test]
fn the_solvers_agree_on_odd_problems() {
    sweep(0..60);
}

#[test]
#[ignore = "the long form of the test above, which scripts/sweep runs"]
fn the_solvers_agree_on_3000_odd_problems() {
    sweep(0..3000);
}
