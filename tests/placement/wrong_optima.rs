//! Problems on which a bound that restates the model's formulas passes a valid plan.

use crate::support::{EXACT, solve};
use dapbench::{Instance, Problem, Scenario, Status};

#[track_caller]
fn assert_optimum(folder: &str, scenario: &str, cost: f64) {
    let folder = format!("{}/tests/data/solving/{folder}", env!("CARGO_MANIFEST_DIR"));
    let scenario = Scenario::load(format!("{folder}/{scenario}.toml")).unwrap();
    let problem = Problem::new(Instance::load(&folder).unwrap(), scenario).unwrap();
    for method in EXACT {
        let outcome = solve(&problem, method);
        assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(cost)), "{method}");
    }
}

#[test]
fn a_dap_is_charged_no_repeats_that_the_attempts_do_not_allow() {
    assert_optimum("lossy-capacity", "s", 1.0);
}

#[test]
fn a_deadline_on_either_side_of_a_whole_slot_gives_the_same_optimum() {
    assert_optimum("deadline-edge", "s", 1.0);
    assert_optimum("deadline-edge", "control", 1.0);
}
