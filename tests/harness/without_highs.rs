//! A build with CBC alone does all that it can, and says how to get the rest.

use crate::bench::{Bench, fields};

const ADVICE: &str = "build dapbench with `--features highs`";

#[test]
fn asking_for_a_method_that_is_left_out_names_the_feature() {
    let bench = Bench::new();
    bench.run("compare villages --methods greedy,exact-highs").exits(2).says(ADVICE);
    bench.run("solve villages --method ip-highs").exits(2).says(ADVICE);
    bench.run("compare gate --methods exact-highs").exits(2).says(ADVICE);
    bench.write("own.toml", "instances = ['villages']\nmethods = ['paper-highs']\n");
    bench.run("compare own.toml").exits(2).says("own.toml").says(ADVICE);
}

#[test]
fn the_usual_methods_and_built_in_suites_skip_what_is_left_out() {
    let bench = Bench::new();
    bench.run("compare villages --out results").exits(0).says("skipping exact-highs").says(ADVICE);
    assert_eq!(
        fields(&bench.records("report results"), "method status"),
        ["greedy feasible", "search feasible", "exact-cbc optimal"]
    );
    for suite in ["default", "paper", "regions", "gate"] {
        let plan = format!("compare {suite} --slurm 2 --out cluster --dry-run");
        bench.run(&plan).exits(0).says("skipping exact-highs");
    }
}

#[test]
fn grid_uses_cbc_and_its_record_says_so() {
    let records = Bench::new().records("compare villages --methods grid");
    assert_eq!(fields(&records, "status daps solver"), ["feasible 2 cbc"]);
    assert_eq!(Vec::from_iter(records[0]["solvers"].as_object().unwrap().keys()), ["cbc"]);
}

#[test]
fn cbc_solves_an_exported_model() {
    Bench::new().run("export-model villages --out model.lp --solve").exits(0).says("objective 2");
}

#[test]
fn cbc_gives_a_baseline_its_bounds() {
    let bench = Bench::new();
    bench.write("own.toml", "instances = ['villages']\nmethods = ['greedy']\n");
    bench.run("check own.toml --baseline baseline.json --update --out results").exits(0);
    let records = bench.records("report results --methods exact-cbc");
    assert_eq!(fields(&records, "lower_bound"), ["2"]);
    bench.run("check own.toml --baseline baseline.json").exits(0);
}
