//! The methods with routing in their programs.

use crate::support::{EXACT, built_in, line, problem, solve, solve_with};
use dapbench::{Options, Problem, Status};
use std::time::Duration;

#[track_caller]
fn assert_proves(problem: &Problem, method: &str, daps: usize) {
    let outcome = solve(problem, method);
    let found = (outcome.status(), outcome.daps(), outcome.lower_bound());
    assert_eq!(found, (Status::Optimal, Some(daps), Some(daps)), "{method}");
}

#[test]
fn the_flow_program_proves_the_papers_cases_as_the_covering_bound_does() {
    for instance in ["rural-47", "suburban-60", "suburban-74", "urban-161"] {
        for scenario in ["paper", "two-hop", "urban", "stress", "busy"] {
            let problem = built_in(instance, scenario);
            let optimum = solve(&problem, "exact-highs").lower_bound().unwrap();
            assert_proves(&problem, "ip-highs", optimum);
            assert_proves(&problem, "ip-cbc", optimum);
        }
    }
}

#[test]
fn routes_are_balanced_between_daps_that_are_all_but_full() {
    let scenario = dapbench::Scenario::default().with(["max_meters_per_dap=25"]).unwrap();
    let problem = Problem::new(dapbench::Instance::load("suburban-74").unwrap(), scenario).unwrap();
    assert_proves(&problem, "ip-highs", 3);
    assert_proves(&problem, "ip-cbc", 3);
}

/// Whether the chances of a backoff add up to 1, or to just under, depends on the window.
#[test]
fn a_target_next_to_one_is_not_left_to_rounding() {
    for window in [10, 23] {
        let settings = [
            "reliability=0.9999999999999999",
            "link_model=range",
            "meter_range_m=120",
            "pole_range_m=50",
            &format!("backoff_windows=[{window}, {window}]"),
            "traffic=[{name='a', category='nc', bytes=250, interval_s=1e9, deadline_s=20}]",
        ];
        let poles = [(0.0, 10.0), (100.0, 10.0), (200.0, 10.0)];
        let problem = problem(&line([0, 100, 200]), &poles, &settings);
        let mut optimum = usize::MAX;
        crate::brute_force::each_plan(&problem, |plan| {
            if problem.verify(plan).is_valid() {
                optimum = optimum.min(plan.daps.len());
            }
        });
        assert!(problem.required_count() == 3 && (window == 10 || optimum == 1));
        EXACT.into_iter().for_each(|method| assert_proves(&problem, method, optimum));
    }
}

#[test]
fn a_town_is_declined_and_a_run_with_no_time_claims_nothing() {
    assert_eq!(solve(&built_in("kotka", "paper"), "paper-highs").status(), Status::TooLarge);
    let street = problem(&line((0..5001).map(|it| 100 * it)), &line([0]), &["traffic_scale=0"]);
    assert_eq!(solve(&street, "ip-highs").status(), Status::TooLarge);
    let no_time = Options::default().with_time_limit(Duration::ZERO);
    for method in ["ip-cbc", "paper-cbc"] {
        let outcome = solve_with(&built_in("rural-47", "paper"), method, &no_time);
        assert_eq!((outcome.status(), outcome.lower_bound()), (Status::Timeout, None));
    }
}
