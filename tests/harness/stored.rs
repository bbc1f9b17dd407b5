//! Results folders: resuming, sharing and merging.

use crate::bench::{BEST, Bench, ONE_MORE, fields, wait_until};
use std::process::Command;

const COUNTS: &str = "instance scenario method seed status daps gap";
const COMPARE: &str = "compare suite.toml --out results";

/// The answer, after noting the call.
fn noting(name: &str, answer: &str) -> String {
    format!("echo {name}$3 >> calls; {answer}")
}

/// The calls since the last look, in order.
fn calls(bench: &Bench) -> String {
    let calls = bench.read("calls");
    bench.write("calls", "");
    calls.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_killed_suite_leaves_no_worker_and_resumes_where_it_was() {
    for signal in ["INT", "TERM", "KILL"] {
        let bench = Bench::new();
        let stalls = "if [ $3 = 3 ] && [ ! -e pids ]; then \
                      setsid sleep 600 & echo $$ $PPID $! > ids; mv ids pids; wait; fi";
        bench.suite(&[("a", &noting("a", &format!("{stalls}; {BEST}")))], "seeds = [1, 2, 3, 4]");
        let mut harness = bench.start(COMPARE);
        wait_until(|| bench.path("pids").exists());
        let kill = format!("kill -{signal} {}", harness.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert!(!harness.wait().unwrap().success());
        wait_until(|| !bench.has_survivors() && bench.files("tmp").is_empty());
        assert_eq!(calls(&bench), "a1 a2 a3");
        assert_eq!(bench.records("report results").len(), 2);

        let resumed = bench.records(COMPARE);
        assert_eq!(calls(&bench), "a3 a4");
        assert_eq!(fields(&resumed, COUNTS), fields(&bench.records("compare suite.toml"), COUNTS));
    }
}

#[test]
fn only_what_changed_or_crashed_is_run_again() {
    let bench = Bench::new();
    let (a, b, crashes) = (noting("a", BEST), noting("b", BEST), noting("c", "exit 1"));
    let rerun = |options: &str| {
        let records = bench.records(&format!("{COMPARE} {options}"));
        assert_eq!(fields(&records, "id").len(), bench.records("report results").len());
        calls(&bench)
    };
    bench.suite(&[("a", &a), ("b", &b), ("c", &crashes)], "");
    assert_eq!(rerun(""), "a0 b0 c0");
    assert_eq!(rerun(""), "c0");
    // Each script may use the others, which lie beside it.
    bench.suite(&[("c", BEST), ("b", &b), ("a", &a)], "");
    assert_eq!(rerun(""), "b0 a0");
    bench.suite(&[("b", &b), ("a", &a), ("c", BEST)], "");
    assert_eq!(rerun(""), "");
    bench.write("b.sh", &noting("b", ONE_MORE));
    assert_eq!(rerun(""), "b0 a0");
    assert_eq!(rerun("--time-limit 50"), "b0 a0");
    assert_eq!(rerun(""), "");
    assert_eq!(fields(&bench.records("report results"), "time_limit_s"), ["60.0"; 3]);
    bench.write("villages/poles.csv", "id,x,y\nwest,0,1\neast,10000,0\nspare,30,0\n");
    assert_eq!(rerun(""), "b0 a0");
}

#[test]
fn a_torn_record_or_a_lost_plan_costs_only_its_own_run() {
    let bench = Bench::new();
    bench.suite(&[("a", &noting("a", BEST))], "seeds = [1, 2, 3]");
    let whole = bench.records(COMPARE);
    calls(&bench);
    let file = |folder, run: usize| format!("results/{folder}/{}.json", fields(&whole, "id")[run]);
    bench.write(&file("runs", 2), &bench.read(&file("runs", 2))[..100]);
    assert_eq!(bench.run("report results --format json").exits(0).says("skipped").json().len(), 2);
    std::fs::remove_file(bench.path(&file("plans", 0))).unwrap();
    assert_eq!(fields(&bench.records(COMPARE), COUNTS), fields(&whole, COUNTS));
    assert_eq!(calls(&bench), "a1 a3");
}

#[test]
fn two_processes_on_one_folder_share_the_work() {
    let bench = Bench::new();
    // No run ends until two have begun, which takes both processes.
    let meet = "until [ $(wc -l < calls) -ge 2 ]; do sleep 0.05; done";
    bench.suite(&[("a", &noting("a", &format!("{meet}; {BEST}")))], "seeds = [1, 2, 3, 4, 5, 6]");
    let mut other = bench.start(COMPARE);
    assert_eq!(fields(&bench.records(COMPARE), "daps"), ["2"; 6]);
    assert!(other.wait().unwrap().success());
    assert_eq!(calls(&bench).split(' ').count(), 6);
    assert_eq!(bench.files("results/runs").len(), 6);
}

#[test]
fn shards_merge_into_the_whole() {
    let bench = Bench::new();
    let runs =
        "compare villages rural-47 --scenario paper --scenario two-hop --methods greedy,exact-cbc";
    let shard =
        |number| bench.records(&format!("{runs} --shard {number}/3 --out part{number}")).len();
    assert_eq!([1, 2, 3].map(shard), [4, 2, 2]);
    let merged = bench.records("report part3 part1 part2");
    assert_eq!(fields(&merged, COUNTS), fields(&bench.records(runs), COUNTS));
    assert_eq!(bench.files("part1/instances").len(), 2);
    bench.run(&format!("{runs} --shard 0/3")).exits(2).says("from 1 to N");
    bench.run("compare villages --shard 2/2").exits(0);
}

#[test]
fn a_stored_plan_verifies() {
    let bench = Bench::new();
    let id = &fields(&bench.records("compare villages --methods greedy --out results"), "id")[0];
    bench.run(&format!("verify villages results/plans/{id}.json")).exits(0);
}

#[test]
fn a_bound_above_a_plan_is_a_loud_error() {
    let bench = Bench::new();
    let records = bench.records("compare villages --methods exact-highs,exact-cbc --out results");
    let file = format!("results/runs/{}.json", fields(&records, "id")[0]);
    let wrong = bench.read(&file).replace("\"lower_bound\":2", "\"lower_bound\":3");
    bench.write(&file, &wrong.replace("\"daps\":2", "\"daps\":3"));
    let ran = bench.run("report results --format json").exits(1);
    assert_eq!(fields(&ran.json(), "gap"), ["null"; 2]);
    ran.says("exact-highs gives the bound 3").says("exact-cbc has a verified plan of 2 DAPs");
    bench.run("best-known results --file best.json").exits(1);
    assert!(!bench.path("best.json").exists());
}

#[test]
fn a_folder_of_the_first_format_opens_and_a_later_one_is_refused() {
    let bench = Bench::new();
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/results-format-1");
    let records = bench.records(&format!("report '{folder}'"));
    assert_eq!(
        fields(&records, "method status daps"),
        ["greedy feasible 2", "exact-highs optimal 2"]
    );
    // This reads the stored instance, scenario and plan.
    bench.run(&format!("best-known '{folder}' --file best.json")).exits(0).says("1 with a proven");
    bench.write("later/runs/a.json", r#"{"format": 2}"#);
    bench.run("report later").exits(2).says("the format is 2");
    bench.run("compare villages --out later").exits(2).says("the format is 2");
    bench.run("report villages").exits(2).says("not a results folder");
}
