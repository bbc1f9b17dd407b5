//! The warning for plans that only the paper's delay model accepts.

use crate::bench::{Bench, fields};
use serde_json::Value;

const LOADED: &str = "town --scenario stress --set traffic_scale=100 --set reliability=0.999";
const REMEDY: &str = "plan with --set delay_model=shared-channel";

/// Two crowds that share a pole and cannot hear each other. `spare_poles` stand far away.
fn town(spare_poles: usize) -> Bench {
    let bench = Bench::new();
    let meter = |n: i32| format!("m{n},{},{}\n", (n % 2 * 2 - 1) * 250, n / 2);
    bench.write("town/meters.csv", &format!("id,x,y\n{}", String::from_iter((0..60).map(meter))));
    let spare = String::from_iter((0..spare_poles).map(|n| format!("s{n},50000,{n}\n")));
    bench.write("town/poles.csv", &format!("id,x,y\np,0,0\n{spare}"));
    bench
}

#[test]
fn a_record_has_the_warning_that_verify_gives() {
    // With many sites, a process of its own makes the check.
    for spare_poles in [0, 3000] {
        let bench = town(spare_poles);
        let solve = format!("solve {LOADED} --method greedy --plan plan.json --format json");
        let records = bench.run(&solve).exits(0).says(REMEDY).json();
        let verified = bench.run(&format!("verify {LOADED} plan.json --format json")).exits(0);
        let verified: Value = serde_json::from_str(&verified.out).unwrap();
        assert!(verified["load_warning"]["failing"].as_u64() > Some(0));
        assert_eq!(records[0]["load_warning"], verified["load_warning"]);
        assert_eq!(records[0]["status"], "feasible");
    }
}

#[test]
fn tables_mark_the_rows_at_risk_and_no_others() {
    let bench = town(0);
    bench.write("mine.sh", r#"echo p > "$2""#);
    let runs = "--methods greedy --program 'mine=sh mine.sh' --format markdown";
    for layout in ["runs", "paper"] {
        let table = bench.run(&format!("compare {LOADED} {runs} --layout {layout}")).exits(0).out;
        assert_eq!(table.replace('\\', "").matches("feasible (!)").count(), 2, "{table}");
        assert!(table.contains("would fail under load"), "{table}");
    }
    for safe in ["town".to_owned(), format!("{LOADED} --set delay_model=shared-channel")] {
        let records = bench.records(&format!("compare {safe} --methods greedy"));
        assert_eq!(fields(&records, "load_warning"), ["null"]);
    }
}

#[test]
fn the_page_checks_plans_that_were_stored_without_the_check() {
    let bench = town(0);
    bench.records(&format!("compare {LOADED} --methods greedy --out results"));
    let file = &bench.files("results/runs")[0];
    let mut record: Value = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
    record.as_object_mut().unwrap().remove("load_warning").unwrap();
    std::fs::write(file, record.to_string()).unwrap();
    assert_eq!(bench.records("report results")[0].get("load_warning"), None);
    let page = bench.run("report results --format html").exits(0).out;
    assert!(page.contains("feasible (!)") && page.contains(REMEDY));
}
