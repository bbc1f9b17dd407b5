//! A program's own time, and the progress that its answers make.
//!
//! A sleep is only ever a floor under a time, so a slow machine cannot fail these.

use crate::bench::{BEST, Bench, ONE_MORE, fields};
use serde_json::Value;

/// Gives each answer, and waits until the harness has its copy.
fn in_turn(answers: &[&str]) -> String {
    let give = |(place, poles)| {
        format!(
            "echo {poles} > \"$2.new\"; mv \"$2.new\" \"$2\"\n\
             until [ $(ls \"$1/../sightings\" | wc -l) -gt {place} ]; do sleep 0.01; done; sleep 0.1\n"
        )
    };
    answers.iter().enumerate().map(give).collect()
}

/// `villages` with two more spare poles.
fn with_spares() -> Bench {
    let bench = Bench::new();
    let poles = "id,x,y\nwest,0,0\neast,10000,0\ns1,30,0\ns2,40,0\ns3,50,0\n";
    bench.write("villages/poles.csv", poles);
    bench
}

fn steps(record: &Value) -> Vec<String> {
    fields(record["improvements"].as_array().unwrap(), "daps")
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn each_better_valid_answer_is_a_step_of_the_progress_also_at_a_limit() {
    let bench = with_spares();
    let answers =
        ["west east s1 s2", "west", "west east s1 s2 s3", "{", "west east s1", "west east"];
    let script = in_turn(&answers);
    bench
        .suite(&[("ends", &script), ("stopped", &format!("{script} sleep 600"))], "time_limit = 5");
    let records = bench.records("compare suite.toml --jobs 2");
    assert_eq!(fields(&records, "daps stopped_by late_s"), ["2 null null", "2 time-limit null"]);
    for record in &records {
        assert_eq!(steps(record), ["4", "3", "2"]);
        let at = |step: usize| number(&record["improvements"][step]["seconds"]);
        assert!(at(1) - at(0) > 0.39 && at(2) - at(1) > 0.09, "{record}");
        assert!(number(&record["method_s"]) - at(2) > 0.09, "{record}");
    }
}

#[test]
fn the_last_answer_counts_unless_the_program_was_cut_short() {
    let bench = with_spares();
    let worsens = in_turn(&["west east s1 s2", "west east", "west east s1"]);
    let tears = in_turn(&["west east s1", "{"]);
    let scripts = [
        ("worsens", &*worsens),
        ("crashes", &format!("{worsens} exit 1")),
        ("garbles", &tears),
        ("tears", &format!("{tears} exit 1")),
        ("empties", &format!("{} : > \"$2\"; exit 1", in_turn(&["west"]))),
        ("only-opens", ": > \"$2\"; exit 1"),
    ];
    bench.suite(&scripts, "");
    let ran = bench.run("compare suite.toml --jobs 4 --quiet --format json").exits(1);
    let records = ran.json();
    assert_eq!(
        fields(&records, "status daps"),
        ["feasible 3", "feasible 2", "invalid null", "feasible 3", "short 1", "crashed null"]
    );
    let progress = Vec::from_iter(records.iter().map(|record| steps(record).join(" ")));
    assert_eq!(progress, ["4 3", "4 2", "", "3", "", ""]);
    ran.says("worsens: its last answer counts, though an earlier one was better, with 2 DAPs");
}

#[test]
fn a_method_is_not_charged_for_the_harness() {
    let bench = Bench::new();
    bench.write("mine.sh", &format!("sleep 0.2; {BEST}"));
    let records = bench.records("compare villages --methods greedy --program 'mine=sh mine.sh'");
    let time = |run: usize, key: &str| number(&records[run][key]);
    assert!(time(0, "method_s") < time(0, "build_s") + time(0, "solve_s"));
    assert!(time(1, "method_s") >= 0.2);
    assert!(time(1, "method_s") + time(1, "build_s") + time(1, "load_s") < time(1, "wall_s"));
}

#[test]
fn the_clock_waits_for_a_program_that_marks_its_start() {
    let bench = Bench::new();
    // Without the mark, it would be killed after the limit and a second of grace.
    bench.write("slow.sh", &format!("sleep 3.5; : > \"$3\"; {ONE_MORE}; sleep 600"));
    let program = "--methods slow --program 'slow=sh slow.sh {input} {plan} {start}'";
    let records = bench.records(&format!("compare villages {program} --time-limit 2"));
    assert_eq!(fields(&records, "daps stopped_by late_s"), ["3 time-limit null"]);
    let (startup_s, method_s) = (&records[0]["phases"]["startup"], &records[0]["method_s"]);
    assert!(number(startup_s) > 3.4 && number(method_s) > 1.0, "{}", records[0]);
    assert!(number(startup_s) + number(method_s) < number(&records[0]["wall_s"]));
}

#[test]
fn repeats_take_the_methods_in_turns() {
    let bench = Bench::new();
    let noting = |name: &str, then: &str| format!("printf '{name}%s ' $3 >> calls; {then}");
    let scripts =
        [("a", &*noting("a", BEST)), ("b", &noting("b", "exit 1")), ("c", &noting("c", BEST))];
    bench.suite(&scripts, "repeat = 2\nseeds = [1, 2]");
    let records = bench.records("compare suite.toml");
    assert_eq!(bench.read("calls"), "a1 b1 c1 a1 c1 a2 b2 c2 a2 c2 ");
    assert_eq!(fields(&records, "method seed"), ["a 1", "a 2", "b 1", "b 2", "c 1", "c 2"]);
}

#[test]
fn a_record_without_method_s_gets_it_from_its_phases() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/rule-1/results");
    let records = Bench::new().records(&format!("report '{folder}'"));
    assert!(records.iter().any(|run| run["phases"]["program"].is_number()));
    for run in records {
        let built_in = || number(&run["build_s"]) + number(&run["solve_s"]);
        let expected = run["phases"]["program"].as_f64().unwrap_or_else(built_in);
        assert_eq!(run["method_s"], expected);
    }
}
