//! Results made under one rule for required meters, and used under another.
//!
//! The files in `tests/data/rule-1` name no rule. A DAP there serves one meter. On `capacity`, rule 1
//! requires one meter and rule 2 both. On `full` both rules set one aside, and on `easy` none.

use crate::bench::{Bench, fields};
use dapbench::{Instance, Problem, Scenario};
use serde_json::Value;

const CAPACITY: &str = "capacity.csv --set max_meters_per_dap=1";

fn released() -> Bench {
    let (bench, data) = (Bench::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/rule-1/."));
    let copy = std::process::Command::new("cp").args(["-R", data]).arg(bench.path("")).status();
    assert!(copy.unwrap().success());
    bench
}

fn hash_under(bench: &Bench, rule: u32) -> String {
    let changes = ["max_meters_per_dap=1".to_owned(), format!("required_rule={rule}")];
    let instance = Instance::load(bench.path("capacity.csv")).unwrap();
    Problem::new(instance, Scenario::default().with(changes).unwrap()).unwrap().hash()
}

#[test]
fn a_record_carries_the_hash_of_the_problem_that_was_solved() {
    let bench = released();
    let run = |more: &str| {
        let records = bench.records(&format!("compare {CAPACITY} --methods exact-highs {more}"));
        fields(&records, "required_rule daps problem").concat()
    };
    assert_eq!(run(""), format!("2 2 {}", hash_under(&bench, 2)));
    assert_eq!(run("--set required_rule=1"), format!("1 1 {}", hash_under(&bench, 1)));
    assert_eq!(fields(&bench.records("report results"), "problem")[0], hash_under(&bench, 1));
}

#[test]
fn a_run_that_ended_while_it_loaded_joins_only_its_own_problem() {
    let bench = released();
    let compare = format!("compare {CAPACITY} --methods greedy");
    bench.records(&format!("{compare} --seed 1 --out whole"));
    let id = &fields(&bench.records(&format!("{compare} --seed 2 --out cut")), "id")[0];
    // No limit reliably ends so short a load, but a damaged instance file does.
    let sites = &bench.files("cut/instances")[0];
    std::fs::write(sites, vec![0; std::fs::read(sites).unwrap().len()]).unwrap();
    std::fs::remove_file(bench.path(&format!("cut/runs/{id}.json"))).unwrap();
    let alone = &bench.records(&format!("{compare} --seed 2 --out cut"))[0];
    assert_eq!(alone["required"], Value::Null);
    assert_ne!(alone["problem"], hash_under(&bench, 1));
    let merged = bench.records("report cut whole");
    assert_eq!(fields(&merged, "problem"), vec![hash_under(&bench, 2); 2]);
}

#[test]
fn a_released_run_is_reused_exactly_where_the_problem_is_the_same() {
    let bench = released();
    let resume = "compare suite.toml --methods first-pole --out results --simulate";
    let expected = ["capacity 2 short 2", "full 1 feasible 1", "easy 1 feasible 1"];
    for stored in ["2 runs already stored, 1 to go", "3 runs already stored, 0 to go"] {
        let records = bench.run(&format!("{resume} --format json")).exits(0).says(stored).json();
        assert_eq!(fields(&records, "instance required_rule status required"), expected);
        assert_eq!(fields(&records, "simulated_misses load_warning")[1..], ["0 null"; 2]);
    }
    // The folder now has both problems of `capacity`, and the old plan bounds nothing in the new.
    bench.records(&format!("compare {CAPACITY} --methods exact-highs --out results"));
    let all = bench.records("report results --methods greedy,exact-highs");
    let mut rows = fields(&all, "instance method daps best_bound");
    rows.sort();
    assert_eq!(rows[..2], ["capacity exact-highs 2 2", "capacity greedy 1 null"]);
}

#[test]
fn released_plans_are_mapped_and_exported_by_their_own_rule() {
    let bench = released();
    let page = bench.run("report results --format html").exits(0);
    assert!(page.out.contains(r#""limits":{"1":"max-meters-per-dap"}"#));
    assert_eq!(page.err.lines().count(), 1, "{}", page.err);
    page.says("capacity / paper+max_meters_per_dap=1 (1 meter, by max-meters-per-dap)");
    let plan = format!("results/plans/{}.json", fields(&bench.records("report results"), "id")[0]);
    bench.run(&format!("export-plan {CAPACITY} {plan} --format csv")).exits(0).says("set-aside,m2");
    bench.run(&format!("verify {CAPACITY} {plan}")).exits(0).says("1 set aside by max-meters-per");
}

#[test]
fn a_baseline_keeps_its_rule_until_it_is_updated() {
    let bench = released();
    let check = "check suite.toml --methods greedy --baseline baseline.json";
    bench.run(check).exits(0).says("4 comparisons: 4 same");
    bench.run(&format!("{check} --update")).exits(0).says("required meters have changed");
    assert!(bench.read("baseline.json").contains(&hash_under(&bench, 2)));
    // `first-pole` was not updated, and would be short under rule 2.
    bench.run("check suite.toml --baseline baseline.json").exits(0);
}

#[test]
fn a_best_known_file_keeps_the_two_problems_apart() {
    let bench = released();
    bench.records(&format!("compare {CAPACITY} --methods exact-highs --out new"));
    bench.run("best-known new --file best.json").exits(0).says("4 problems");
    let file: Value = serde_json::from_str(&bench.read("best.json")).unwrap();
    let entries = fields(file["problems"].as_array().unwrap(), "instance required_rule daps");
    assert_eq!(entries[..2], ["capacity 1 1", "capacity 2 2"]);
}

#[test]
fn a_program_is_told_the_rule_and_cannot_choose_another() {
    let bench = released();
    let plan = r#"{"required_rule": 1, "daps": ["pA"],
        "routes": [{"meter": "m1", "parent": null, "pole": "pA"}]}"#;
    bench.write("plan.json", plan);
    bench.write("old.sh", r#"cat "$1/run.json" "$1/scenario.toml" > seen; cp plan.json "$2""#);
    let compare = format!("compare {CAPACITY} --methods old --program 'old=sh old.sh'");
    bench.run(&compare).exits(1).says("`required_rule` 1, and the run is under rule 2");
    let seen = bench.read("seen");
    assert!(seen.contains("\"required_rule\": 2") && seen.contains("required_rule = 2"), "{seen}");
    let records = bench.records(&format!("{compare} --set required_rule=1"));
    assert_eq!(fields(&records, "status"), ["feasible"]);
}
