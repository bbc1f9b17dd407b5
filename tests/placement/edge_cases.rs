//! Degenerate inputs get a right answer from every method.

use crate::support::{EXACT, HEURISTICS, line, problem, solve};
use dapbench::{Exclusion, Problem, Scenario, Status};

#[track_caller]
fn assert_all_methods_need(problem: &Problem, daps: usize) {
    for method in HEURISTICS.into_iter().chain(EXACT) {
        let outcome = solve(problem, method);
        assert_eq!(outcome.daps(), Some(daps), "{method}");
        assert_eq!(outcome.status() == Status::Optimal, EXACT.contains(&method), "{method}");
    }
}

fn reasons(problem: &Problem) -> Vec<(usize, Exclusion)> {
    problem.excluded().iter().map(|&(meter, reason)| (meter.get(), reason)).collect()
}

#[test]
fn no_meters() {
    assert_all_methods_need(&problem(&[], &line([0, 10]), &[]), 0);
    assert_all_methods_need(&problem(&[], &[], &[]), 0);
}

#[test]
fn no_poles_or_none_in_reach() {
    for poles in [vec![], line([5000])] {
        let problem = problem(&line([0, 50]), &poles, &[]);
        assert_eq!(reasons(&problem), [(0, Exclusion::NoRoute), (1, Exclusion::NoRoute)]);
        assert_all_methods_need(&problem, 0);
    }
}

#[test]
fn a_meter_exactly_on_a_pole() {
    assert_all_methods_need(&problem(&line([7]), &line([7]), &[]), 1);
}

#[test]
fn five_hundred_meters_at_one_point() {
    let stacked = problem(&[(3.0, 4.0); 500], &line([0, 100]), &[]);
    assert_eq!(stacked.required_count(), 500);
    for method in HEURISTICS.into_iter().chain(["exact-highs", "exact-cbc", "ip-highs", "ip-cbc"]) {
        assert_eq!(solve(&stacked, method).daps(), Some(1), "{method}");
    }
    assert_eq!(solve(&stacked, "paper-highs").status(), Status::TooLarge);
}

#[test]
fn each_reason_for_setting_a_meter_aside() {
    let problem = problem(
        &line([-10, 20, 300, 450, 600, 9000]),
        &line([0]),
        &["max_hops=2", "max_meters_per_dap=3"],
    );
    assert_eq!(
        reasons(&problem),
        [(3, Exclusion::Congested), (4, Exclusion::TooFar), (5, Exclusion::NoRoute)]
    );
    assert_all_methods_need(&problem, 1);
}

#[test]
fn with_no_traffic_only_the_hop_limit_counts() {
    let (meters, poles) = (line((0..40).map(|it| 150 * it)), line([0, 2900, 5850]));
    assert_eq!(
        solve(&problem(&meters, &poles, &["traffic_scale=0"]), "exact-highs").daps(),
        Some(1)
    );
    let limited = problem(&meters, &poles, &["traffic_scale=0", "max_hops=12"]);
    assert_eq!(solve(&limited, "exact-highs").daps(), Some(3));
}

#[test]
fn repeats_on_a_relayed_link_do_not_count_against_the_dap() {
    // The third meter's own link repeats more packets than a DAP could take.
    let settings = [
        "tdma_slots=63",
        "csma_slots=1",
        "backoff_windows=[8]",
        "attempts=1",
        "max_packet_error_rate=0.8",
        "reliability=0.1",
        "traffic=[{name='a', category='nc', bytes=250, interval_s=2.3, deadline_s=200}]",
    ];
    let problem = problem(
        &[(0.0, 5.0), (0.0, -5.0), (174.93, 0.0)],
        &[(-200.0, 50.0), (-200.0, -50.0)],
        &settings,
    );
    assert_eq!(problem.required_count(), 3);
    for method in EXACT {
        let outcome = solve(&problem, method);
        assert_eq!((outcome.status(), outcome.daps()), (Status::Optimal, Some(2)), "{method}");
    }
}

#[test]
fn one_dap_may_serve_more_meters_than_a_tile_holds() {
    let grid = Vec::from_iter(
        (0..16_900).map(|it| (f64::from(it % 130) * 140.0, f64::from(it / 130) * 140.0)),
    );
    let problem = problem(&grid, &[(0.0, 0.0)], &["traffic_scale=0"]);
    assert_eq!(solve(&problem, "search").daps(), Some(1));
    assert_eq!(solve(&problem, "exact-highs").status(), Status::Optimal);
}

#[test]
fn a_range_of_zero_links_nothing_and_a_range_is_inclusive() {
    let ranges = ["link_model=range", "pole_range_m=200", "meter_range_m=0"];
    let problem = problem(&line([200, 201, 201]), &line([0]), &ranges);
    assert_eq!(reasons(&problem), [(1, Exclusion::NoRoute), (2, Exclusion::NoRoute)]);
}

#[test]
fn a_wrong_setting_is_named() {
    for (change, named) in [
        ("max_hop=3", "unknown setting `max_hop`"),
        ("max_hops=0", "`max_hops` must be at least 1"),
        ("max_hops=2.5", "`max_hops` cannot be 2.5"),
        ("reliability=90", "`reliability` must lie above 0 and below 1"),
        ("traffic_scale=nan", "`traffic_scale` must lie between"),
        ("link_model=hata", "`link_model` cannot be \"hata\""),
        ("link_model=range", "`meter_range_m` must be given"),
        ("pole_range_m=100", "`pole_range_m` has no effect"),
        ("backoff_windows=[]", "`backoff_windows` must list"),
        ("packet_error_table=[[0, 0], [5, 1]]", "never rise"),
    ] {
        let message = Scenario::default().with([change]).unwrap_err().to_string();
        assert!(message.contains(named), "{change}: {message}");
    }
}

#[test]
fn the_hash_follows_sites_and_settings_and_never_changes() {
    let hash = |x, changes: &[&str]| problem(&line([x]), &line([0]), changes).hash();
    assert_eq!(hash(5, &[]), hash(5, &["reliability=0.9"]));
    assert_ne!(hash(5, &[]), hash(6, &[]));
    // Stored results and baselines hold such hashes.
    assert_eq!(hash(5, &["max_hops=4", "traffic_scale=10"]), "0ad0c09eb8c8d975");
}

#[test]
fn a_target_within_rounding_of_1_is_still_proven() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stall-14");
    let scenario = dapbench::Scenario::load(format!("{folder}/scenario.toml")).unwrap();
    let problem = Problem::new(dapbench::Instance::load(folder).unwrap(), scenario).unwrap();
    for method in ["exact-highs", "exact-cbc"] {
        let outcome = solve(&problem, method);
        assert_eq!(outcome.status(), Status::Optimal, "{method}");
        assert!(outcome.daps() <= Some(2), "a valid plan with 2 DAPs is known");
    }
}
