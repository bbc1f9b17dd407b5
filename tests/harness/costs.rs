//! Costs, existing DAPs, heights, links and redundancy on their way through the harness.

use crate::bench::{BEST, Bench, fields};
use dapbench::{Instance, PoleIndex, Problem, Scenario};
use serde_json::Value;

const CHEAP: &str = r#"echo spare > "$2""#;

/// In `villages`, `east` has a DAP already, and `spare` is cheaper than `west`.
fn priced() -> Bench {
    let bench = Bench::new();
    let poles = "id,x,y,cost,existing\nwest,0,0,2.5,\neast,10000,0,9,true\nspare,30,0,2,\n";
    bench.write("villages/poles.csv", poles);
    bench.write("villages/instance.toml", "format = 2\n");
    bench.suite(&[("dear", BEST), ("cheap", CHEAP)], "");
    bench
}

const COMPARE: &str = "compare suite.toml --methods dear,cheap,exact-cbc --out results";

#[test]
fn gaps_and_every_layout_follow_the_cost() {
    let bench = priced();
    let records = bench.records(COMPARE);
    assert_eq!(
        fields(&records, "status daps cost cost_bound lower_bound best_bound best_cost gap"),
        [
            "feasible 2 2.5 null null null 2.0 0.25",
            "feasible 2 2.0 null null null 2.0 0.0",
            "optimal 2 2.0 2.0 null null 2.0 0.0"
        ]
    );
    assert_eq!(bench.records("report results"), records);
    let layout =
        |name, names| fields(&bench.records(&format!("report results --layout {name}")), names);
    assert_eq!(layout("summary", "at_optimum"), ["0", "1", "1"]);
    assert_eq!(layout("versus", "wins ties losses"), ["0 0 1", "0 0 1", "0 1 0"]);
    assert_eq!(layout("seeds", "best best_cost best_cost_bound")[0], "2 2.5 2.0");
    let table = bench.run("report results --format markdown").exits(0);
    table.says("| DAPs | Cost | Cost bound | Gap |").says("| 2 | 2.5 | - | 25.0% |");
    let page = bench.run("report results --format html").exits(0);
    assert_eq!(page.err, "");
    page.says("from the least cost?").says("Cost above the best plan").says(r#""existing":true"#);
    let plain = Bench::new().run("compare villages --methods greedy").exits(0);
    assert!(!plain.out.to_lowercase().contains("cost"));
}

#[test]
fn against_a_bound_of_zero_only_a_free_plan_has_a_gap() {
    let bench = priced();
    let poles = bench.read("villages/poles.csv").replace("30,0,2,", "30,0,0,");
    bench.write("villages/poles.csv", &poles);
    let records = bench.records(COMPARE);
    assert_eq!(fields(&records, "cost gap"), ["2.5 null", "0.0 0.0", "0.0 0.0"]);
    let page = bench.run("report results --format html").exits(0).out;
    assert!(!page.contains("NaN"));
}

#[test]
fn the_cheapest_plan_is_kept_and_a_bound_above_it_is_a_contradiction() {
    let bench = priced();
    let mut record = bench.records(COMPARE).remove(2);
    bench.run("best-known results --file best.json").exits(0).says("1 with a proven optimum");
    let best: Value = serde_json::from_str(&bench.read("best.json")).unwrap();
    let entries = best["problems"].as_array().unwrap();
    assert_eq!(fields(entries, "cost cost_bound poles"), [r#"2.0 2.0 ["east","spare"]"#]);
    (record["cost"], record["cost_bound"]) = (2.5.into(), 2.5.into());
    let file = format!("results/runs/{}.json", record["id"].as_str().unwrap());
    bench.write(&file, &record.to_string());
    bench.run("report results").exits(1).says("the bound 2.5").says("a verified plan of cost 2");
}

#[test]
fn the_gate_fails_a_dearer_plan_of_the_same_size() {
    let bench = priced();
    let check = |more: &str| bench.run(&format!("check suite.toml --baseline base.json {more}"));
    check("--update").exits(0);
    bench.write("cheap.sh", BEST);
    check("--extra-daps 1").exits(1).says("2 DAPs at cost 2.5, was 2 DAPs at cost 2 (optimum 2)");
    check("--extra-cost 0.4").exits(1);
    check("--extra-cost 0.5").exits(0).says("25.00%, was 0.00%");
}

#[test]
fn an_answer_that_lacks_a_spare_is_invalid() {
    let bench = priced();
    let both = r#"printf 'west\nspare\n' > "$2""#;
    bench.suite(&[("one", CHEAP), ("both", both)], "set = { redundancy = 2 }");
    let records = bench.run("compare suite.toml --format json").exits(1).json();
    assert_eq!(fields(&records, "status daps cost"), ["invalid null null", "feasible 3 4.5"]);
    assert!(fields(&records, "message")[0].contains("in reach"), "{}", records[0]);
}

#[test]
fn workers_programs_and_stored_results_get_the_whole_network() {
    let bench = priced();
    let poles = "id,x,y,cost,existing,height_m\nwest,0,0,2.50000001,,7\neast,10000,0,9,true,\nspare,30,0,2,,30\n";
    bench.write("villages/poles.csv", poles);
    let links =
        "from,to,kind,packet_error_rate\na,east,pole,0.01\nb,a,meter,0.02\nlost,west,pole,0\n";
    bench.write("villages/links.csv", links);
    bench.suite(&[("keep", r#"cp -r "$1" input; echo west > "$2""#)], "");
    let changes = ["link_model=file", "redundancy=2"];
    let line = format!("--set {} --set {} --out results --seed 1,2", changes[0], changes[1]);
    let ran = bench.run(&format!("compare suite.toml {line} --format json")).exits(0);
    assert_eq!(ran.err.matches("costs count to seven digits").count(), 1);
    let (own, handed) = (bench.path("villages"), bench.path("input"));
    let [own, handed] = [own, handed].map(|folder| Instance::load(folder).unwrap());
    assert_eq!(own.links(), handed.links());
    assert!((0..3).map(PoleIndex::new).all(|it| own.pole_details(it) == handed.pole_details(it)));
    assert!(bench.read("input/run.json").contains(r#""redundancy": 2"#));
    let hash = Problem::new(own, Scenario::default().with(changes).unwrap()).unwrap().hash();
    assert_eq!(fields(&ran.json(), "required cost problem")[0], format!("3 2.5 {hash}"));
    assert_eq!(bench.run("report results --format html").exits(0).err, "");

    let stored = bench.files("results/instances").remove(0);
    let bytes = std::fs::read(&stored).unwrap();
    assert!(bytes.starts_with(br#"{"format":2"#));
    std::fs::write(&stored, &bytes[..bytes.len() - 1]).unwrap();
    bench.run("report results --format html").says("the file is damaged");
}

#[test]
fn old_records_cost_their_count() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/results-format-1");
    let records = Bench::new().records(&format!("report '{folder}'"));
    assert!(records.iter().any(|run| run["cost"].is_number()));
    for run in records {
        assert_eq!(run["cost"].as_f64(), run["daps"].as_f64());
        assert_eq!(run["cost_bound"].as_f64(), run["lower_bound"].as_f64());
    }
}

#[test]
fn a_suite_makes_up_costs_from_a_seed() {
    let bench = Bench::new();
    let compare = |entry: &str| {
        bench.write("suite.toml", &format!("\ninstances = [{{ path = 'villages', {entry} }}]"));
        bench.run("compare suite.toml --methods greedy --format json")
    };
    let records =
        compare("costs = { seed = 1, existing = 3 }, set = { redundancy = 2 }").exits(0).json();
    assert_eq!(fields(&records, "instance daps cost"), ["villages-c1e3 3 0.0"]);
    assert!(fields(&records, "scenario")[0].contains("redundancy=2"));
    let hash = |seed| fields(&compare(&format!("costs = {{ seed = {seed} }}")).json(), "problem");
    assert_ne!(hash(1), hash(2));
    // Stored results refer to it.
    assert_eq!(hash(1), ["a9aa99ba029186bb"]);
    compare("costs = { existing = 4 }").exits(2).says("line 2").says("has 3 poles");
    compare("costs = { exists = 1 }").exits(2).says("unknown field `exists`");
    compare("costs = 1").exits(2).says("a table such as");
    compare("set = { redundancy = 0 }").exits(2).says("line 2");
}
