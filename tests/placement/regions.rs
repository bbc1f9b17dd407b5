//! The built-in regions against optima from a separate implementation.

use crate::support::{built_in, solve, solve_with};
use dapbench::{Options, Status};
use std::time::Duration;

/// Region, scenario, required meters, and the proven optimum.
const OPTIMA: [(&str, &str, usize, usize); 16] = [
    ("helsinki", "paper", 1377, 1),
    ("helsinki", "four-hop", 1377, 2),
    ("helsinki", "two-hop", 1377, 5),
    ("ieee-european-lv", "paper", 55, 1),
    ("ieee-european-lv", "stress", 55, 1),
    ("ieee9500", "paper", 1219, 71),
    ("ieee9500", "four-hop", 1219, 87),
    ("ieee9500", "two-hop", 1211, 108),
    ("ieee9500", "indoor", 1203, 155),
    ("ieee9500", "stress", 1219, 71),
    ("kotka", "paper", 2168, 3),
    ("kotka", "four-hop", 2168, 6),
    ("kotka", "two-hop", 2168, 10),
    ("kotka", "indoor", 2168, 6),
    ("schutterwald", "four-hop", 1506, 4),
    ("schutterwald", "two-hop", 1506, 6),
];

#[test]
fn both_solvers_prove_the_known_optima_and_search_reaches_them() {
    for (region, scenario, required, optimum) in OPTIMA {
        let problem = built_in(region, scenario);
        assert_eq!(problem.required_count(), required, "{region} {scenario}");
        for (method, status) in [
            ("exact-highs", Status::Optimal),
            ("exact-cbc", Status::Optimal),
            ("search", Status::Feasible),
        ] {
            let outcome = solve(&problem, method);
            assert_eq!(
                (outcome.status(), outcome.daps()),
                (status, Some(optimum)),
                "{region} {scenario} {method}"
            );
        }
    }
}

#[test]
fn a_town_whose_least_covers_fail_under_load_is_proven() {
    // Nine DAPs have every meter within reach, but leave hundreds past 14 hops.
    let outcome = solve(&built_in("kotka", "urban"), "exact-highs");
    assert_eq!((outcome.status(), outcome.daps()), (Status::Optimal, Some(10)));
}

#[test]
fn a_limit_keeps_a_valid_plan_and_a_valid_bound() {
    // A verified plan with 3 DAPs is known here.
    let problem = built_in("kotka", "stress");
    for method in ["exact-highs", "exact-cbc", "search"] {
        for milliseconds in [0, 30, 300] {
            let options = Options::default().with_time_limit(Duration::from_millis(milliseconds));
            let outcome = solve_with(&problem, method, &options);
            assert_eq!(outcome.status(), Status::Feasible, "{method} {milliseconds}");
            assert!(outcome.stopped_by_limit() && outcome.lower_bound() <= Some(3));
        }
    }
}
