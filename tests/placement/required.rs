//! The two rules for which meters are required.

use crate::support::{instance, line, problem, solve};
use dapbench::{Exclusion, Instance, Limit, Problem, Scenario};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A strip of meters with few poles, under enough load or so low a cap that some may not fit.
fn crowded(seed: u64) -> (Instance, Scenario) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (length, width) = (random.random_range(300.0..2500.0), random.random_range(50.0..500.0));
    let (meter_count, pole_count) = (random.random_range(40..200), random.random_range(1..8));
    let mut scatter = |count: usize| -> Vec<(f64, f64)> {
        (0..count)
            .map(|_| (random.random_range(0.0..length), random.random_range(0.0..width)))
            .collect()
    };
    let (meters, poles) = (scatter(meter_count), scatter(pole_count));
    let mut changes = vec![
        format!("delay_model={}", ["paper", "shared-channel"][seed as usize % 2]),
        format!("reliability={}", [0.8, 0.9, 0.98].choose(&mut random).unwrap()),
    ];
    changes.push(match seed % 3 {
        0 => format!("max_meters_per_dap={}", meter_count / pole_count + 1),
        _ => format!("traffic_scale={}", random.random_range(8.0_f64..25.0).powi(2)),
    });
    (instance(&meters, &poles), Scenario::default().with(changes).unwrap())
}

fn under_both_rules(instance: Instance, scenario: Scenario) -> [Problem; 2] {
    let first = scenario.clone().with(["required_rule=1"]).unwrap();
    [first, scenario].map(|scenario| Problem::new(instance.clone(), scenario).unwrap())
}

/// Compares the rules on so many congested problems, and gives rule 2's mean gain as a share of all meters.
fn mean_gain(problems: usize) -> f64 {
    let (mut gains, mut kept) = (Vec::new(), [0, 0]);
    for seed in 0.. {
        let (instance, scenario) = crowded(seed);
        let [first, second] = under_both_rules(instance, scenario);
        let same_meters = first.required().eq(second.required());
        assert_eq!(first.hash() == second.hash(), same_meters, "seed {seed}");
        assert!(same_meters || second.required_count() > first.required_count(), "seed {seed}");
        if first.excluded().iter().any(|&(_, reason)| reason == Exclusion::Congested) {
            let no_time = dapbench::Options::default().with_time_limit(std::time::Duration::ZERO);
            let witness = crate::support::solve_with(&second, "search", &no_time);
            assert!(witness.verification().unwrap().is_valid(), "seed {seed}");
            let gain = second.required_count() - first.required_count();
            gains.push(gain as f64 / first.instance().meters().len() as f64);
            kept = [kept[0] + first.required_count(), kept[1] + second.required_count()];
        }
        if gains.len() == problems {
            break;
        }
    }
    let (mean, better) =
        (gains.iter().sum::<f64>() / problems as f64, gains.iter().filter(|&&it| it > 0.0).count());
    println!(
        "rule 1 keeps {}, rule 2 keeps {}: more on {better}, by {mean:.3} of the meters in the mean",
        kept[0], kept[1]
    );
    mean
}

#[test]
fn rule_2_never_keeps_fewer_and_changes_the_hash_only_with_the_meters() {
    assert!(mean_gain(30) > 0.05);
}

#[test]
#[ignore = "the long form of the test above"]
fn rule_2_never_keeps_fewer_on_200_congested_problems() {
    assert!(mean_gain(200) > 0.05);
}

#[test]
fn meters_move_along_a_chain_of_full_daps_to_make_room() {
    // Each meter is nearest to the pole on its right, and the last has no other.
    let (meters, poles) = (line([310, 910, 1510, 2100]), line([0, 600, 1200, 1800]));
    let capped = problem(&meters, &poles, &["max_meters_per_dap=1"]);
    assert_eq!(solve(&capped, "exact-highs").daps(), Some(4));
    let by_first_rule = problem(&meters, &poles, &["max_meters_per_dap=1", "required_rule=1"]);
    assert_eq!((capped.required_count(), by_first_rule.required_count()), (4, 3));
}

#[test]
fn a_crowd_is_thinned_and_not_dropped_whole() {
    let crowd = Vec::from_iter((0..300).map(|it| (f64::from(it % 20), f64::from(it / 20))));
    let scenario = Scenario::load("stress").unwrap().with(["traffic_scale=70"]).unwrap();
    let [first, second] = under_both_rules(instance(&crowd, &line([0, 10])), scenario.clone());
    assert_eq!(first.required_count(), 0);
    // All hear each other, so any that many are as good as any others.
    let kept = second.required_count();
    let fits = |count: usize| {
        let [first, _] =
            under_both_rules(instance(&crowd[..count], &line([0, 10])), scenario.clone());
        first.excluded().is_empty()
    };
    assert!(fits(kept * 3 / 4) && !fits(kept + kept / 8), "{kept}");
}

#[test]
fn each_meter_that_is_set_aside_names_its_limit() {
    let limits = |problem: Problem| {
        Vec::from_iter(problem.excluded().iter().filter_map(|&(meter, _)| problem.limit_on(meter)))
    };
    let (meters, pole) = (line([-10, 20, 300, 450, 600, 9000]), line([0]));
    assert_eq!(
        limits(problem(&meters, &pole, &["max_hops=2", "max_meters_per_dap=3"])),
        [Limit::MaxMetersPerDap, Limit::MaxHops, Limit::Range]
    );
    assert_eq!(
        limits(problem(&line([329]), &pole, &["attempts=1", "reliability=0.99"])),
        [Limit::Reliability]
    );
    for (category, limit) in [("mc", Limit::ReliabilityMc), ("nc", Limit::ReliabilityNc)] {
        let traffic = format!(
            "traffic=[{{name='a', category='{category}', bytes=9, interval_s=0.45, deadline_s=1}}]"
        );
        let found = limits(problem(&line(0..18), &pole, &["delay_model=shared-channel", &traffic]));
        let plausible = |&it: &Limit| it == limit || it == Limit::DapCapacity;
        assert!(found.contains(&limit) && found.iter().all(plausible), "{found:?}");
    }
}

#[test]
fn a_plan_file_is_judged_by_the_rule_that_it_was_made_under() {
    let (meters, poles) = (line([310, 900]), line([0, 600]));
    let scenario = Scenario::default().with(["max_meters_per_dap=1"]).unwrap();
    let problems = under_both_rules(instance(&meters, &poles), scenario);
    let file = tempfile::NamedTempFile::new().unwrap();
    for (maker, daps) in problems.iter().zip([1, 2]) {
        let outcome = solve(maker, "search");
        maker
            .write_plan(outcome.plan().unwrap(), outcome.verification().unwrap(), file.path())
            .unwrap();
        for reader in &problems {
            let (plan, verification) = reader.read_plan(file.path()).unwrap();
            assert!(verification.is_valid() && verification.daps() == daps);
            assert!(plan.routes.iter().all(|it| verification.service(reader, it.meter).is_some()));
        }
    }
}
