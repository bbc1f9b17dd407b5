//! `check --test paired`

use super::{CHECK, accepted};
use crate::bench::{BEST, Bench, ONE_MORE, fields};
use serde_json::Value;

const SUITE: &str = "seeds = [1, 2]\ncheck.test = 'paired'\nsweep.max_hops = [1, 2, 3, 4, 5, 6, 7]";

/// Needs 2 DAPs on the seeds that match a pattern, and 3 on the others.
fn lucky_on(seeds: &str) -> String {
    format!("case $3 in {seeds}) {BEST};; *) {ONE_MORE};; esac")
}

fn check(bench: &Bench, options: &str, code: i32) -> Value {
    let ran = bench.run(&format!("{CHECK} --jobs 2 --format json {options}")).exits(code);
    serde_json::from_str(&ran.out).unwrap()
}

fn verdict(ending: &Value) -> String {
    let last = ending["findings"].as_array().unwrap().last().unwrap().clone();
    fields(&[last], "subject kind passes p_value").concat()
}

#[test]
fn shifted_luck_passes_and_a_decline_on_every_problem_fails() {
    let bench = accepted(&lucky_on("1"), SUITE);
    bench.write("mine.sh", &lucky_on("2|9"));
    check(&bench, "--test each-run", 1);
    let ending = check(&bench, "", 0);
    assert_eq!(verdict(&ending), "paired test of mine same true 1.0");
    assert_eq!(fields(&[ending], "passed too_small test"), ["true false paired"]);
    assert_eq!(verdict(&check(&bench, "--seed 8,9", 0)), "paired test of mine same true 1.0");

    // Seven declines of seven are 1 / 2⁷.
    let worse = check(&bench, "--seed 7,8 --junit junit.xml", 1);
    assert_eq!(verdict(&worse), "paired test of mine worse false 0.0078125");
    assert!(bench.read("junit.xml").contains(r#"tests="9" failures="1""#));
    bench.write("mine.sh", BEST);
    assert_eq!(verdict(&check(&bench, "", 0)), "paired test of mine improved true 1.0");
}

#[test]
fn a_suite_that_is_too_small_says_so_and_the_other_gates_still_hold() {
    let bench = accepted(BEST, "seeds = [1, 2]\ncheck.test = 'paired'");
    bench.write("mine.sh", &lucky_on("1"));
    let ran = bench.run(CHECK).exits(0).says("mine: 2.50 DAPs, was 2.00 DAPs (optimum 2)");
    ran.says("has 1 problem, and a false-alarm rate of 0.01 takes at least 7")
        .says("Passed, but the suite is too small");
    assert_eq!(check(&bench, "--false-alarm-rate 0.5", 1)["too_small"], false);
    check(&bench, "--extra-daps 0", 1);
    check(&bench, "--mean-gap-points 24", 1);
    for script in ["echo west > \"$2\"", "exit 1"] {
        bench.write("mine.sh", script);
        check(&bench, "", 1);
    }
    bench.write("mine.sh", &format!("{BEST}; [ $3 = 1 ] || echo west > \"$2\""));
    bench.run(CHECK).exits(0).says("with 1.00 meters unserved");
    bench.run(&format!("{CHECK} --false-alarm-rate 5")).exits(2).says("such as 0.01");
}

#[test]
fn an_update_replaces_all_the_seeds_of_a_problem() {
    let bench = accepted(BEST, "seeds = [1, 2]\ncheck.test = 'paired'");
    assert_eq!(check(&bench, "--seed 3 --update", 0)["updated"], true);
    assert_eq!(bench.read("baseline.json").matches("\"seed\"").count(), 1);
}
