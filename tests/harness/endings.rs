//! What a table says of runs that were stopped, came late, or had limits of their own.

use crate::bench::{BEST, Bench, fields};

#[test]
fn an_answer_from_after_the_limit_is_shown_as_late() {
    let bench = Bench::new();
    // These wait for the signal, so that a slow machine cannot make them early.
    let waits = "trap 'told=1' TERM; until [ -n \"$told\" ]; do sleep 0.05; done; sleep 0.5";
    let prepared = "printf 'west\\neast\\n' > ready";
    let scripts = [
        ("deaf", &*format!("{waits}; {BEST}")),
        ("killed", &format!("{waits}; {BEST}; sleep 600")),
        ("copies", &format!("{prepared}; {waits}; cp -p ready \"$2\"")),
        ("early", &format!("{BEST}; {waits}")),
    ];
    bench.suite(&scripts, "time_limit = 2");
    let records = bench.records("compare suite.toml --jobs 4 --out results");
    for late in &records[..3] {
        assert!((0.0..1.1).contains(&late["late_s"].as_f64().unwrap()), "{late}");
    }
    assert_eq!(fields(&records[3..], "daps late_s"), ["2 null"]);
    let summary = bench.records("report results --layout summary");
    assert_eq!(fields(&summary, "late"), ["1", "1", "1", "0"]);
    let table = bench.run("report results --format markdown").exits(0);
    table
        .says("| deaf | feasible, time limit, late |")
        .says("| early | feasible, time limit |")
        .says("| Late (s) |");
    bench.run("report results --layout paper --format latex").says("time limit, late");
}

#[test]
fn a_built_in_method_that_overruns_is_late_too() {
    let late = |limit: &str| {
        let run = format!("compare villages --methods greedy --time-limit {limit}");
        Bench::new().records(&run)[0]["late_s"].is_number()
    };
    assert!(late("0.000001") && !late("50"));
}

#[test]
fn a_row_tells_a_crash_from_a_limit_and_points_to_its_cause() {
    let bench = Bench::new();
    let scripts = [
        ("bare", "echo 'no licence'; exit 3"),
        ("kept", &*format!("{BEST}; echo 'lost <b>it</b>'; exit 4")),
        ("again", "echo 'no licence'; exit 3"),
        ("slow", &format!("{BEST}; sleep 600")),
    ];
    bench.suite(&scripts, "time_limit = 2");
    bench.run("compare suite.toml --jobs 4 --out results").exits(0);
    let report = |options: &str| bench.run(&format!("report results {options}")).exits(0);
    report("--format markdown")
        .says(r"| bare | crashed \[1\] |")
        .says(r"| kept | feasible, crashed \[2\] | 2 |")
        .says(r"| again | crashed \[1\] |")
        .says("| slow | feasible, time limit | 2 |")
        .says(r"\[1\] the program ended with exit status: 3; it last printed: no licence")
        .says(r"\[2\] the program ended with exit status: 4; it last printed: lost &lt;b&gt;");
    report("--layout paper").says("feasible, crashed [2]").says("no licence");
    report("--format latex").says("feasible, crashed [2]").says("no licence");
    report("--format html").says("feasible, crashed").says(r"lost \u003cb>it");
    let summary = bench.records("report results --layout summary");
    assert_eq!(fields(&summary, "crashed"), ["1", "1", "1", "0"]);
}

#[test]
fn each_row_shows_the_limits_that_differ() {
    let bench = Bench::new();
    let run = |options: &str| {
        let common = "--methods greedy --out results --format markdown";
        bench.run(&format!("compare {options} {common}")).exits(0)
    };
    assert!(!run("villages --time-limit 40").out.contains("Limit ("));
    run("rural-47 --time-limit 50");
    run("suburban-60 --memory-limit 900");
    for layout in ["runs", "paper"] {
        let table = bench.run(&format!("report results --layout {layout} --format markdown")).out;
        for (name, end) in [
            ("Problem", "| Limit (s) | Limit (MB) |"),
            ("villages", "| 40 | none |"),
            ("rural-47", "| 50 | none |"),
            ("suburban-60", "| none | 900 |"),
        ] {
            assert!(table.lines().any(|it| it.contains(name) && it.ends_with(end)), "{table}");
        }
    }
    bench.run("report results --format markdown").says("| 40 to none | 900 to none |");
    bench.run("report results --format html").says("Limit (MB)");
}

#[test]
fn columns_that_do_not_fit_a_terminal_go_on_below() {
    let bench = Bench::new();
    let own = "time_limit = 0.000001234567, memory_limit = 987654.321, threads = 2, repeat = 2";
    let methods = format!("methods = ['exact-highs', {{ name = 'greedy', {own} }}]");
    bench.write("suite.toml", &format!("instances = ['villages']\n{methods}"));
    let ran = bench.run("compare suite.toml --layout runs").exits(0);
    assert!(ran.out.lines().all(|line| line.chars().count() <= 100), "{}", ran.out);
    assert_eq!(ran.out.matches("Problem").count(), 2, "{}", ran.out);
    ran.says(" 987654.321 ").says("Threads").says("Late");
}
