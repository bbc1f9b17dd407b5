//! `check`

mod paired;

use crate::bench::{BEST, Bench, ONE_MORE};

const CHECK: &str = "check suite.toml --baseline baseline.json";

fn accepted(script: &str, more: &str) -> Bench {
    let bench = Bench::new();
    bench.suite(&[("mine", script)], more);
    bench.run(&format!("{CHECK} --update")).exits(0);
    bench
}

#[test]
fn one_dap_more_fails_and_the_unchanged_heuristic_passes_with_no_solve() {
    let bench = accepted(BEST, "");
    let before = bench.read("baseline.json");
    assert!(!bench.run(CHECK).exits(0).err.contains("exact"));
    bench.run(&format!("{CHECK} --update")).exits(0);
    assert_eq!(bench.read("baseline.json"), before);

    bench.write("mine.sh", ONE_MORE);
    let ran = bench.run(&format!("{CHECK} --junit junit.xml")).exits(1);
    ran.says("worse     villages / paper / mine: 3 DAPs, was 2 DAPs (optimum 2)");
    assert!(bench.read("junit.xml").contains(r#"tests="2" failures="1""#));
    assert_eq!(bench.read("baseline.json"), before);
}

#[test]
fn tolerances_apply_to_each_instance_and_to_the_mean_gap() {
    let bench = accepted(BEST, "");
    bench.write("mine.sh", ONE_MORE);
    bench.run(&format!("{CHECK} --extra-daps 1")).exits(0).says("tolerated");
    bench.run(&format!("{CHECK} --extra-daps 1 --mean-gap-points 50")).exits(0);
    let ran = bench.run(&format!("{CHECK} --extra-daps 1 --mean-gap-points 49")).exits(1);
    ran.says("mean gap of mine: 50.00%, was 0.00%");
    bench.suite(&[("mine", ONE_MORE)], "check.extra_daps_on.villages = 1");
    bench.run(CHECK).exits(0);
    bench.suite(&[("mine", ONE_MORE)], "check.extra_daps_on.vilages = 1");
    bench.run(CHECK).exits(2).says("vilages");
}

#[test]
fn fewer_daps_pass_only_if_every_meter_is_served() {
    let bench = accepted(ONE_MORE, "");
    bench.write("mine.sh", BEST);
    bench.run(CHECK).exits(0).says("improved  villages / paper / mine");
    bench.write("mine.sh", "echo west > \"$2\"");
    bench.run(&format!("{CHECK} --extra-daps 9")).exits(1).says("2 meters unserved");
}

#[test]
fn a_failing_heuristic_neither_passes_nor_becomes_the_baseline() {
    let bench = accepted(BEST, "");
    let before = bench.read("baseline.json");
    for script in ["exit 1", "echo nowhere > \"$2\"", &format!("{BEST}; exit 1")] {
        bench.write("mine.sh", script);
        bench.run(CHECK).exits(1).says("failed    villages");
        bench.run(&format!("{CHECK} --update")).exits(1);
    }
    assert_eq!(bench.read("baseline.json"), before);
}

#[test]
fn changed_new_and_missing_problems_never_pass() {
    let bench = accepted(BEST, "scenarios = ['paper', 'two-hop']");
    bench.run(&format!("{CHECK} --scenario paper --update")).exits(0);
    bench.run(CHECK).exits(0);
    bench.suite(&[("mine", BEST)], "scenarios = ['paper', 'two-hop', 'four-hop']");
    bench.run(CHECK).exits(1).says("new       villages / four-hop");
    bench.suite(&[("mine", BEST)], "");
    bench.run(CHECK).exits(1).says("missing   villages / two-hop");
    bench.run(&format!("{CHECK} --update")).exits(0);
    bench.write("villages/poles.csv", "id,x,y\nwest,0,1\neast,10000,0\n");
    bench.run(CHECK).exits(1).says("changed   villages / paper");
}

#[test]
fn time_and_memory_are_gated_only_when_asked() {
    let bench = accepted(BEST, "");
    bench.run(&format!("{CHECK} --memory-factor 2")).exits(1).says("the baseline has no memory");
    bench.run(&format!("{CHECK} --memory-factor 2 --time-factor 2 --update")).exits(0);
    bench.write(
        "mine.sh",
        &format!("dd if=/dev/zero of=/dev/null bs=200M count=1; sleep 0.2; {BEST}"),
    );
    bench.run(CHECK).exits(0);
    bench.run(&format!("{CHECK} --memory-factor 2")).exits(1).says("; memory");
    bench.run(&format!("{CHECK} --time-factor 0")).exits(1).says("; time");
}

#[test]
fn a_baseline_of_the_first_format_opens_and_others_are_refused() {
    let bench = Bench::new();
    bench.suite(&[("mine", BEST)], "");
    bench.run(CHECK).exits(2).says("--update writes one");
    bench.write("baseline.json", include_str!("../data/baseline-format-1.json"));
    bench.run(CHECK).exits(0).says("2 same");
    bench.write("baseline.json", r#"{"format": 2}"#);
    bench.run(&format!("{CHECK} --update")).exits(2).says("the format is 2");
    bench.write("baseline.json", "{\"format\": 1, \"runs\": [\n<<<<<<< HEAD\n");
    bench.run(CHECK).exits(2).says("baseline.json, line 2");
}

#[test]
fn the_built_in_heuristics_pass_their_own_gate() {
    let baseline = concat!(env!("CARGO_MANIFEST_DIR"), "/instances/suites/gate-baseline.json");
    Bench::new().run(&format!("check gate --baseline '{baseline}' --quiet")).exits(0);
}

#[test]
fn a_stored_run_of_a_program_never_passes_for_it() {
    let bench = Bench::new();
    // No fingerprint can see a file that only the script names.
    bench.suite(&[("mine", "cp elsewhere/answer.dat \"$2\"")], "");
    bench.write("elsewhere/answer.dat", "west\neast\n");
    bench.run(&format!("{CHECK} --out results --update")).exits(0);
    bench.write("elsewhere/answer.dat", "west\neast\nspare\n");
    bench.run(&format!("{CHECK} --out results")).exits(1).says("3 DAPs, was 2");
}

#[test]
fn new_problems_pass_when_allowed_and_only_narrows_the_baseline() {
    let bench = accepted(BEST, "");
    bench.suite(&[("mine", BEST)], "scenarios = ['paper', 'two-hop']");
    bench.run(CHECK).exits(1).says("--allow-new lets them pass");
    bench.run(&format!("{CHECK} --allow-new --junit junit.xml")).exits(0).says("1 new");
    assert!(bench.read("junit.xml").contains(r#"failures="0""#));
    bench.suite(&[("mine", "exit 1")], "scenarios = ['two-hop']\ncheck.allow_new = true");
    bench.run(CHECK).exits(1).says("1 failed, 1 missing");
    bench.suite(&[("mine", BEST)], "scenarios = ['paper', 'two-hop']\ncheck.allow_new = true");
    bench.run(&format!("{CHECK} --only */two-hop")).exits(0).says("1 comparison: 1 new");
}

#[test]
fn an_update_warns_of_a_short_plan() {
    let bench = accepted(BEST, "");
    assert!(!bench.run(&format!("{CHECK} --update")).exits(0).err.contains("short plan"));
    bench.write("mine.sh", "echo west > \"$2\"");
    let ran = bench.run(&format!("{CHECK} --update")).exits(0);
    ran.says("warning: the baseline now accepts 1 short plan").says("leaves 2 meters unserved");
}
