//! What each heuristic is meant to do, on instances small enough to follow by hand.

use crate::brute_force::tiny_problem;
use crate::support::{HEURISTICS, built_in, line, problem, solve, solve_with};
use dapbench::{Options, Outcome, PoleIndex, Status};

const DISCS: [&str; 3] = ["link_model=range", "pole_range_m=100", "meter_range_m=0"];

fn daps(outcome: &Outcome) -> Vec<usize> {
    outcome.plan().unwrap().daps.iter().map(|pole| pole.get()).collect()
}

#[test]
fn greedy_falls_for_the_pole_that_covers_most_and_the_others_do_not() {
    let problem = problem(&line([-190, -20, -10, 10, 20, 190]), &line([-100, 0, 100]), &DISCS);
    assert_eq!(daps(&solve(&problem, "search")), [0, 2]);
    assert_eq!(daps(&solve(&problem, "grid")), [0, 2]);
    assert_eq!(daps(&solve(&problem, "greedy")), [0, 1, 2]);
}

#[test]
fn greedy_ends_on_the_central_pole() {
    let problem = problem(&line((0..11).map(|it| 150 * it)), &line([0, 400, 760, 1500]), &[]);
    assert_eq!(daps(&solve(&problem, "greedy")), [2]);
}

#[test]
fn greedy_avoids_a_lossy_link_unless_the_hop_limit_needs_it() {
    let hops = |changes: &[&str]| {
        let outcome = solve(&problem(&line([200, 328]), &line([0]), changes), "greedy");
        (outcome.status(), outcome.verification().unwrap().max_hops())
    };
    assert_eq!(hops(&[]), (Status::Feasible, 2));
    assert_eq!(hops(&["max_hops=1"]), (Status::Feasible, 1));
}

#[test]
fn greedy_adds_a_dap_when_the_first_is_full() {
    let outcome = solve(
        &problem(&line([0, 10, 20, 30]), &line([5, 25]), &["max_meters_per_dap=2"]),
        "greedy",
    );
    assert_eq!((outcome.daps(), outcome.plan().unwrap().added_later.len()), (Some(2), 1));
}

#[test]
fn no_heuristic_offers_an_invalid_plan_and_search_serves_all() {
    for seed in 1000..1300 {
        let problem = tiny_problem(seed);
        for method in HEURISTICS {
            let status = solve(&problem, method).status();
            let allowed =
                status == Status::Feasible || status == Status::Short && method != "search";
            assert!(allowed, "{method} is {status}, seed {seed}");
        }
    }
}

#[test]
fn search_plans_a_large_area_tile_by_tile_and_beats_greedy() {
    let grid = |side: i32, step: f64| {
        Vec::from_iter(
            (0..side * side).map(|it| (f64::from(it % side) * step, f64::from(it / side) * step)),
        )
    };
    let problem = problem(&grid(130, 110.0), &grid(40, 362.0), &["max_hops=5"]);
    assert!(problem.required_count() > 16_000);
    assert!(solve(&problem, "search").daps().unwrap() < solve(&problem, "greedy").daps().unwrap());
}

#[test]
fn a_seed_gives_one_plan_at_any_thread_count() {
    let on_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let problem = built_in("kotka", "indoor");
            let run = |method| {
                solve_with(&problem, method, &Options::default().with_seed(5)).plan().cloned()
            };
            ["greedy", "search", "kmeans", "exact-highs"].map(run)
        })
    };
    assert!(on_threads(1) == on_threads(3));
}

#[test]
fn routing_given_poles_keeps_them_all_and_leaves_out_what_they_cannot_serve() {
    let problem = problem(&line([0, 150, 2000]), &line([0, 100, 2000]), &[]);
    let verify = |poles: &[usize]| {
        problem.verify(&problem.route(&Vec::from_iter(poles.iter().map(|&it| PoleIndex::new(it)))))
    };
    assert!(verify(&[0, 1, 2]).is_valid() && verify(&[0, 1, 2]).daps() == 3);
    assert!(verify(&[0]).is_short() && verify(&[0]).unserved() == 1);
    assert_eq!(verify(&[]).unserved(), 3);
}
